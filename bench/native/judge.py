"""Print the objective and the KKT error of the point on standard input: python3 judge.py WORKLOAD"""
import json
import sys

import numpy as np

from workloads import WORKLOADS, judge

print(json.dumps(judge(WORKLOADS[sys.argv[1]](), np.array(json.load(sys.stdin), float))))
