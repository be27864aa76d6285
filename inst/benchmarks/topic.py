"""Times TOPIC, with its default score. Its argument is a CSV file of columns.

Prints the seconds that the search took, then the number of its arcs.
"""

import sys
import time

import pandas
from causalchange import Topic


def main(path: str) -> None:
    rows = pandas.read_csv(path)
    start = time.perf_counter()
    found = Topic().fit(rows)
    print(time.perf_counter() - start, found.graph_.number_of_edges())


if __name__ == "__main__":
    main(sys.argv[1])
