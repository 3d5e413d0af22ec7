// Seeds, convex problems, equalities and geometries.
import { describe, expect, test } from "vitest";
import { linear, meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { draws, gap, range, total } from "../vectors.js";
import { oracles, stronglyConvex, theory } from "./families.js";

describe("the same seed gives the same bits, and another seed does not", () => {
  const instance = stronglyConvex(1);
  const { vector } = draws(1);
  const batched = meanLoss({ data: range(300, () => vector(5)), loss: "sigmoid", batchSize: 8 });
  const noisyObjective = instance.toProblem((fn, i) => (i === 0 ? oracles("stochastic")(fn, i) : undefined));
  const schedule = { innerIterations: 200, dualBound: 3 };

  test.each([
    ["ConEx on oracles", instance.toProblem(oracles("stochastic")), { maxEvaluations: 4000 }],
    [
      "ConEx on mini-batches",
      { ...instance.toProblem(), objective: batched },
      { method: "conex", maxPasses: 9 },
    ],
    ["CSA on an oracle", noisyObjective, { method: "csa", maxEvaluations: 4000 }],
    ["theory ConEx", instance.toProblem(oracles("stochastic")), theory(instance, { schedule })],
    ["theory CSA", noisyObjective, theory(instance, { method: "csa", schedule })],
  ])("%s", (_, problem, options) => {
    const [first, other, again] = [5, 6, 5].map((seed) => ({
      ...minimize(problem, { ...options, seed }),
      timeMs: 0,
    }));
    expect(again).toEqual(first);
    expect(other.x).not.toEqual(first.x);
  });
});

describe("convex: true", () => {
  const instance = stronglyConvex(2);

  test("with theory steps runs no outer loop, and returns the average and the last iterate", () => {
    const options = theory(instance, {
      tolerance: 1e-3,
      schedule: { innerIterations: 30_000, dualBound: 3 },
    });
    const { status, x, multipliers, iterations, inner } = minimize(instance.toProblem(), options);
    expect({ status, iterations }).toEqual({ status: "solved", iterations: 1 });
    expect(x).toEqual(inner.average);
    expect(gap([...x, ...multipliers], [...instance.x, ...instance.y])).toBeLessThan(1e-3);
    expect(gap(inner.last, instance.x)).toBeLessThan(gap(x, instance.x) / 10);
  });

  test("is not `solved` when the plan falls short of the tolerance", () => {
    const options = theory(instance, { schedule: { innerIterations: 100, dualBound: 3 } });
    expect(minimize(instance.toProblem(), options).status).toBe("iteration-limit");
  });

  test("with adaptive steps needs no constants", () => {
    const { status, x, inner } = minimize(instance.toProblem(), { method: "conex", convex: true });
    expect(status).toBe("solved");
    for (const point of [x, inner.last, inner.average]) expect(gap(point, instance.x)).toBeLessThan(1e-4);
  });
});

describe("equalities in ConEx", () => {
  const constants = { objective: { smoothness: 0 }, constraints: { smoothness: 0, lipschitz: Math.SQRT2 } };

  describe.each([
    ["adaptive", {}],
    ["theory", { steps: "theory", convex: true, constants, epsilon: 1e-4, tolerance: 1e-3 }],
  ])("with %s steps", (_, options) => {
    test.each([3, -3])("x + y = %d has a multiplier of the opposite sign", (limit) => {
      const constraints = [{ fn: linear([1, 1]), lower: limit, upper: limit }];
      const problem = { x0: [0, 1], bounds: { lower: -2, upper: 2 }, objective: squaredL2(), constraints };
      const { status, x, multipliers } = minimize(problem, { method: "conex", ...options });
      expect(status).toBe("solved");
      expect(gap([...x, ...multipliers], [limit / 2, limit / 2, -limit])).toBeLessThan(1e-3);
    });
  });

  test.each([0.5, 5])("a circle holds against a pull to radius %d", (radius) => {
    const objective = `(x - ${0.6 * radius})^2 + (y - ${0.8 * radius})^2`;
    const constraints = [{ fn: "x^2 + y^2", lower: 1, upper: 1 }];
    const { status, x, multipliers } = minimize(
      { x0: { x: 2, y: -1 }, objective, constraints },
      { method: "conex" },
    );
    expect(status).toBe("solved");
    expect(gap([...x, ...multipliers], [0.6, 0.8, radius - 1])).toBeLessThan(1e-4);
  });
});

describe("geometries", () => {
  // min ‖x‖² - x[0] on the simplex, with x[1] ≥ 0.4.
  const problem = {
    x0: [0, 0, 1],
    sets: [{ kind: "simplex" }],
    objective: sum(squaredL2(), linear([-1, 0, 0])),
    constraints: ["x[1] >= 0.4"],
  };
  const answer = [0.55, 0.4, 0.05];
  const GEOMETRIES = ["euclidean", { diagonal: [1, 2, 4] }, "entropy"];

  test.each(GEOMETRIES)("adaptive ConEx solves it in %j", (geometry) => {
    const { status, x, multipliers } = minimize(problem, { method: "conex", geometry });
    expect(status).toBe("solved");
    expect(gap([...x, ...multipliers], [...answer, -0.7])).toBeLessThan(1e-4);
  });

  test.each(GEOMETRIES)("theory steps approach the answer in %j", (geometry) => {
    const constants = {
      objective: { weakConvexity: 0.2, smoothness: 2 },
      constraints: { weakConvexity: 0, smoothness: 0, lipschitz: 1 },
      entropyShift: 0.5,
    };
    const schedule = { outerIterations: 20, innerIterations: 3000, dualBound: 2 };
    const { inner } = minimize(problem, { steps: "theory", geometry, constants, schedule });
    expect(total(inner.average)).toBeCloseTo(1, 12);
    expect(gap(inner.average, answer)).toBeLessThan(1e-3);
  });
});

test("CSA says so when it accepts no iterate", () => {
  const problem = {
    x0: [0],
    bounds: { lower: -1, upper: 1 },
    objective: "x[0]^2",
    constraints: ["x[0]^2 <= -1"],
  };
  const each = { strongConvexity: 2, lipschitz: 2 };
  const constants = { objective: each, constraints: each };
  const result = minimize(problem, { method: "csa", steps: "theory", convex: true, constants, epsilon: 0.1 });
  expect(result).toMatchObject({
    status: "stalled",
    message: expect.stringContaining("accepted no iterate"),
  });
});
