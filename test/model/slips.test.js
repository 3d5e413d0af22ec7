// What newcomers write either works, or gets an answer that says what to write.
import { expect, test } from "vitest";
import { evaluate, minimize } from "../../src/index.js";

const bowl = (x) => x[0] ** 2 + x[1] ** 2;
const start = { x0: [1, 2], objective: bowl };

test.each([
  ["Math.sin(a) + Math.PI", Math.sin(2) + Math.PI],
  ["np.exp(a) * math.pi - Math.E", Math.exp(2) * Math.PI - Math.E],
  ["Math.max(a, PI)", Math.PI],
])("%s works", (objective, value) => {
  expect(evaluate({ x0: { a: 2 }, objective }).objective).toBeCloseTo(value, 12);
});

test("a problem's own names hide PI, but not Math.PI", () => {
  expect(evaluate({ x0: { PI: 2, np: 5 }, objective: "PI * Math.PI + np" }).objective).toBe(2 * Math.PI + 5);
});

test.each([
  ["minimize({ objective, x0 })", bowl, [1, 2]],
  ["[{ fn, lower: 0 }]", { ...start, constraints: [{ type: "ineq", fun: bowl }] }],
  ["[{ fn, lower: 0, upper: 0 }]", { ...start, constraints: { type: "eq", fun: bowl } }],
  [
    "in place of pairs",
    {
      ...start,
      bounds: [
        [0, 1],
        [0, null],
      ],
    },
  ],
  ["(x) => a - b, upper: 0", { ...start, constraints: [{ fn: (x) => x[0] <= 1, upper: 0 }] }],
  ["(x) => a - b, upper: 0", { ...start, constraints: [{ count: 1, values: (x) => [x[0] <= 1], upper: 0 }] }],
  ["exp(1)", { ...start, objective: "e^x[0]" }],
  ['Did you mean "sin"?', { ...start, objective: "Math.sine(x[0])" }],
])("a refusal says %s", (advice, problem, options = undefined) => {
  expect(() => minimize(problem, options)).toThrow(advice);
});

test("names taken from x get the form that works", () => {
  const { status, message } = minimize({ x0: { r: 1, h: 1 }, objective: ({ r, h }) => r * h });
  expect(status).toBe("evaluation-error");
  expect(message).toContain("([r, h]) =>");
});

test.each([
  ["formulas", ["x[0]^2 + x[1]^2 == 25", "x[0] - x[1] == 1"]],
  ["a callback", [{ count: 2, values: (x) => [bowl(x), x[0] - x[1]], lower: [25, 1], upper: [25, 1] }]],
])("with no objective, equations as %s are solved", (_, constraints) => {
  const { status, x, objective } = minimize({ x0: [1, 2], constraints });
  expect([status, objective]).toEqual(["solved", 0]);
  expect(x[0]).toBeCloseTo(4, 5);
  expect(x[1]).toBeCloseTo(3, 5);
});

test("with no objective, constraints that cannot hold are infeasible", () => {
  expect(minimize({ x0: [1], constraints: ["x[0]^2 <= -1"] }).status).toBe("infeasible");
});
