"""Solve an MPS file by HiGHS's defaults on one thread, and time the reading and the solve."""
import json
import sys
import time

import highspy


def solve(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    start = time.perf_counter()
    highs.readModel(path)
    read = time.perf_counter()
    highs.run()
    end = time.perf_counter()
    return {
        "status": highs.modelStatusToString(highs.getModelStatus()).lower(),
        "objective": highs.getInfo().objective_function_value,
        "read": read - start,
        "solve": end - read,
    }


print(json.dumps([solve(path) for path in sys.argv[1:]]))
