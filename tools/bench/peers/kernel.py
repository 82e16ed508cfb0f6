"""Time one BLAS or LAPACK routine on a symmetric positive definite matrix.

Arguments: the routine, a file of the matrix (little-endian float64), and the
seconds to keep repeating. Prints the least time of a call, and the norm of the
result for comparison.
"""
import json
import math
import sys
import time

import numpy as np
from scipy.linalg import blas, lapack

name, path, patience = sys.argv[1], sys.argv[2], float(sys.argv[3])
entries = np.fromfile(path, dtype="<f8")
n = math.isqrt(len(entries))
a = entries.reshape((n, n), order="F")
c = np.zeros((n, n), order="F")
work = int(lapack.dsyevr_lwork(n)[0])


def cholesky(lower):
    c[:] = a
    return lapack.dpotrf(c, lower=lower, overwrite_a=1, clean=0)[0].diagonal()


def solve():
    c[:] = a
    return blas.dtrsm(1.0, a, c, lower=1, overwrite_b=1)


# Where there are two ways to call a routine, the faster one counts.
calls = {
    "dgemm": [lambda: blas.dgemm(1.0, a, a, 0.0, c, overwrite_c=1)],
    "dsyrk": [lambda: blas.dsyrk(1.0, a, 0.0, c, overwrite_c=1)],
    "dpotrf": [lambda: cholesky(0), lambda: cholesky(1)],
    "dtrsm": [solve],
    "dsyevr-values": [lambda: lapack.dsyevr(a, compute_v=0, lower=1, lwork=work)[0]],
    "dsyevr": [lambda: lapack.dsyevr(a, range="I", il=n - 9, iu=n, lower=1, lwork=work)[0][:10]],
    "dsyevd": [lambda: lapack.dsyevd(a, lower=1)[0]],
}[name]

least, end = math.inf, time.perf_counter() + patience
while time.perf_counter() < end:
    for call in calls:
        start = time.perf_counter()
        result = call()
        least = min(least, time.perf_counter() - start)
print(json.dumps({"Seconds": least, "Norm": np.linalg.norm(result)}))
