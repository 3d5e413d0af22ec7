// The least of (a - 2)² + (b - 2)² with a² + b² <= 2 and a <= 5 is at (1, 1), with multipliers (1, 0).
import { expect, test } from "vitest";
import { checkDerivatives, minimize, minimizeAsync } from "../../src/index.js";
import { gap } from "../vectors.js";

function values([a, b], out, centre = 2) {
  out.constraints.set([a * a + b * b, a]);
  return (a - centre) ** 2 + (b - centre) ** 2;
}
function withSlopes([a, b], out, centre = 2) {
  out.gradient.set([2 * (a - centre), 2 * (b - centre)]);
  out.jacobian.set([2 * a, 2 * b, 1]);
  return values([a, b], out, centre);
}
const problemOf = (fields, more) => ({
  x0: [3, -1],
  combined: { count: 2, upper: [2, 5], ...fields },
  ...more,
});
const sparsity = { rowStarts: [0, 2, 3], indices: [0, 1, 0] };
const KINDS = [
  ["differences", values, {}],
  ["differences and a pattern", values, { sparsity }],
  ["derivatives", withSlopes, { derivatives: true }],
  ["sparse derivatives", withSlopes, { derivatives: true, sparsity }],
];

test.each(KINDS)("with %s it runs once a point", (_, simulate, fields) => {
  const points = [];
  const evaluate = (x, out) => (points.push(x.join()), simulate(x, out));
  const result = minimize(problemOf({ evaluate, ...fields }));
  expect(result.status).toBe("solved");
  expect(gap(result.x, [1, 1])).toBeLessThan(1e-5);
  expect(gap(result.multipliers, [1, 0])).toBeLessThan(1e-5);
  expect(points.filter((point, k) => point === points[k - 1])).toEqual([]);
  // Given derivatives are screened at the start and the end, at three points each that are not counted.
  expect(points.length).toBeLessThanOrEqual(result.evaluations + (fields.derivatives ? 6 : 0));
});

test.each(KINDS)("with %s it may be async, and take parameters", async (_, simulate, fields) => {
  const evaluate = async (x, out, { centre }) => (await null, simulate(x, out, centre));
  const problem = problemOf({ evaluate, ...fields }, { parameters: { centre: 2 } });
  const { status, x } = await minimizeAsync(problem, { parameters: { centre: -2 } });
  expect(status).toBe("solved");
  expect(gap(x, [-1, -1])).toBeLessThan(1e-5);
});

test.each(KINDS)("with %s it joins other terms and constraints", (_, evaluate, fields) => {
  const more = { objective: "4 * abs(x[1])", constraints: ["x[0] <= 0.5"] };
  const result = minimize(problemOf({ evaluate, name: "run", ...fields }, more));
  expect(result.status).toBe("solved");
  expect(gap(result.x, [0.5, 0])).toBeLessThan(2e-3);
  expect(result.constraintNames).toEqual(["constraints[0]", "run[0]", "run[1]"]);
});

test("one draw serves the objective and the constraints", () => {
  let calls = 0;
  const sample = ([a, b], out, random) => {
    calls++;
    const [centre, factor] = [1.9 + 0.2 * random(), 0.9 + 0.2 * random()];
    out.gradient.set([2 * (a - centre), 2 * (b - centre)]);
    out.constraints[0] = factor * (a * a + b * b);
    out.jacobian.set([2 * factor * a, 2 * factor * b]);
    return (a - centre) ** 2 + (b - centre) ** 2;
  };
  const result = minimize(problemOf({ count: 1, upper: 2, sample, derivatives: true }), { tolerance: 0.05 });
  expect(result.status).toBe("solved");
  expect(gap(result.x, [1, 1])).toBeLessThan(0.05);
  expect(calls).toBe(result.evaluations);
});

test("wrong derivatives are found", () => {
  const evaluate = (x, out) => {
    const objective = withSlopes(x, out);
    out.jacobian[1] *= 3;
    return objective;
  };
  const problem = problemOf({ evaluate, derivatives: true });
  expect(checkDerivatives(problem)).toMatchObject([{ constraint: 0, variable: 1 }]);
  expect(minimize(problem).status).not.toBe("solved");
});

test.each([
  ["combined.evaluate: expected a function", {}],
  ["combined.derivatives: expected true", { evaluate: withSlopes }],
  ["combined.sample: it needs derivatives", { sample: withSlopes }],
  ["write evaluate as the mean over fixed draws", { sample: values }],
  ["combined.evaluate: expected the callback to return a number", { evaluate() {} }],
  ["no limit", { evaluate: values, upper: undefined }],
])("refuses with %s", (message, fields) => {
  expect(() => minimize(problemOf(fields))).toThrow(message);
});
