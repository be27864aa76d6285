"""Times causal-learn's exact search. Arguments: a CSV file of centred columns, and the most parents.

Prints the seconds that the search took, then its adjacency matrix by columns.
"""

import sys
import time

import numpy
from causallearn.search.ScoreBased.ExactSearch import bic_exact_search


def main(path: str, max_parents: int) -> None:
    rows = numpy.loadtxt(path, delimiter=",", skiprows=1)
    start = time.perf_counter()
    arcs, _ = bic_exact_search(rows, max_parents=max_parents)
    print(time.perf_counter() - start, *arcs.flatten(order="F"))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
