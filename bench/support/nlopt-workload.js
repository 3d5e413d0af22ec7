// One workload by nlopt-js: node bench/support/nlopt-workload.js NAME LD_SLSQP|LD_MMA SECONDS
// It gets conex's SIMD kernels as its oracle, which is far quicker than JavaScript would be, and
// l1 terms as x = u - v. Its clock stops at the first feasible point with its final objective.
import { WORKLOADS } from "../workloads/problems.js";
import { importBundled, loadNlopt } from "./harness.js";

const [name, algorithm, limit] = process.argv.slice(2);
const [nlopt, { load }] = [
  await loadNlopt(),
  await importBundled(new URL("../kernel-cases.js", import.meta.url)),
];
const { engine, point, evaluate } = load(WORKLOADS[name]()());
const { n, m, lower, upper, lowerLimits, upperLimits, starts, columns, l1, blocks } = engine.layout;
const isSplit = l1.length > 0;
const kinks = Array.from({ length: m + 1 }, (_, i) => l1.find(({ row }) => row === i)?.values[0] ?? 0);
const signs = kinks.map((_, i) => (lowerLimits[i] > -Infinity ? -1 : 1));
const limits = signs.map((sign, i) => (i === 0 ? 0 : sign > 0 ? upperLimits[i] : lowerLimits[i]));
const total = (z) => z.reduce((a, b) => a + b);

const trail = [];
let [last, start, excess] = [undefined, 0, 0];

function visit(z) {
  if (last?.every((value, j) => value === z[j])) return;
  last = z.slice();
  const { x, values } = point;
  for (let j = 0; j < n; j++) x[j] = z[j] - (isSplit ? z[n + j] : 0);
  evaluate();
  excess = isSplit ? total(z) - x.reduce((a, b) => a + Math.abs(b), 0) : 0;
  const violations = signs.map((sign, i) => (i === 0 ? 0 : sign * (values[i] - limits[i])));
  const violation = Math.max(...violations, blocks.length > 0 ? Math.abs(total(z) - 1) : 0);
  trail.push({ seconds: (performance.now() - start) / 1000, objective: values[0], violation });
}

const row = (i) => (z, out) => {
  visit(z);
  const { values, jacobian } = point;
  out?.fill(kinks[i]);
  for (let p = starts[i]; out && p < starts[i + 1]; p++) {
    out[columns[p]] += signs[i] * jacobian[p];
    if (isSplit) out[n + columns[p]] -= signs[i] * jacobian[p];
  }
  return signs[i] * (values[i] - limits[i]) + kinks[i] * excess;
};

const x0 = [...point.x];
const solver = new nlopt.Optimize(nlopt.Algorithm[algorithm], isSplit ? 2 * n : n);
solver.setMinObjective(row(0), 1e-10);
for (let i = 1; i <= m; i++) solver.addInequalityConstraint(row(i), 1e-9);
// MMA takes no equalities, so there the simplex is two inequalities.
const budget = (sign, slack) => (z, out) => (out?.fill(sign), sign * (total(z) - 1) - slack);
if (blocks.length > 0 && algorithm === "LD_SLSQP") solver.addEqualityConstraint(budget(1, 0), 1e-9);
else if (blocks.length > 0)
  for (const sign of [1, -1]) solver.addInequalityConstraint(budget(sign, 1e-8), 1e-9);
solver.setLowerBounds(isSplit ? new Array(2 * n).fill(0) : [...lower]);
solver.setUpperBounds(isSplit ? [...upper, ...lower.map((value) => -value)] : [...upper]);
solver.setMaxtime(Number(limit));

start = performance.now();
try {
  solver.optimize(isSplit ? [1, -1].flatMap((sign) => x0.map((value) => Math.max(sign * value, 0))) : x0);
} catch {
  // NLopt throws when rounding stops it, which may well be at the answer.
}
const feasible = trail.filter(({ violation }) => violation <= 1e-6);
const objective = feasible.at(-1)?.objective;
const first = feasible.find(
  (visited) => Math.abs(visited.objective - objective) <= 1e-6 * Math.abs(objective),
);
console.log(
  JSON.stringify({ seconds: first?.seconds, objective, isCutOff: performance.now() - start >= 1000 * limit }),
);
