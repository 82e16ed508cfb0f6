"""Lloyd's method with equal sizes, each step a min-cost flow (Bradley, Bennett and Demiriz 2000).

Usage: flow.py TABLE K. It standardises the columns, makes one start from greedy k-means++, and
prints the labels and the CPU seconds of the fit as JSON.
"""

import json
import sys
import time

import numpy as np
from ortools.graph.python import min_cost_flow

TOLERANCE = 1e-4  # of the centres' squared shift, as in scikit-learn
MAX_STEPS = 300
COST_UNIT = 1e-4  # the solver takes whole costs


def squared_distances(x, centres):
    return np.maximum((x * x).sum(1)[:, None] - 2 * x @ centres.T + (centres * centres).sum(1), 0)


def seed(x, k, rng):
    centres = x[[rng.integers(len(x))]]
    nearest = squared_distances(x, centres)[:, 0]
    while len(centres) < k:
        candidates = x[rng.choice(len(x), 2 + int(np.log(k)), p=nearest / nearest.sum())]
        after = np.minimum(nearest[:, None], squared_distances(x, candidates))
        best = after.sum(0).argmin()
        centres, nearest = np.vstack([centres, candidates[best]]), after[:, best]
    return centres


def assign(costs):
    rows, k = costs.shape
    flow = min_cost_flow.SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        np.repeat(np.arange(rows), k), np.tile(rows + np.arange(k), rows),
        np.ones(rows * k, np.int64), np.rint(costs.ravel() / COST_UNIT).astype(np.int64))
    flow.set_nodes_supplies(np.arange(rows + k), np.r_[np.ones(rows, np.int64), np.full(k, -(rows // k))])
    if flow.solve() != flow.OPTIMAL:
        sys.exit("K must divide the number of rows")
    return flow.flows(arcs).reshape(rows, k).argmax(1)


def main():
    x, k = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1), int(sys.argv[2])
    x = (x - x.mean(0)) / x.std(0)
    started = time.process_time()
    centres = seed(x, k, np.random.default_rng(1))
    for _ in range(MAX_STEPS):
        labels = assign(squared_distances(x, centres))
        before, centres = centres, np.array([x[labels == c].mean(0) for c in range(k)])
        if ((centres - before) ** 2).sum() <= TOLERANCE:
            break
    json.dump({"cpu": time.process_time() - started, "labels": labels.tolist()}, sys.stdout)


main()
