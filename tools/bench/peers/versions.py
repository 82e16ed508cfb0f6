"""Print the versions of the named packages and of the BLAS that they run on."""
import sys
from importlib.metadata import version

import scipy.linalg  # noqa: F401 (loads the BLAS)
from threadpoolctl import threadpool_info

blas = {
    f"{pool['internal_api']} {pool['version']} ({pool.get('architecture', 'unnamed')} kernel)"
    for pool in threadpool_info()
    if pool["user_api"] == "blas"
}
print(", ".join([f"{name} {version(name)}" for name in sys.argv[1:]] + sorted(blas)))
