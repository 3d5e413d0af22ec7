// Import plus a first small solve, beside nlopt-js: node bench/cold.js
import { inOwnProcess, loadNlopt, median, printTable } from "./support/harness.js";

const PROCESSES = 15;

// The point of the unit disc nearest to (2, 1).
const distance = {
  value: ([x, y]) => (x - 2) ** 2 + (y - 1) ** 2,
  gradient: ([x, y], out) => out.set([2 * (x - 2), 2 * (y - 1)]),
};
const disc = { value: ([x, y]) => x * x + y * y - 1, gradient: ([x, y], out) => out.set([2 * x, 2 * y]) };

const SOLVERS = {
  async conex() {
    const { minimize } = await import("conex");
    return minimize({ x0: [0, 0], objective: distance, constraints: [{ fn: disc, upper: 0 }] }).x;
  },
  async "nlopt-js"() {
    const nlopt = await loadNlopt();
    const both =
      ({ value, gradient }) =>
      (x, out) => (out && gradient(x, out), value(x));
    const solver = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, 2);
    solver.setMinObjective(both(distance), 1e-6);
    solver.addInequalityConstraint(both(disc), 1e-8);
    return solver.optimize([0, 0]).x;
  },
};

if (process.argv[2]) {
  const start = performance.now();
  const [x] = await SOLVERS[process.argv[2]]();
  const ms = performance.now() - start;
  if (!(Math.abs(x - 2 / Math.sqrt(5)) < 1e-5)) throw new Error(`${process.argv[2]} ended at ${x}`);
  console.log(ms);
} else {
  const names = Object.keys(SOLVERS);
  const rounds = Array.from({ length: PROCESSES }, () =>
    names.map((name) => inOwnProcess(import.meta.url, name)),
  );
  printTable(
    ["Solver", `Import and first solve, median of ${PROCESSES} processes, ms`],
    names.map((name, s) => [name, median(rounds.map((round) => round[s]))]),
  );
}
