"""Times FLOP. Arguments: a CSV file of columns, the penalty in units of the BIC's, and the restarts.

Prints the seconds that the search took, then its adjacency matrix by columns.
"""

import sys
import time

import flopsearch
import numpy


def main(path: str, penalty: float, restarts: int) -> None:
    rows = numpy.loadtxt(path, delimiter=",", skiprows=1)
    start = time.perf_counter()
    arcs = flopsearch.flop(rows, penalty, restarts=restarts)
    print(time.perf_counter() - start, *arcs.flatten(order="F"))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
