"""Solve the plain Peng-Wei relaxation of a table with SCS.

Arguments: the CSV file, its label column and K. Prints the bound on wssd, and the
seconds of SCS's setup and solve.
"""
import json
import sys
import time

import numpy as np
import pandas as pd
import scipy.sparse as sparse
import scs

x = pd.read_csv(sys.argv[1]).drop(columns=sys.argv[2]).to_numpy(dtype=float)
x -= x.mean(axis=0)
n, gram = len(x), x @ x.T

# SCS keeps one triangle of Z, with the entries off the diagonal times sqrt(2).
i, j = np.triu_indices(n)
size, off = len(i), np.flatnonzero(i != j)
scale = np.where(i == j, 1.0, np.sqrt(2))
sums = sparse.coo_matrix((np.r_[1 / scale, 1 / scale[off]], (np.r_[i, j[off]], np.r_[np.arange(size), off])))
trace = sparse.csr_matrix((i == j).astype(float).reshape(1, -1))
minus = -sparse.identity(size, format="csr")
data = {
    "A": sparse.vstack([sums, trace, minus[off], minus], format="csc"),
    "b": np.r_[np.ones(n), int(sys.argv[3]), np.zeros(len(off) + size)],
    "c": -gram[i, j] * scale,
}

start = time.perf_counter()
solver = scs.SCS(data, {"z": n + 1, "l": len(off), "s": [n]}, eps_abs=1e-4, eps_rel=1e-4, verbose=False)
info = solver.solve()["info"]
seconds = time.perf_counter() - start
print(json.dumps({"Status": info["status"], "Lower": gram.trace() + info["pobj"], "Seconds": seconds}))
