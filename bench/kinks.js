// Kinks as written, beside their smoothed or hand-split forms: node bench/kinks.js
import { cvar, l1, linear, minimize, quadratic, sum } from "conex";
import { bestOf, printTable } from "./support/harness.js";
import { uniform } from "./workloads/data.js";
import { WORKLOADS } from "./workloads/problems.js";

const times = (n, entry) => Array.from({ length: n }, (_, j) => entry(j));

/** cvar-diamonds on every `stride`th row. */
function diamonds(smoothing, stride) {
  const problem = WORKLOADS["cvar-diamonds"]()();
  const [{ fn, upper }] = problem.constraints;
  const { columns, values } = fn.data;
  const targets = fn.targets.filter((_, row) => row % stride === 0);
  const data = {
    rows: targets.length,
    columns,
    values: values.filter((_, p) => Math.floor(p / columns) % stride === 0),
  };
  return {
    ...problem,
    objective: cvar({ ...problem.objective, data, targets, smoothing }),
    constraints: [{ fn: { ...fn, data, targets }, upper }],
  };
}

/** Mean and variance of 100 assets, with at most a fifth of the holdings traded. */
function portfolios() {
  const n = 100;
  const [beta, own, returns, raw] = [0.5, 0.3, 0.1, 0.2].map((least, seed) =>
    Array.from(uniform(seed, n), (u) => least + (1 + u) / 2),
  );
  const covariance = times(n, (i) =>
    times(n, (j) => 0.12 * beta[i] * beta[j] + (i === j ? 0.2 * own[i] ** 2 : 0)),
  );
  const held = raw.map((size) => size / raw.reduce((a, b) => a + b));
  const objective = sum(quadratic(covariance), linear(returns.map((rate) => -0.1 * rate)));
  const budget = { fn: linear(times(n, () => 1)), lower: 1, upper: 1 };
  const written = (turnover) => ({
    x0: held,
    bounds: { lower: 0 },
    objective,
    constraints: [budget, turnover],
  });
  return {
    "Turnover, split by hand": {
      x0: [...held, ...times(2 * n, () => 0)],
      bounds: { lower: 0 },
      objective,
      constraints: [
        budget,
        {
          fn: linear(
            times(2 * n, () => 1),
            { offset: n },
          ),
          upper: 0.2,
        },
        ...held.map((share, j) => `x[${j}] - x[${n + j}] + x[${2 * n + j}] == ${share}`),
      ],
    },
    "Turnover, with abs": written(`${held.map((share, j) => `abs(x[${j}] - ${share})`).join(" + ")} <= 0.2`),
    "Turnover, with l1": written({ fn: l1(1, { center: held }), upper: 0.2 }),
  };
}

const problems = {
  "CVaR, smoothed, 53,940 rows": diamonds(0.05, 1),
  "CVaR, exact, 53,940 rows": diamonds(0, 1),
  "CVaR, exact, 5,394 rows": diamonds(0, 10),
  ...portfolios(),
};
printTable(
  ["Problem", "Status", "Objective", "Evaluations", "ms"],
  Object.entries(problems).map(([name, problem]) => {
    let result;
    const ms = bestOf(7, () => (result = minimize(problem)));
    return [name, result.status, result.objective.toFixed(7), `${result.evaluations}`, ms];
  }),
);
