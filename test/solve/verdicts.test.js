// Each status is earned, and each kind of trap has members here beyond the usual one.
import { describe, expect, test } from "vitest";
import { minimize, sum } from "../../src/index.js";
import { gap } from "../vectors.js";

describe("infeasible", () => {
  test("gives the least violation and names the constraints at fault", () => {
    const result = minimize({
      x0: { x: 3, y: 1 },
      objective: "x - y",
      constraints: [{ fn: "x^2 + y^2 <= 1", name: "disc" }, "x <= 10"],
      bounds: { lower: { x: 2 } },
    });
    expect(result.status).toBe("infeasible");
    expect(gap(result.x, [2, 0])).toBeLessThan(1e-3);
    expect(result.violated).toEqual([0]);
    expect(result.message).toMatch(/violates disc.*local/);
  });

  test.each([
    ["a square below 0", ["x^2 + y^2 + 1 <= 0"]],
    ["parallel equalities", ["x + y == 1", "2*x + 2*y == 3"]],
    ["disjoint discs", ["x^2 + y^2 <= 1", "(x - 3)^2 + y^2 <= 1"]],
    ["a tiny gap in tiny units", ["1e-9 * x >= 1e-9", "1e-9 * x <= 0"]],
  ])("%s", (_, constraints) => {
    expect(minimize({ x0: { x: 0.3, y: 2 }, objective: "x^2 + y", constraints }).status).toBe("infeasible");
  });

  test.each([
    ["a start where the gradient vanishes", { x: 0, y: 0 }, ["x * y >= 1"], 2],
    ["a far feasible set", { x: 0, y: 0 }, ["1e-9 * x >= 1"], 1e18],
  ])("is not claimed for %s", (_, x0, constraints, best) => {
    const { status, objective } = minimize({ x0, objective: "x^2 + y^2", constraints });
    expect(status).toBe("solved");
    expect(objective / best).toBeCloseTo(1, 5);
  });
});

describe("unbounded", () => {
  test.each([
    ["along a line", "x + y", ["x - y == 1"]],
    ["along a parabola", "-y", ["y <= x^2"]],
    ["ever more slowly", "-log(x) + y^2", []],
    ["in tiny units", "-1e-9 * x + 1e-9 * y^2", []],
  ])("%s", (_, objective, constraints) => {
    expect(minimize({ x0: { x: 1, y: 0.5 }, objective, constraints }).status).toBe("unbounded");
  });

  test("is not claimed for a far bound", () => {
    const { status, x } = minimize({ x0: [0], objective: "-x[0]", bounds: { lower: 0, upper: 1e15 } });
    expect([status, x[0]]).toEqual(["solved", 1e15]);
  });
});

describe("saddles and maxima", () => {
  test.each([
    ["a saddle at the start", { x0: [0, 0], objective: (x) => x[0] ** 2 - x[1] ** 2 + x[1] ** 4 }, -0.25],
    ["a maximum on a bound", { x0: [0], objective: (x) => -(x[0] ** 2), bounds: { lower: 0, upper: 2 } }, -4],
    ["a maximum on a circle", { x0: [0, 1], objective: "x[1]", constraints: ["x[0]^2 + x[1]^2 == 1"] }, -1],
    ["a concave kink", { x0: [0], objective: "x[0]^2 - abs(x[0])" }, -0.25],
    ["the flat side of a kink", { x0: [0], objective: "x[0]^2 + min(0, x[0])" }, -0.25],
    ["a product at 0", { x0: [0, 0], objective: "(x[0] * x[1] - 1)^2" }, 0],
    [
      "the centre of a simplex",
      { x0: [1, 1, 1], objective: "-(x[0]^2 + x[1]^2 + x[2]^2)", sets: [{ kind: "simplex" }] },
      -1,
    ],
  ])("%s is left behind", (_, problem, best) => {
    const { status, objective } = minimize(problem);
    expect(status).toBe("solved");
    expect(objective).toBeCloseTo(best, 5);
  });
});

describe("values that are not finite", () => {
  test.each(["auto", "conex"])("mean a step back for %s", (method) => {
    const { status, x } = minimize(
      { x0: [40, 40], objective: (x) => x[0] - 0.1 * Math.log(x[0]) + (x[1] > -1 ? x[1] ** 2 : Infinity) },
      { method },
    );
    expect(status).toBe("solved");
    expect(gap(x, [0.1, 0])).toBeLessThan(1e-4);
  });

  test("at the start name the function", () => {
    const result = minimize({
      x0: [-1],
      objective: "x[0]^2",
      constraints: [{ fn: "log(x[0]) >= 0", name: "growth" }],
    });
    expect(result.status).toBe("evaluation-error");
    expect(result.message).toMatch(/constraint growth is NaN at the start/);
    expect([...result.x]).toEqual([-1]);
  });

  test("on the bound that guards them are avoided", () => {
    const { status, x } = minimize({
      x0: [0, 0],
      bounds: { lower: 0 },
      objective: "x[0] * log(x[0]) + sqrt(x[1]) + x[1]",
    });
    expect(status).toBe("solved");
    expect(gap(x, [1 / Math.E, 0])).toBeLessThan(1e-5);
  });
});

