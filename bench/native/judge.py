"""The rule that says when a workload is solved.

python3 judge.py WORKLOAD prints the objective and the KKT error of the point on standard input.
"""
import json
import sys

import numpy as np
from scipy.optimize import least_squares, nnls

import raw_workloads
import workloads

WORKLOADS = {**workloads.WORKLOADS, **raw_workloads.WORKLOADS}
TOLERANCE = 1e-6


def onto_simplex(v):
    ordered = np.sort(v)[::-1]
    return np.maximum(v - ((np.cumsum(ordered) - 1) / np.arange(1, len(v) + 1)).max(), 0)


def violation(w, x, values):
    outside = max((w.lower - x).max(), (x - w.upper).max(), abs(x.sum() - 1) if w.simplex else 0)
    return max(values[1:].max(), outside, 0)


def judge(w, x, evaluated=None):
    """(objective, KKT error) from x alone, with the multipliers that suit x best.

    The error is the largest of the violation, |y_i c_i| and the unit-step proximal residual.
    """
    smooth, jacobian = evaluated or w.evaluate(x)
    values = smooth + w.l1 * np.abs(x).sum()

    def residual(y):
        v = x - jacobian[0] - y @ jacobian[1:]
        v = np.sign(v) * np.maximum(np.abs(v) - w.l1[0] - y @ w.l1[1:], 0)
        moved = onto_simplex(v) if w.simplex else np.clip(v, w.lower, w.upper)
        return np.r_[x - moved, y * values[1:]]

    # The residual is not convex in y: start from a linear fit over the coordinates off every kink.
    free = (np.minimum(x - w.lower, w.upper - x) > 1e-4) & ((np.abs(x) > 1e-4) | (not w.l1.any()))
    slopes = (jacobian + np.outer(w.l1, np.sign(x)))[:, free]
    if w.simplex:
        slopes -= slopes.mean(1, keepdims=True)
    guess = nnls(np.r_[slopes[1:].T, np.diag(values[1:])], np.r_[-slopes[0], np.zeros(w.m)])[0]
    fit = least_squares(lambda y: residual(y) / TOLERANCE, guess, bounds=(0, np.inf), max_nfev=50)
    error = min(np.abs(residual(y)).max() for y in (guess, fit.x))
    return values[0], max(violation(w, x, values), error)


if __name__ == "__main__":
    print(json.dumps(judge(WORKLOADS[sys.argv[1]](), np.array(json.load(sys.stdin), float))))
