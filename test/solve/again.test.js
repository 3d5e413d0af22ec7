// Solving a compiled problem again.
import { expect, test, vi } from "vitest";
import { Core } from "../../bindings/core.js";
import { compile, minimize } from "../../src/index.js";
import { gap, range } from "../vectors.js";

/** A cart that is to reach `goal`, with 90 variables. */
const cart = () => ({
  x0: range(90, () => 0),
  parameters: { goal: 1 },
  bounds: { lower: -1.5, upper: 1.5 },
  objective: range(30, (k) => `(x[${3 * k}] - goal)^2 + 0.01 * x[${3 * k + 2}]^2`).join(" + "),
  constraints: range(30, (k) => {
    const [place, speed] = k > 0 ? [`x[${3 * k - 3}]`, `x[${3 * k - 2}]`] : [0, 0];
    return [
      `x[${3 * k}] == ${place} + 0.1 * ${speed}`,
      `x[${3 * k + 1}] == ${speed} + 0.1 * (tan(x[${3 * k + 2}] / 2) - sin(${place}) / 4)`,
    ];
  }).flat(),
});
const bitsOf = ({ status, x, multipliers, evaluations }) => ({ status, x, multipliers, evaluations });

test.each(["metric", "interior", "conex"])(
  "by %s it gives a fresh problem's bits, whatever came between",
  (method) => {
    const problem = compile(cart());
    for (const goal of [1, -0.5, 0.3, 1]) {
      const options = { method, parameters: { goal }, seed: 3 };
      const again = minimize(problem, options);
      expect(again.status).toBe("solved");
      expect(bitsOf(again)).toEqual(bitsOf(minimize(cart(), options)));
      minimize(problem, { method, maxEvaluations: 2 });
    }
  },
);

test("the exact method leaves nothing of its subproblem behind", () => {
  const problem = compile({ x0: [0, 0], objective: "x[0] + x[1]", constraints: ["x[0]^2 + x[1]^2 <= 2"] });
  for (const maxEvaluations of [3, 4, 5]) minimize(problem, { method: "exact", maxEvaluations });
  expect(gap(minimize(problem, { method: "exact" }).x, [-1, -1])).toBeLessThan(1e-5);
});

test("from the third solve on, nothing is uploaded", () => {
  const problem = compile(cart());
  const copies = vi.spyOn(Core.prototype, "ints");
  const counts = range(4, () => {
    copies.mockClear();
    minimize(problem);
    return copies.mock.calls.length;
  });
  copies.mockRestore();
  expect(counts.map((count) => count > 0)).toEqual([true, true, false, false]);
});

test("a warm start after a small change takes few evaluations, and no probes", () => {
  const problem = compile(cart());
  const parameters = { goal: 1.001 };
  const warm = minimize(problem, { parameters, warmStart: minimize(problem) });
  expect(warm.status).toBe("solved");
  expect(gap(warm.x, minimize(cart(), { parameters, method: "interior" }).x)).toBeLessThan(1e-4);
  expect(warm.evaluations).toBeLessThanOrEqual(4);
});

test("a warm start does not take a saddle for a minimum", () => {
  const problem = compile({
    x0: { a: 0, b: 0 },
    parameters: { p: 1 },
    objective: "(a - p)^2 + p * b^2 + b^4",
  });
  const { status, variables } = minimize(problem, { parameters: { p: -2 }, warmStart: minimize(problem) });
  expect(status).toBe("solved");
  expect(Math.abs(variables.b)).toBeCloseTo(1, 5);
});

test("a warm start from callbacks keeps what BFGS learnt, and a copy of x does without", () => {
  const valley = (x, { p }) =>
    range(9, (j) => 100 * (x[j + 1] - x[j] ** 2) ** 2 + (x[j] - 1) ** 2).reduce((a, b) => a + b) + p * x[0];
  const problem = compile({ x0: range(10, () => 0), parameters: { p: 0 }, objective: valley });
  const first = minimize(problem);
  const [kept, lost] = [first.x, first.x.slice()].map((x) =>
    minimize(problem, { parameters: { p: 0.5 }, warmStart: { x } }),
  );
  expect([kept.status, lost.status]).toEqual(["solved", "solved"]);
  expect(gap(kept.x, lost.x)).toBeLessThan(1e-5);
  expect(2 * kept.iterations).toBeLessThan(lost.iterations);
});

test("the curvature of another problem only costs steps", () => {
  const stiff = minimize({ x0: [3, 3], objective: ([a, b]) => 1e9 * (a - 1) ** 2 + 1e8 * (a - b) ** 2 });
  const soft = { x0: [0, 0], objective: ([a, b]) => 1e-3 * ((a - 5) ** 2 + (b + 2) ** 2) };
  const { status, x } = minimize(soft, { warmStart: stiff });
  expect(status).toBe("solved");
  expect(gap(x, [5, -2])).toBeLessThan(1e-4);
});

test("a start that is the answer to its last digits is certified in a step", () => {
  const objective = "exp(a) - 3 * a + (b - a)^2";
  const { status, iterations } = minimize({ x0: { a: Math.log(3) + 1e-12, b: Math.log(3) }, objective });
  expect([status, iterations]).toEqual(["solved", 1]);
});