describe("solved is withheld", () => {
  test("for a gradient that points the wrong way", () => {
    const objective = { value: (x) => (x[0] - 1) ** 2, gradient: (x, out) => void (out[0] = 1 + x[0] ** 2) };
    const { status, message } = minimize({ x0: [0], objective, bounds: { upper: 5 } }, { method: "metric" });
    expect(status).toBe("stalled");
    expect(message).toMatch(/checkDerivatives/);
  });

  test("at a kink inside a callback, though x is the minimum", () => {
    const { status, x } = minimize(
      { x0: [3, 1], objective: ([a, b]) => Math.max(a - 0.3, 2 * (0.3 - a)) + b ** 2 },
      { maxEvaluations: 5000 },
    );
    expect(status).not.toBe("solved");
    expect(gap(x, [0.3, 0])).toBeLessThan(1e-3);
  });

  test("where a start near 0 would hide the slope from finite differences", () => {
    const { x } = minimize({ x0: [1e-14], objective: (x) => 5 + (x[0] - 1) ** 2 });
    expect(x[0]).toBeCloseTo(1, 5);
  });
});

test("degenerate constraints are solved", () => {
  const { status, x } = minimize({
    x0: { x: 2, y: -1, z: 0.5 },
    objective: "(x - 1)^2 + (y - 1)^2 + z^2",
    constraints: ["x + y == 1", "x + y <= 1", "-2*x - 2*y == -2", "z^2 <= 0", "0 * x <= 0"],
  });
  expect(status).toBe("solved");
  expect(gap(x, [0.5, 0.5, 0])).toBeLessThan(1e-5);
});

test("multipliers are positive at upper limits and negative at lower ones, for bounds too", () => {
  const result = minimize({
    x0: [0, 0, 0, 0],
    objective: "-2*x[0] + 3*x[1] - 5*x[2] + 7*x[3]",
    bounds: { lower: [-Infinity, -1, -Infinity, -Infinity], upper: [1, Infinity, Infinity, Infinity] },
    constraints: ["x[2] <= 1", "x[3] >= -1"],
  });
  expect(gap(result.boundMultipliers, [2, -3, 0, 0])).toBeLessThan(1e-8);
  expect(gap(result.multipliers, [5, -7])).toBeLessThan(1e-6);
});

test.each(["auto", "conex", "csa", "exact"])("%s evaluates nothing outside the bounds", (method) => {
  const [lower, upper] = [
    [0, 0, 0.5, 0],
    [1, 1e-7, 0.5, 2],
  ];
  let outside = 0;
  const watch = (x) => (
    (outside += x.filter((value, j) => !(value >= lower[j] && value <= upper[j])).length),
    0
  );
  const { objective } = minimize(
    {
      x0: [-3, 4, 0, 2],
      bounds: { lower, upper },
      objective: sum(watch, "-x[0] - x[1] + x[2] - x[3]^2"),
      constraints: [{ fn: sum(watch, "x[0] + x[3]"), upper: 5 }],
    },
    { method, maxEvaluations: 20_000 },
  );
  expect(outside).toBe(0);
  expect(objective).toBeCloseTo(-4.5, 3);
});

test("conex does not tunnel through a concave constraint to where its gradient vanishes", () => {
  for (const x0 of [
    [2, 0.5],
    [3, 1],
    [1, 0.1],
  ]) {
    const result = minimize(
      { x0, bounds: { lower: 0 }, objective: "x[0] + x[1]", constraints: ["x[0]^2 + x[1]^2 >= 1"] },
      { method: "conex" },
    );
    expect(result.status).toBe("solved");
    expect(result.objective).toBeCloseTo(1, 5);
  }
});

test("a huge slope times an exact 0 excuses no violation", () => {
  // The last digit of a moves both constraints by 1e13, and no a meets them both.
  const gain = "1e20 * (a - 1e9)";
  const constraints = [`${gain} + b == 1`, `${gain} + b == 3`];
  expect(minimize({ x0: { a: 1e9, b: 2 }, objective: "(b - 2)^2", constraints }).status).not.toBe("solved");
});
