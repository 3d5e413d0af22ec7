import { describe, expect, test } from "vitest";
import {
  compile,
  cvar,
  evaluate,
  groupL2,
  l1,
  meanLoss,
  minimize,
  minimizeAsync,
  squaredL2,
  sum,
} from "../../src/index.js";
import { clamp, dot, draws, gap, mean, range, total } from "../vectors.js";

function expectSolved(problem, x, options) {
  const result = minimize(problem, options);
  expect(result.status).toBe("solved");
  expect(gap(result.x, x)).toBeLessThan(1e-5);
  return result;
}

describe.each(["auto", "interior"])("convex kinks, by %s", (method) => {
  test.each([
    [
      "a sum of distances is least at the median",
      { x0: [9], objective: "abs(x[0] - 1) + abs(x[0] - 2) + abs(x[0] - 7)" },
      [2],
    ],
    ["the worst of three", { x0: [3, 1], objective: "max(x[0] + 1, x[1] - 1, 3 - x[0] - x[1])" }, [0, 2]],
    [
      "the best worst share",
      {
        x0: [0, 0],
        objective: "-log(1 + min(x[0], 2 * x[1]))",
        bounds: { lower: 0 },
        constraints: ["x[0] + x[1] <= 3"],
      },
      [2, 1],
    ],
    [
      "a corner of a diamond",
      { x0: [0, 0], objective: "(x[0] - 3)^2 + (x[1] - 1)^2", constraints: ["abs(x[0]) + abs(x[1]) <= 1"] },
      [1, 0],
    ],
    [
      "kinks within kinks",
      { x0: [5, 5], objective: "exp(max(abs(x[0] - 1), 2 * abs(x[1]))) + x[0] / 2" },
      [1, 0],
    ],
    [
      "a factor that its bounds keep positive",
      { x0: [2, 4], objective: "x[0] * abs(x[1] - 1) + (x[0] - 2)^2 + x[1]", bounds: { lower: [1.5, -9] } },
      [2, 1],
    ],
  ])("%s", (_, problem, x) => void expectSolved(problem, x, { method }));
});

test("what the solver adds stays out of the result, the history and the callbacks", () => {
  const truth = ([a, b]) => (a - 3) ** 2 + (b - 1) ** 2 + Math.abs(b);
  const lengths = new Set();
  const seen = [];
  const smooth = (x) => (lengths.add(x.length), (x[0] - 3) ** 2 + (x[1] - 1) ** 2);
  const problem = {
    x0: { a: -4, b: 6 },
    objective: sum(smooth, "abs(b)"),
    constraints: [
      { fn: "abs(a) + abs(b)", upper: 1, name: "size" },
      { fn: "max(a, b)", upper: 50 },
    ],
  };
  const result = expectSolved(problem, [1, 0], { onIteration: (iterate) => seen.push(iterate) });
  expect([...lengths]).toEqual([2]);
  expect(Object.keys(result.variables)).toEqual(["a", "b"]);
  expect(result.constraintNames).toEqual(["size", "constraints[1]"]);
  expect(gap(result.multipliers, [4, 0])).toBeLessThan(1e-4);
  expect(gap(result.constraintValues, [1, 1])).toBeLessThan(1e-6);
  expect(result.boundMultipliers).toHaveLength(2);
  expect(seen.map(({ iteration }) => iteration)).toEqual(range(result.iterations, (k) => k + 1));
  expect(seen.every(({ x, multipliers }) => x.length === 2 && multipliers.length === 2)).toBe(true);
  expect(
    gap(
      result.history.map(({ objective }) => objective),
      seen.map(({ x }) => truth(x)),
    ),
  ).toBeLessThan(1e-12);
});

test("a wrong gradient beside a kink is still named", () => {
  const wrong = { value: ([a]) => (a - 3) ** 2, gradient: ([a], out) => void (out[0] = 2 * a) };
  const { status, message } = minimize({ x0: [1], objective: sum(wrong, "abs(x[0] - 1)") });
  expect(status).toBe("stalled");
  expect(message).toMatch(/checkDerivatives/);
});

test("a parameter's sign decides whether its kink is convex", () => {
  const problem = compile({
    x0: [0],
    parameters: { w: 1 },
    bounds: { lower: -2, upper: 2 },
    objective: "w * abs(x[0]) + x[0] / 2",
  });
  expectSolved(problem, [0]);
  expectSolved(problem, [-2], { parameters: { w: -1 } });
  expectSolved(problem, [0], { warmStart: { x: [1] } });
});

