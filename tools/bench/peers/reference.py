"""Run KMeans(n_init=10) on every case of reference.csv in the given folder.

Prints each case's wssd with the seconds of its fit, and of reading, scaling and
fitting together. Imports and a first, warming fit are not timed.
"""
import csv
import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.preprocessing import StandardScaler


def now():
    return time.perf_counter(), time.process_time()


def between(start, end):
    return {"Wall": end[0] - start[0], "CPU": end[1] - start[1]}


def solve(folder, case):
    start = now()
    others = [name for name in (case["label_column"], case["id_column"]) if name]
    x = pd.read_csv(folder / case["file"]).drop(columns=others).to_numpy(dtype=float)
    if case["scale"] == "standard":
        x = StandardScaler().fit_transform(x)
    ready = now()
    labels = KMeans(int(case["clusters"]), n_init=10, random_state=1).fit(x).labels_
    end = now()
    wssd = sum(((x[labels == c] - x[labels == c].mean(axis=0)) ** 2).sum() for c in np.unique(labels))
    return {"WSSD": wssd, "Fit": between(ready, end), "Whole": between(start, end)}


folder = Path(sys.argv[1])
with open(folder / "reference.csv", newline="") as file:
    cases = list(csv.DictReader(file))
solve(folder, cases[0])
print(json.dumps([solve(folder, case) for case in cases]))
