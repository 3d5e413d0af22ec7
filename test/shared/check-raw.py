"""The workloads on raw columns match their Python twins, and are solved by the judge's rule in few passes."""
import json
import subprocess
import sys

import numpy as np

from evaluations import evaluate, report

sys.path.append("bench/native")
from judge import TOLERANCE, judge
from raw_workloads import WORKLOADS

# The objective that SciPy's SLSQP reaches; another local minimum may be 2% above it.
BEST = {"raw-spam": 0.423821, "raw-census": 0.358965, "raw-diamonds": 0.0314859, "raw-cvar": 1.73361,
        "raw-returns": 0.166204, "raw-letters": 0.298200, "raw-dna": 0.184786}
MOST_EVALUATIONS = 120

failed, comparisons = False, []
for name, make in WORKLOADS.items():
    w = make()
    run = json.loads(subprocess.check_output(["node", "bench/workload.js", name, "--once"], text=True))
    x = np.array(run["x"], float)
    objective, error = judge(w, x)
    passed = (run["status"] == "solved" and error <= TOLERANCE and objective <= 1.02 * BEST[name]
              and run["evaluations"] <= MOST_EVALUATIONS)
    print(f"{name:14} f={objective:.6g} kkt={error:.1e} {run['evaluations']} evaluations", "" if passed else "FAILED")
    failed |= not passed
    points = [w.x0, x / 2]
    ours = evaluate([dict(workload=name, points=[point.tolist() for point in points])])[0]
    comparisons.append((name, ours, [w.evaluate(point) for point in points]))
report(comparisons)
sys.exit(failed)
