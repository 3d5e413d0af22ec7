"""Every formula of the corpus and the traps parses, and has the judge's value and gradient."""
import json
import re
import sys
from pathlib import Path

import numpy as np

from evaluations import SHARED, evaluate, report

sys.path.append(str(SHARED / "yardstick"))
from judge import Model


def named(text):
    return re.sub(r"t\[(\d+)\]", r"t\1", text)


random = np.random.default_rng(0)
cases, expected = [], []
for path in sorted(Path(SHARED, "corpus").glob("*/*.json")):
    given = json.loads(path.read_text())
    judge, x0 = Model(given), np.array(given["x0"], float)
    moved = (x0 + 0.1 * (1 + abs(x0)) * random.uniform(-1, 1, judge.n) for _ in range(2))
    points = [np.clip(x, judge.lower[: judge.n], judge.upper[: judge.n]) for x in (x0, *moved)]
    problem = dict(
        x0=given["x0"],
        definitions={f"t{k}": named(text) for k, text in enumerate(given["defs"])},
        objective=named(given["objective"]),
        constraints=[dict(fn=named(c["expr"]), upper=0) for c in given["constraints"]],
    )
    cases.append(dict(problem=problem, points=[x.tolist() for x in points]))
    expected.append((path.stem, [judge.evaluate(x) for x in points]))

report((name, ours, theirs) for (name, theirs), ours in zip(expected, evaluate(cases), strict=True))
