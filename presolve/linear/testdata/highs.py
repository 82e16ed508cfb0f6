"""Prints HiGHS's answers to the problems of TestAgreesWithHiGHS. It needs highspy.

In the package's folder, with an empty DIR:

    go test -run HiGHS -problems DIR
    python testdata/highs.py DIR > testdata/highs.txt

To try other problems, add -seed N, and give the answers to go test with -answers FILE.
"""
import pathlib
import sys

import highspy


def solve(path, presolve):
    h = highspy.Highs()
    h.setOptionValue("output_flag", False)
    h.setOptionValue("presolve", presolve)
    h.readModel(str(path))
    h.run()
    status = h.getModelStatus().name[1:].lower()
    return status, h.getObjectiveValue() if status == "optimal" else 0


for family, seed in sorted((p.stem.split("-")[0], int(p.stem.split("-")[1])) for p in pathlib.Path(sys.argv[1]).glob("*.mps")):
    path = pathlib.Path(sys.argv[1], f"{family}-{seed}.mps")
    status, value = solve(path, "on")
    if status != "optimal":  # its presolve may take unbounded for infeasible
        status, value = solve(path, "off")
    print(family, seed, status, f"{value:.10g}")
