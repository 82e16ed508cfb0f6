"""Print for each given table the K from 2 to 10 at which KMeans(n_init=10) has the best silhouette."""
import json
import sys

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_score
from sklearn.preprocessing import StandardScaler


def peak(path):
    x = StandardScaler().fit_transform(np.loadtxt(path, delimiter=","))
    return max(range(2, min(11, len(x))), key=lambda k: silhouette_score(x, KMeans(k, n_init=10, random_state=1).fit_predict(x)))


print(json.dumps([peak(path) for path in sys.argv[1:]]))
