"""The workloads in bench/ have the yardstick's values and Jacobians, at the start and at random points."""
import sys

import numpy as np

from evaluations import SHARED, evaluate, report

sys.path.append(str(SHARED / "yardstick"))
from workloads import WORKLOADS

random = np.random.default_rng(0)


def compare(name):
    w = WORKLOADS[name]()
    # The widest points reach the flat part of MCP.
    draws = [random.dirichlet(np.ones(w.n)) if w.simplex else size * random.uniform(-1, 1, w.n) for size in (0.1, 1, 6)]
    points = [w.x0, *(np.clip(x, w.lower, w.upper) for x in draws)]
    theirs = []
    for x in points:
        values, jacobian = w.evaluate(x)
        theirs.append((values + w.l1 * abs(x).sum(), jacobian + np.outer(w.l1, np.sign(x))))
    return name, evaluate([dict(workload=name, points=[x.tolist() for x in points])])[0], theirs


report(compare(name) for name in WORKLOADS)
