// Adaptive steps with samples and subgradients: no step size is given.
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { cvar, evaluate, linear, meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { gap } from "../vectors.js";

const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

describe("a stochastic oracle", () => {
  // E ‖x - ξ‖² / 2 with ξ ~ N((2, 2), 0.01 I), under E[x_0 + x_1 + noise] ≤ 2: x = (1, 1) and y = 1.
  const objective = {
    sample(x, gradient, random) {
      x.forEach((value, j) => (gradient[j] = value - 2 - 0.1 * normal(random)));
      return (gradient[0] ** 2 + gradient[1] ** 2) / 2;
    },
  };
  const noisySum = {
    sample: (x, gradient, random) => (gradient.fill(1), x[0] + x[1] + 0.1 * normal(random)),
  };
  const problem = (fn) => ({ x0: [0, -1], objective, constraints: [{ fn, upper: 2 }] });

  test.each([
    ["conex", noisySum],
    ["conex", "x[0] + x[1]"],
    ["csa", "x[0] + x[1]"],
  ])("is certified by %s with a stated confidence", (method, fn) => {
    const result = minimize(problem(fn), { method, tolerance: 0.03 });
    expect(result.status).toBe("solved");
    expect(result.kkt.confidence).toBe(0.95);
    // The true residuals are within what was claimed.
    const [y] = result.multipliers;
    expect(gap(result.x, [2 - y, 2 - y])).toBeLessThan(0.03);
    expect(result.x[0] + result.x[1] - 2).toBeLessThan(0.06);
    expect(gap(result.x, [1, 1])).toBeLessThan(0.05);
  });

  test("is not called solved beyond what its samples can show", () => {
    const result = minimize(problem(noisySum), { maxEvaluations: 20_000 });
    expect([result.status, result.method]).toEqual(["iteration-limit", "conex"]);
    expect(result.evaluations).toBeLessThanOrEqual(20_001);
    expect(gap(result.x, [1, 1])).toBeLessThan(0.02);
  });
});

describe("samples of a nonconvex problem", () => {
  // The largest product for a sum of 4. The Lagrangian is a saddle, so it takes a proximal term.
  const product = (count = () => {}) => ({
    x0: [1, 2],
    bounds: { lower: 0, upper: 10 },
    objective: {
      sample([a, b], gradient, random) {
        count();
        gradient.set([-b + 0.01 * normal(random), -a + 0.01 * normal(random)]);
        return -a * b;
      },
    },
    constraints: ["x[0] + x[1] <= 4"],
  });

  test.each([0, 1, 2])("lead to its optimum, with seed %i", (seed) => {
    const { status, x, multipliers, message } = minimize(product(), { tolerance: 1e-2, seed });
    expect(status).toBe("solved");
    expect(gap([...x, ...multipliers], [2, 2, 2])).toBeLessThan(0.05);
    expect(message).toMatch(/95% confidence if the means of \d+ samples are normal/);
  });

  test("go to moving when there are few", () => {
    let drawn = 0;
    const { x, kkt } = minimize(
      product(() => drawn++),
      { maxEvaluations: 600 },
    );
    expect(drawn).toBeLessThanOrEqual(600);
    expect(x[0] * x[1]).toBeGreaterThan(3.5);
    expect(x[0] + x[1]).toBeLessThan(4.2);
    expect(kkt.confidence).toBeUndefined();
  });
});

test("equal samples prove nothing about a rare event", () => {
  // The mean is x, so the limit holds only up to 0.5, but one draw in a million shows it.
  const sample = ([a], gradient, random) => (gradient[0] = random() < 1e-6 ? 1e6 : 0) * a;
  const problem = {
    x0: [1],
    bounds: { lower: 0, upper: 1 },
    objective: "-x[0]",
    constraints: [{ fn: { sample }, upper: 0.5 }],
  };
  expect(minimize(problem, { tolerance: 1e-2, maxEvaluations: 20_000 }).status).not.toBe("solved");
});

test("an expert's stepSize and batchSize set the steps", () => {
  const seen = [];
  const sample = ([a], gradient) => (seen.push(a), (gradient[0] = -7), -7 * a);
  minimize({ x0: [0], objective: { sample } }, { stepSize: 0.25, batchSize: 3, maxIterations: 1 });
  // Leave out the start, the last step and the look at the average.
  const points = [...new Set(seen)].slice(1, -2);
  const longest = Math.max(...points.slice(1).map((a, k) => a - points[k]));
  expect(longest).toBeLessThanOrEqual(0.25);
  expect(longest).toBeGreaterThan(0.15);
  expect(new Set(points.map((a) => seen.filter((b) => b === a).length))).toEqual(new Set([3]));
  expect(() => minimize({ x0: [0], objective: "x[0]^2" }, { stepSize: 1 })).toThrow("options.stepSize");
  expect(() => minimize({ x0: [0], objective: "x[0]^2" }, { batchSize: 2 })).toThrow("options.batchSize");
});

test("sampled ConEx extrapolates, so a multiplier acts before its constraint is violated", () => {
  // Only the constraint's multiplier can move b.
  const seen = [];
  const sample = (x, gradient) => (seen.push([...x]), (gradient[0] = -1), -x[0]);
  minimize({ x0: [0, 0], objective: { sample }, constraints: ["x[0] + x[1] <= 2"] }, { maxIterations: 1 });
  const before = seen.slice(
    0,
    seen.findIndex(([, b]) => b !== 0),
  );
  expect(before.at(-1)[0]).toBeGreaterThan(1.5);
  expect(Math.max(...before.map(([a]) => a))).toBeLessThan(2);
});

test("a sample mean of exactly 0 is certified only to within its standard error", () => {
  const coin = (draw, flips = 0) => ({ sample: (_, gradient) => draw(flips++ % 2 ? 1 : -1, gradient) });
  const { status, kkt, evaluations } = minimize(
    {
      x0: [0],
      objective: coin((side, gradient) => ((gradient[0] = side), 1)),
      constraints: [{ fn: coin((side) => side), upper: 0 }],
    },
    { maxIterations: 0, tolerance: 1e-3 },
  );
  expect(status).toBe("iteration-limit");
  expect(Math.min(kkt.stationarity, kkt.feasibility)).toBeGreaterThan(1.96 / Math.sqrt(evaluations));
});

describe("mini-batches", () => {
  const random = seeded(1);
  const data = Array.from({ length: 8000 }, () => [
    normal(random),
    30 * normal(random),
    0.01 * normal(random),
    1,
  ]);
  const targets = data.map(([a, b, c]) => Math.sign(a + b / 30 - 100 * c + normal(random)));
  const problem = (batchSize) => ({
    x0: [0, 0, 0, 0],
    objective: sum(meanLoss({ data, targets, loss: "logistic", batchSize }), squaredL2(1e-7)),
    constraints: [{ fn: meanLoss({ data, loss: "sigmoid(z)", batchSize }), upper: 0.35 }],
  });

  test("come near the full-batch answer within their passes, and a full pass certifies them", () => {
    const result = minimize(problem(64), { maxPasses: 30 });
    expect(result.passes).toBeLessThanOrEqual(30);
    expect(result.objective / minimize(problem()).objective).toBeCloseTo(1, 1);
    expect(result.constraintValues[0]).toBeLessThan(0.355);
    expect(result.objective).toBeCloseTo(evaluate(problem(), result.x).objective, 13);
    expect(result.kkt.confidence).toBeUndefined();
  });

  test.each([0, 1, 2, 3])("end feasible by a full pass, with seed %i", (seed) => {
    const { constraintValues, violated } = minimize(problem(64), { maxPasses: 20, seed });
    expect(constraintValues[0]).toBeLessThanOrEqual(0.35 + 1e-6);
    expect(violated).toEqual([]);
  });

  test.each([3, 4, 5, 6, 7])("keep within %i passes", (maxPasses) => {
    for (let seed = 0; seed < 4; seed++)
      expect(minimize(problem(64), { maxPasses, seed }).passes).toBeLessThanOrEqual(maxPasses);
  });

  test("follow the seed", () => {
    const [first, again, other] = [1, 1, 2].map((seed) => minimize(problem(64), { seed, maxPasses: 8 }).x);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

describe("csa minimises a portfolio's exact CVaR to within 1% of the linear program", () => {
  test.each([
    [200, 10, 1, undefined],
    [400, 30, 100, undefined],
    [400, 30, 100, "entropy"],
  ])(
    "with %i scenarios, %i assets, returns times %i and geometry %s",
    async (scenarios, n, unit, geometry) => {
      const random = seeded(n);
      const returns = Array.from({ length: scenarios }, () => {
        const market = normal(random);
        return Array.from(
          { length: n },
          (_, j) =>
            unit * (0.002 + (0.008 * j) / n + (0.01 + (0.04 * j) / n) * (market / 2 + normal(random))),
        );
      });
      const mean = returns[0].map((_, j) => returns.reduce((total, row) => total + row[j], 0) / scenarios);
      const floor = mean.toSorted((a, b) => a - b)[Math.floor(0.8 * n)];

      const row = (coefficients) =>
        coefficients.map((value, j) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} w${j}`).join(" ");
      const reference = (await loadHighs()).solve(`Minimize
        cvar: t ${returns.map((_, i) => `+ ${10 / scenarios} u${i}`).join(" ")}
        Subject To
        ${returns.map((r, i) => `tail${i}: u${i} + t ${row(r)} >= 0`).join("\n")}
        budget: ${row(mean.map(() => 1))} = 1
        floor: ${row(mean)} >= ${floor}
        Bounds
        t free
        End`);
      expect(reference.Status).toBe("Optimal");

      const { objective, constraintValues } = minimize(
        {
          x0: [...mean.map(() => 1 / n), 0],
          sets: [{ kind: "simplex", length: n }],
          objective: cvar({ data: returns, loss: "-z", level: 0.9, threshold: n }),
          constraints: [{ fn: linear(mean), lower: floor }],
        },
        { method: "csa", geometry, maxEvaluations: 30_000 },
      );
      expect(constraintValues[0]).toBeGreaterThanOrEqual(floor);
      expect(Math.abs(objective / reference.ObjectiveValue - 1)).toBeLessThan(0.01);
    },
  );
});