test("an impossible limit on a kink is infeasible, by the user's own name", () => {
  const constraints = [{ fn: "abs(x[0] - 1) + abs(x[0] + 1)", upper: 1, name: "reach" }];
  const { status, violated, message } = minimize({ x0: [5], objective: "x[0]", constraints });
  expect([status, violated]).toEqual(["infeasible", [0]]);
  expect(message).toMatch(/violates reach\./);
});

describe("other kinks", () => {
  test("an equality of absolute values", () => {
    const targets = [3, -2.5, ...range(10, (j) => j / 10 - 0.4)];
    const problem = {
      x0: targets,
      objective: squaredL2(1, { center: targets }),
      constraints: [`${targets.map((_, j) => `abs(x[${j}])`).join(" + ")} == 1`],
    };
    expectSolved(problem, [0.75, -0.25, ...range(10, () => 0)]);
  });

  test("a minimum on a kink under a function that is not monotone", () => {
    expectSolved(
      { x0: [0.7], bounds: { lower: -1, upper: 1 }, objective: "sin(abs(x[0] - 0.2)) + x[0] / 4" },
      [0.2],
    );
  });

  test("a corner that rises along each axis, and falls between them", () => {
    const objective = "abs(x[0] - x[1]) - 0.5 * min(x[0], x[1], 1) + 0.1 * abs(x[0]) - 0.05 * abs(x[1])";
    expectSolved({ x0: [0, 0], objective }, [1, 1]);
  });

  test.each(range(150, (seed) => seed))("no way down is left from a solved point (seed %d)", (seed) => {
    const { number, pick, vector } = draws(seed);
    // Each part is its text and its function.
    const line = () => {
      const slopes = range(3, () => pick(-2, -1, 0, 1, 2));
      return [`(${slopes.map((slope, j) => `${slope} * x[${j}]`).join(" + ")})`, (x) => dot(slopes, x)];
    };
    const call = (name, ...parts) => [
      `${name}(${parts.map(([text]) => text)})`,
      (x) => Math[name](...parts.map(([, value]) => value(x))),
    ];
    const piece = (depth) => {
      if (depth === 0) return line();
      const name = pick("abs", "max", "min");
      return name === "abs" ? call(name, piece(depth - 1)) : call(name, piece(depth - 1), piece(depth - 1));
    };
    const terms = range(3, () => [number(-1, 2), ...piece(pick(1, 2))]);
    const objective = terms.map(([weight, text]) => `${weight} * ${text}`).join(" + ");
    const f = (x) => total(terms.map(([weight, , value]) => weight * value(x)));
    const result = minimize({ x0: [0, 0, 0], bounds: { lower: -1, upper: 1 }, objective });
    expect(result.status).toBe("solved");
    expect(result.objective).toBeCloseTo(f(result.x), 10);
    const nearby = range(500, () => f(vector(3).map((step, j) => clamp(result.x[j] + 1e-4 * step, -1, 1))));
    expect(Math.min(...nearby)).toBeGreaterThan(result.objective - 1e-6);
  });

  test.each([
    ["floor or ceil", "(x[0] - 0.5)^2 + floor(3 * x[0])"],
    ["a comparison or if", "if(x[0] >= 1, x[0], 5 - x[0])"],
    ["sign", "(x[0] + 0.2)^2 - sign(x[0])"],
  ])("a jump that stops a solve is named: %s", (name, objective) => {
    const { status, message } = minimize({ x0: [1.2], objective });
    expect(status).toBe("stalled");
    expect(message).toContain(`${name} in the objective`);
  });
});

describe("norms", () => {
  test.each(["hypot(a, b)", "norm(a, b)", "sqrt(a^2 + b^2)", "(a^2 + b^2)^0.5"])("%s works at 0", (norm) => {
    const objective = `2 * ${norm} + (a - 0.3)^2 + (b - 0.4)^2`;
    for (const x0 of [
      { a: 0, b: 0 },
      { a: 3, b: -1 },
    ])
      expect(expectSolved({ x0, objective }, [0, 0]).objective).toBeCloseTo(0.25, 6);
    expectSolved(
      { x0: { a: 0, b: 0 }, objective: "-3 * a - 4 * b", constraints: [`${norm} <= 1`] },
      [0.6, 0.8],
    );
  });

  test("a norm that fixed variables hold at 0 is no error", () => {
    const bounds = { lower: { a: 0, b: 0 }, upper: { a: 0, b: 0 } };
    expectSolved({ x0: { a: 0, b: 0, c: 0 }, bounds, objective: "hypot(a, b) + (c - 1)^2" }, [0, 0, 1]);
  });

  test("a norm's peak with a way down is left", () => {
    const problem = {
      x0: [0, 0],
      bounds: { lower: -1, upper: 1 },
      objective: "abs(x[0] - 2 * x[1]) - 0.2 * hypot(x[0], x[1])",
    };
    expect(minimize(problem).objective).toBeCloseTo(-0.2 * Math.hypot(1, 0.5), 5);
  });
});

