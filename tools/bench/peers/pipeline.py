"""Cluster a CSV file the usual way: pandas, StandardScaler, KMeans.

Arguments: the file, K, n_init, and a file for the labels (little-endian int32).
A column named "weight" holds the rows' weights. Prints the seconds taken after
the imports.
"""
import json
import sys
import time

import pandas as pd
from sklearn.cluster import KMeans
from sklearn.preprocessing import StandardScaler

path, clusters, starts, labels = sys.argv[1:]
wall, cpu = time.perf_counter(), time.process_time()
table = pd.read_csv(path)
weights = table.pop("weight").to_numpy() if "weight" in table else None
x = StandardScaler().fit_transform(table, sample_weight=weights)
model = KMeans(int(clusters), n_init=int(starts), random_state=1).fit(x, sample_weight=weights)
model.labels_.astype("<i4").tofile(labels)
print(json.dumps({"Wall": time.perf_counter() - wall, "CPU": time.process_time() - cpu}))
