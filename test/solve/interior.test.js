import { describe, expect, test } from "vitest";
import { compile, InputError, l1, meanLoss, minimize, sum } from "../../src/index.js";
import { clamp, draws, gap, range, total } from "../vectors.js";

const interior = (problem, options) => minimize(problem, { method: "interior", ...options });
const distanceTo = (targets) => targets.map((a, j) => `(x[${j}] - ${a})^2 / 2`).join(" + ");
const soft = (a, threshold) => Math.sign(a) * Math.max(Math.abs(a) - threshold, 0) + 0;

/** The threshold at which `mass`, which falls with it, is 1. */
function bisect(mass) {
  let [low, high] = [-10, 10];
  while (high - low > 1e-14) {
    if (mass((low + high) / 2) > 1) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

describe.each([1, 2, 3])("simple terms and sets (seed %d)", (seed) => {
  const targets = draws(seed).vector(12, -2, 2);
  const x0 = targets.map(() => 0);
  const zerosOf = (x) => [...x].map((value) => value === 0);

  test.each([
    ["an l1 term", { objective: sum(distanceTo(targets), l1(0.7)) }, (a) => soft(a, 0.7)],
    [
      "an l1 limit",
      { objective: distanceTo(targets), constraints: [{ fn: l1(1), upper: 1 }] },
      (a) =>
        soft(
          a,
          bisect((t) => total(targets.map((b) => Math.abs(soft(b, t))))),
        ),
    ],
    [
      "a simplex",
      { objective: distanceTo(targets), sets: [{ kind: "simplex" }] },
      (a) => Math.max(0, a - bisect((t) => total(targets.map((b) => Math.max(0, b - t))))),
    ],
    ["a box", { objective: distanceTo(targets), bounds: { lower: 0, upper: 1 } }, (a) => clamp(a, 0, 1)],
  ])("%s gives the closed form, with exact zeros", (_, problem, answer) => {
    const { status, x } = interior({ x0, ...problem });
    expect(status).toBe("solved");
    expect(gap(x, targets.map(answer))).toBeLessThan(1e-5);
    expect(zerosOf(x)).toEqual(zerosOf(targets.map(answer)));
  });
});

test("callbacks are called only within the bounds and the simplex", () => {
  const objective = (x) => {
    expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
    return -total([...x].map((share, j) => (j + 1) * Math.log(share)));
  };
  const sums = [];
  const { status, x } = interior(
    { x0: [1, 0, 0], objective, sets: [{ kind: "simplex" }] },
    { onIteration: ({ x }) => sums.push(total([...x])) },
  );
  expect(status).toBe("solved");
  expect(gap(x, [1 / 6, 2 / 6, 3 / 6])).toBeLessThan(1e-5);
  expect(
    gap(
      sums,
      sums.map(() => 1),
    ),
  ).toBeLessThan(1e-12);
});

test.each([
  ["a repeated equality", ["x + y == 2", "2*x + 2*y == 4", "x + y == 2"], {}, [1, 1]],
  ["an equality that pins a variable to its bound", ["x == 3"], { lower: { x: 3 } }, [3, 0]],
  ["two inequalities with nothing between them", ["x + y >= 2", "x + y <= 2"], {}, [1, 1]],
  ["a fixed variable", ["x + y >= 5"], { lower: { x: 1 }, upper: { x: 1 } }, [1, 4]],
])("degenerate constraints: %s", (_, constraints, bounds, answer) => {
  const { status, x } = interior({ x0: { x: 7, y: -4 }, objective: "x^2 + y^2", constraints, bounds });
  expect(status).toBe("solved");
  expect(gap(x, answer)).toBeLessThan(1e-5);
});

test("inertia correction leads away from a maximum", () => {
  const problem = { x0: { x: 0.01, y: 1 }, objective: "y - x^2", constraints: ["x^2 + y^2 == 1"] };
  expect(interior(problem).objective).toBeCloseTo(-1.25, 6);
});

test("restoration rescues Wächter and Biegler's example, where the line search jams", () => {
  const problem = {
    x0: { x: -2, a: 3, b: 1 },
    objective: "x",
    constraints: ["x^2 - a == 1", "x - b == 0.5"],
    bounds: { lower: { a: 0, b: 0 } },
  };
  const { status, x } = interior(problem, { randomRestarts: false });
  expect(status).toBe("solved");
  expect(gap(x, [1, 0, 0.5])).toBeLessThan(1e-5);
});

test.each([
  ["infeasible", { objective: "x + y", constraints: ["x^2 + y^2 <= 1", "x >= 2"] }],
  ["infeasible", { objective: "x^2", constraints: ["x + y == 1", "x + y == 2"] }],
  ["unbounded", { objective: "-x", constraints: ["x - y <= 1"] }],
])("it says %s", (status, problem) => {
  expect(interior({ x0: { x: 0.5, y: 0.5 }, ...problem }).status).toBe(status);
});

test("a thousand inequalities on two variables are condensed", () => {
  const sides = range(1000, (k) => (2 * Math.PI * k) / 1000);
  const { status, x, multipliers } = interior({
    x0: { x: 0, y: 0 },
    objective: "(x - 3)^2 + y^2",
    constraints: sides.map((angle) => `${Math.cos(angle)} * x + ${Math.sin(angle)} * y <= 1`),
  });
  expect(status).toBe("solved");
  expect(gap(x, [1, 0])).toBeLessThan(1e-5);
  expect(total([...multipliers])).toBeCloseTo(4, 3);
});

test("a data term brings its dense Hessian", () => {
  const { vector } = draws(5);
  const rows = range(50, () => vector(3));
  const targets = rows.map(([a, b, c]) => a + 2 * b - c);
  const { status, x, iterations } = interior({
    x0: [0, 0, 0],
    objective: meanLoss({ data: rows, targets, loss: "squared" }),
    constraints: ["x[0] * x[1] <= 5"],
  });
  expect(status).toBe("solved");
  expect(gap(x, [1, 2, -1])).toBeLessThan(1e-5);
  expect(iterations).toBeLessThan(15);
});

describe("a string over an obstacle, on a fine mesh", () => {
  // The least of ∫ u'² / 2 + 8u with u ≥ 0 and u(±1) = height is 4 (|t| - a)₊², where 4 (1 - a)² = height.
  const n = 2000;
  const h = 2 / (n + 1);
  const u = (j) => (j < 0 || j >= n ? "height" : `x[${j}]`);
  const problem = compile({
    x0: range(n, () => 1),
    parameters: { height: 1 },
    bounds: { lower: 0 },
    objective: range(
      n + 1,
      (j) => `(${u(j)} - ${u(j - 1)})^2 / ${2 * h} + ${4 * h} * (${u(j)} + ${u(j - 1)})`,
    ).join(" + "),
    constraints: [`${u(n / 2)} <= 5`],
  });
  const shape = (height) =>
    range(n, (j) => 4 * Math.max(0, Math.abs(h * (j + 1) - 1) - 1 + Math.sqrt(height) / 2) ** 2);

  test("auto takes the barrier method, and the answer is good as well as certified", () => {
    const { status, method, x, objective } = minimize(problem);
    expect([status, method]).toEqual(["solved", "interior"]);
    expect(objective).toBeCloseTo(16 / 3, 4);
    expect(gap(x, shape(1))).toBeLessThan(1e-5);
  });

  test("a warm start saves steps", () => {
    const parameters = { height: 1.001 };
    const [cold, warm] = [undefined, minimize(problem)].map((warmStart) =>
      minimize(problem, { parameters, warmStart }),
    );
    expect(warm.status).toBe("solved");
    expect(gap(warm.x, shape(1.001))).toBeLessThan(1e-5);
    expect(warm.iterations).toBeLessThan(0.7 * cold.iterations);
  });
});

test("it refuses what it cannot write as constraints", () => {
  const problem = { x0: [0, 0], objective: "x[0] + x[1]", sets: [{ kind: "l2Ball", radius: 1 }] };
  expect(() => interior(problem)).toThrow(InputError);
  expect(() => interior(problem)).toThrow(/options\.method.*balls/);
});