describe("centred terms", () => {
  const center = [1, -2, 3, 0.5];
  const objective = (term) => sum(squaredL2(0.5, { center: [4, 2, 3.2, 0.5] }), term);

  test("l1 holds a variable exactly at its centre", () => {
    const { x } = expectSolved({ x0: [0, 0, 0, 0], objective: objective(l1(1, { center })) }, [3, 1, 3, 0.5]);
    expect(Math.abs(x[2] - 3)).toBeLessThan(1e-12);
  });

  test("groupL2 shrinks each group towards its centre", () => {
    const groups = [
      [0, 1],
      [2, 3],
    ];
    expectSolved({ x0: center, objective: objective(groupL2(groups, 1, { center })) }, [3.4, 1.2, 3, 0.5]);
  });

  test("a centre covers as many variables as it has entries", () => {
    expect(evaluate({ x0: [5, 5, 5], objective: l1(2, { center: [1, 7], offset: 1 }) }).objective).toBe(12);
    expect(() => compile({ x0: [0, 0], objective: l1([1, 1], { center: [1] }) })).toThrow(
      /objective\.center/,
    );
  });
});

describe.each([1, 2, 3])("losses with kinks (seed %d)", (seed) => {
  const targets = draws(seed).vector(101, -50, 200);
  const sorted = targets.toSorted((a, b) => a - b);
  const data = targets.map(() => [1]);

  test("the absolute loss finds the median, and reports its true value", () => {
    const { x, objective } = expectSolved(
      { x0: [0], objective: meanLoss({ data, targets, loss: "absolute" }) },
      [sorted[50]],
    );
    expect(objective).toBeCloseTo(mean(targets.map((y) => Math.abs(y - x[0]))), 11);
  });

  test("the quantile loss finds its quantile", () => {
    const objective = meanLoss({ data, targets, loss: "quantile", quantile: 0.9 });
    const result = minimize({ x0: [0], objective });
    const least = mean(targets.map((y) => Math.max(0.9 * (y - sorted[90]), 0.1 * (sorted[90] - y))));
    expect(result.status).toBe("solved");
    expect(result.objective / least - 1).toBeLessThan(1e-6);
  });

  test("a limit on exact CVaR holds, and binds", () => {
    const risk = cvar({ data: sorted.slice(1).map((y) => [y]), loss: "z", level: 0.9, threshold: 1 });
    const result = minimize({ x0: [1, 0], objective: "-x[0]", constraints: [{ fn: risk, upper: 10 }] });
    expect(result.status).toBe("solved");
    expect(result.x[0] * (total(sorted.slice(-10)) / 10)).toBeCloseTo(10, 5);
  });
});

test("the hinge loss finds the widest margin", () => {
  const objective = sum(
    meanLoss({ data: [[2], [-2], [5]], targets: [1, -1, 1], loss: "hinge" }),
    squaredL2(0.1),
  );
  expectSolved({ x0: [0], objective }, [0.5]);
});

test("the quantile loss needs its quantile", () => {
  const objective = meanLoss({ data: [[1]], targets: [1], loss: "quantile" });
  expect(() => compile({ x0: [0], objective })).toThrow(/objective\.quantile.*above 0 and below 1/);
});

test("limits hold across the stages, and the point has its true value", async () => {
  const { vector } = draws(9);
  const problem = {
    x0: [0, 0],
    objective: meanLoss({ data: range(200, () => vector(2)), targets: vector(200), loss: "absolute" }),
  };
  const maxIterations = minimize(problem).iterations - 5;
  const cut = await minimizeAsync(problem, { maxIterations });
  expect([cut.status, cut.iterations]).toEqual(["iteration-limit", maxIterations]);
  const late = minimize(problem, { timeLimitMs: 0 });
  expect(late.status).toBe("time-limit");
  for (const { x, objective } of [cut, late]) expect(objective).toBe(evaluate(problem, x).objective);
});
