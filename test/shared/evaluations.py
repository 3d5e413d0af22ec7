"""Asks conex for values and Jacobians, and compares them with the yardstick's."""
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

SHARED = Path("../shared")
TOLERANCE = 1e-10


def evaluate(cases):
    """For each case and each of its points: (values, dense Jacobian), with the objective in row 0."""
    script = Path(__file__).with_suffix(".js")
    answer = subprocess.run(["node", script], input=json.dumps(cases), stdout=subprocess.PIPE, text=True, check=True)
    return [[[np.array(part, float) for part in point] for point in case] for case in json.loads(answer.stdout)]


def error(ours, theirs):
    """The largest difference in a row, relative to the row's largest entry or 1. Undefined rows are skipped."""
    if ours.shape != theirs.shape:
        return np.inf
    ours, theirs = (rows.reshape(len(rows), -1) for rows in (ours, theirs))
    defined = np.isfinite(theirs).all(axis=1)
    gaps = abs(ours[defined] - theirs[defined]).max(axis=1) / np.maximum(1, abs(theirs[defined]).max(axis=1))
    return np.nan_to_num(gaps, nan=np.inf).max(initial=0)


def report(comparisons):
    """Each comparison is (name, our points, their points)."""
    errors = {
        name: max(error(a, b) for point in zip(ours, theirs, strict=True) for a, b in zip(*point))
        for name, ours, theirs in comparisons
    }
    wrong = {name: float(size) for name, size in errors.items() if size > TOLERANCE}
    print(f"{len(errors) - len(wrong)} of {len(errors)} match; the largest error is {max(errors.values()):.1e}")
    if wrong:
        sys.exit(f"These differ: {wrong}")
