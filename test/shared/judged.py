"""Runs a yardstick's script with a judge that checks its own nonnegative least squares.

SciPy's nnls can return a residual larger than that of 0, which makes a true KKT point look like a false claim.
"""
import runpy
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import lsq_linear, nnls

script = Path(sys.argv.pop(1))
sys.path.insert(0, str(script.parent))
import judge


def checked_nnls(A, b, **options):
    x, _ = nnls(A, b, **options)
    if np.linalg.norm(A @ x - b) > np.linalg.norm(b):
        x = lsq_linear(A, b, bounds=(0, np.inf), method="bvls").x
    return x, np.linalg.norm(A @ x - b)


judge.nnls = checked_nnls
runpy.run_path(str(script), run_name="__main__")
