// Corpus problems with n ≤ 20, beside nlopt-js's SLSQP, on the same callbacks: node bench/small.js
// The corpus is read from CONEX_CORPUS. Each solver has a process of its own.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  bestOf,
  figure,
  geometricMean,
  importBundled,
  inOwnProcess,
  loadNlopt,
  printTable,
} from "./support/harness.js";

const FOLDER = process.env.CONEX_CORPUS ?? "../shared/corpus/problems";
const ROUNDS = 5;

function reaches({ objective, constraints }, point, best) {
  const x = Float64Array.from(point);
  const holds = ({ fn, lower, upper }) =>
    fn.value(x) >= lower - 1e-6 * Math.max(1, Math.abs(lower)) &&
    fn.value(x) <= upper + 1e-6 * Math.max(1, Math.abs(upper));
  return constraints.every(holds) && objective.value(x) <= best + 1e-5 * Math.max(1, Math.abs(best));
}

/** Ways to solve a problem. SLSQP gets the loosest tolerance that reaches the best known objective. */
async function solvers(name) {
  if (name === "conex") {
    const { minimize } = await import("conex");
    return [(problem) => minimize(problem, { maxEvaluations: 5000 }).x];
  }
  const nlopt = await loadNlopt();
  const shifted =
    ({ value, gradient }, sign, limit) =>
    (x, out) => {
      if (out) gradient(x, out);
      for (let j = 0; out && sign < 0 && j < out.length; j++) out[j] = -out[j];
      return sign * (value(x) - limit);
    };
  return [1e-4, 1e-6, 1e-8, 1e-10].map((tolerance) => ({ x0, bounds, objective, constraints }) => {
    const solver = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, x0.length);
    solver.setMinObjective(shifted(objective, 1, 0), tolerance);
    solver.setLowerBounds(bounds.lower);
    solver.setUpperBounds(bounds.upper);
    solver.setMaxeval(5000);
    for (const { fn, lower, upper } of constraints) {
      if (lower === upper) solver.addEqualityConstraint(shifted(fn, 1, upper), 1e-8);
      if (lower < upper && upper < Infinity) solver.addInequalityConstraint(shifted(fn, 1, upper), 1e-8);
      if (lower < upper && lower > -Infinity) solver.addInequalityConstraint(shifted(fn, -1, lower), 1e-8);
    }
    try {
      return (
        solver.optimize(x0.map((value, j) => Math.min(Math.max(value, bounds.lower[j]), bounds.upper[j])))
          .x ?? x0
      );
    } catch {
      return x0;
    } finally {
      nlopt.GC.flush();
    }
  });
}

/** Each problem's least time in milliseconds, set-up included, or null where the best objective is not reached. */
async function timeAll(name) {
  const { withCallbacks } = await importBundled(new URL("support/callbacks.js", import.meta.url));
  const ways = await solvers(name);
  const runs = readdirSync(FOLDER)
    .map((file) => JSON.parse(readFileSync(join(FOLDER, file))))
    .filter(({ n, feasible }) => n <= 20 && feasible)
    .map((given) => {
      const problem = withCallbacks(given);
      return {
        problem,
        solve: ways.find((solve) => reaches(problem, solve(problem), given.best)),
        ms: Infinity,
      };
    });
  for (let round = 0; round < ROUNDS; round++) {
    for (const run of runs)
      if (run.solve)
        run.ms = Math.min(
          run.ms,
          bestOf(5, () => run.solve(run.problem)),
        );
  }
  return runs.map(({ ms }) => ms);
}

if (process.argv[2]) console.log(JSON.stringify(await timeAll(process.argv[2])));
else {
  const times = ["conex", "nlopt-js"].map((name) => inOwnProcess(import.meta.url, name));
  const both = [...times[0].keys()].filter((k) => times[0][k] && times[1][k]);
  const means = times.map((ms) => 1000 * geometricMean(both.map((k) => ms[k])));
  printTable(
    [
      "Solver",
      `Reach the best objective, of ${times[0].length}`,
      `Geometric mean on the ${both.length} that both do, µs`,
    ],
    ["conex", "nlopt-js SLSQP"].map((name, s) => [name, times[s].filter(Boolean).length, means[s]]),
  );
  console.log(
    `conex takes ${figure(means[0] / means[1])} times as long, and is quicker on ${both.filter((k) => times[0][k] < times[1][k]).length}.`,
  );
}
