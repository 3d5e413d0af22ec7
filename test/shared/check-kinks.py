"""Seeded problems with kinks, written as users write them, are `solved` and agree with HiGHS on their linear programs."""
import json
import subprocess
import sys

import numpy as np
from scipy.optimize import linprog

TOLERANCE = 1e-6
SEEDS = 8
SOLVE = """import { readFileSync } from "node:fs"; import { minimize } from "conex";
console.log(JSON.stringify(JSON.parse(readFileSync(0)).map((problem) => minimize(problem)).map((r) => [r.status, r.objective])));"""


def least(cost, rows, limits, bounds, **equalities):
    return linprog(cost, A_ub=np.block(rows), b_ub=np.concatenate(limits), bounds=bounds, **equalities).fun


def families(random):
    """Yields (family, problem, least objective)."""
    count, n = int(random.integers(40, 400)), int(random.integers(2, 12))
    A = np.c_[np.ones(count), random.normal(size=(count, n - 1)) * 10 ** random.uniform(-1, 1, n - 1)]
    y = (A @ random.normal(size=n) + random.standard_t(2, count)) * 10 ** random.uniform(-2, 3)
    eye, ones, mean = np.eye(count), np.ones((count, 1)), np.full(count, 1 / count)
    free, positive, zeros = [(None, None)], [(0, None)], [0] * n

    def loss(name, targets, **more):
        return {"kind": "meanLoss", "data": A.tolist(), "targets": targets.tolist(), "loss": name, **more}

    def pinball(q):
        return least(np.r_[zeros, mean], [[-q * A, -eye], [(1 - q) * A, -eye]], [-q * y, (1 - q) * y], free * (n + count))

    errors = [f"abs({' + '.join(f'{a} * x[{j}]' for j, a in enumerate(row))} - {b})" for row, b in zip(A.tolist(), y.tolist())]
    yield "l1 regression", {"x0": zeros, "objective": loss("absolute", y)}, 2 * pinball(0.5)
    yield "l1 regression, as a formula", {"x0": zeros, "objective": " + ".join(errors)}, 2 * count * pinball(0.5)
    worst = least(np.r_[zeros, 1], [[A, -ones], [-A, -ones]], [y, -y], free * (n + 1))
    yield "minimax regression", {"x0": zeros, "objective": f"max({', '.join(errors)})"}, worst
    q = random.uniform(0.05, 0.95)
    yield "quantile regression", {"x0": zeros, "objective": loss("quantile", y, quantile=q)}, pinball(q)

    labels, weight = np.where(y > np.median(y), 1.0, -1.0), 10 ** random.uniform(-3, -1)
    margins = labels[:, None] * A
    objective = {"kind": "sum", "terms": [loss("hinge", labels), {"kind": "l1", "weights": weight}]}
    best = least(np.r_[[weight] * 2 * n, mean], [[-margins, margins, -eye]], [-ones[:, 0]], positive * (2 * n + count))
    yield "support vector machine", {"x0": zeros, "objective": objective}, best

    returns, level = 0.03 * random.standard_t(4, (count, n)) + 0.02 * random.normal(size=(count, 1)), random.uniform(0.8, 0.97)
    objective = {"kind": "cvar", "data": returns.tolist(), "loss": "-z", "level": level, "threshold": n}
    best = least(np.r_[zeros, 1, mean / (1 - level)], [[-returns, -ones, -eye]], [0 * y], positive * n + free + positive * count,
                 A_eq=[np.r_[[1] * n, [0] * (count + 1)]], b_eq=[1])
    yield "least CVaR", {"x0": [1 / n] * n + [0], "objective": objective, "sets": [{"kind": "simplex", "length": n}]}, best


cases = [(seed, *case) for seed in range(SEEDS) for case in families(np.random.default_rng(seed))]
answer = subprocess.run(["node", "--input-type=module", "-e", SOLVE], input=json.dumps([case[2] for case in cases]),
                        stdout=subprocess.PIPE, text=True, check=True)
results = [(family, seed, status, abs(objective / best - 1))
           for (seed, family, _, best), (status, objective) in zip(cases, json.loads(answer.stdout), strict=True)]
wrong = [result for result in results if result[2] != "solved" or not result[3] <= TOLERANCE]
print(f"{len(results) - len(wrong)} of {len(results)} agree; the largest error is {max(result[3] for result in results):.1e}")
if wrong:
    sys.exit(f"These do not: {wrong}")
