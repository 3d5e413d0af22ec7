"""Every workload is solved by the independent judge's rule, by the default method and by conex within its evaluations."""
import json
import subprocess
import sys

import numpy as np

sys.path.insert(0, "../shared/yardstick")
from workloads import TOLERANCE, WORKLOADS, judge

# The lowest objective that any native peer reaches; another local minimum may be 2% above it.
BEST = {"np-spam": 0.171694, "np-letters": 0.285469, "fair-adult": 0.355668, "sparse-sms": 0.0417088,
        "cvar-diamonds": 0.630295, "semi-dna": 0.234762, "portfolio": 2.16341, "qcqp": -102.910}

failed = False
for name, make in WORKLOADS.items():
    workload = make()
    for method in ("auto", "conex"):
        output = subprocess.check_output(["node", "bench/workload.js", name, "--method", method, "--once"], text=True)
        run = json.loads(output.splitlines()[-1])
        objective, error = judge(workload, np.array(run["x"], float))
        passed = (run["status"] == "solved" and error <= TOLERANCE and objective <= BEST[name] + 0.02 * abs(BEST[name])
                  and run["evaluations"] <= (500 if name == "np-spam" else 3000))
        print(f"{name:14} {method:6} f={objective:.6g} kkt={error:.1e} {run['evaluations']} evaluations", "" if passed else "FAILED")
        failed |= not passed
sys.exit(failed)
