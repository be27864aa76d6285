"""Times pyAgrum's LazyPropagation. Arguments: a JSON file from `agrum_answers()`.

Prints the seconds that the queries took, then the probability of the target's first level in each row.
"""

import json
import sys
import time

import pyagrum


def build(families: list[dict]) -> pyagrum.BayesNet:
    network = pyagrum.BayesNet()
    for family in families:
        network.add(pyagrum.RangeVariable(family["node"], "", 0, family["levels"] - 1))
    for family in families:
        for parent in family["parents"]:
            network.addArc(parent, family["node"])
        network.cpt(family["node"]).fillWith(family["table"])
    return network


def main(path: str) -> None:
    with open(path) as file:
        question = json.load(file)
    network, target = build(question["families"]), question["target"]
    start = time.perf_counter()
    engine = pyagrum.LazyPropagation(network)
    engine.setNumberOfThreads(question["threads"])
    engine.addTarget(target)
    answers = []
    for row in question["rows"]:
        engine.setEvidence(row)
        engine.makeInference()
        answers.append(engine.posterior(target)[0])
    print(time.perf_counter() - start, *answers)


if __name__ == "__main__":
    main(sys.argv[1])
