// Problems as users write them: with offsets, tiny quantities, poor starts, plateaus and corners.
import { describe, expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { gap, range, total } from "../vectors.js";

const relativeGap = (x, wanted) => Math.max(...wanted.map((value, j) => Math.abs(x[j] / value - 1)));

/** The sum of squares of an exact fit, as a callback and as a formula. */
function fitTo(model, truth, times) {
  // eslint-disable-next-line no-new-func
  const at = new Function("x", "t", `const { exp } = Math; return ${model};`);
  return {
    callback: (x) => total(times.map((t) => (at(x, t) - at(truth, t)) ** 2)),
    formula: times.map((t) => `(${model.replace(/\bt\b/g, `(${t})`)} - (${at(truth, t)}))^2`).join(" + "),
  };
}

describe("offsets excuse nothing", () => {
  test("a constant on both sides of a constraint", () => {
    const { status, x } = minimize({
      x0: [0, 0],
      objective: "x[0]^2 + x[1]^2",
      constraints: ["x[0] + x[1] + 1e9 >= 1e9 + 2"],
    });
    expect(status).toBe("solved");
    expect(gap(x, [1, 1])).toBeLessThan(1e-6);
  });

  test.each(["auto", "conex"])("a constant that dwarfs the objective, with %s", (method) => {
    const { status, x } = minimize({ x0: [0], objective: "50 + 1e-8 * (x[0] - 7)^2" }, { method });
    expect(status).toBe("solved");
    expect(x[0]).toBeCloseTo(7, 2);
  });

  test.each([1.7e9, 1.7e12])("times near %d that clash by a minute", (t) => {
    const constraints = [`start >= ${t}`, "end - start >= 660", `end <= ${t + 600}`];
    expect(minimize({ x0: { start: t, end: t }, objective: "end", constraints }).status).toBe("infeasible");
  });

  test("a far start", () => {
    const { status, x } = minimize({
      x0: [1e6],
      objective: 0,
      bounds: { lower: 0 },
      constraints: ["x[0]^2 == 1e-12"],
    });
    expect(status).toBe("solved");
    expect(relativeGap(x, [1e-6])).toBeLessThan(1e-3);
  });
});

describe("tiny quantities count", () => {
  const solubility = (lower) => ({
    x0: { Ca: 0.1, F: 0.1 },
    bounds: { lower },
    objective: 0,
    constraints: ["Ca * F^2 == 4e-12", "F == 2 * Ca"],
  });

  test("a solubility product is met", () => {
    const { status, x } = minimize(solubility(0));
    expect(status).toBe("solved");
    expect(relativeGap(x, [1e-4, 2e-4])).toBeLessThan(1e-3);
  });

  test("and is infeasible where bounds rule it out", () => {
    expect(minimize(solubility(1e-3)).status).toBe("infeasible");
  });

  test("a callback's parameter of 3e-9 is found beside one of 80", () => {
    const { callback } = fitTo(
      "x[0] * t / (x[1] + t)",
      [80, 3e-9],
      range(12, (k) => 1e-10 * 2 ** k),
    );
    const { status, x } = minimize({ x0: [50, 1e-8], bounds: { lower: 0 }, objective: callback });
    expect(status).toBe("solved");
    expect(relativeGap(x, [80, 3e-9])).toBeLessThan(1e-5);
  });
});

describe("no result is worse than a feasible start", () => {
  const years = range(30, (k) => 1990 + k);
  const sales = years.map((t, k) => 3e-25 * Math.exp(0.03 * t) * (1 + 0.01 * Math.sin(7 * k)));
  const callback = ([a, b]) => total(years.map((t, k) => (a * Math.exp(b * t) - sales[k]) ** 2));
  const formula = years.map((t, k) => `(x[0] * exp(x[1] * ${t}) - ${sales[k]})^2`).join(" + ");

  test.each([
    ["a callback", callback],
    ["a formula", formula],
  ])("solving %s again keeps its answer", (_, objective) => {
    const x0 = [3e-25, 0.03];
    const first = minimize({ x0, objective });
    const second = minimize({ x0: first.x, objective });
    expect([first.status, second.status]).toEqual(["solved", "solved"]);
    expect(first.objective).toBeLessThan(callback(x0));
    expect(second.objective).toBeLessThanOrEqual(first.objective * (1 + 1e-9));
  });

  test("a stall in a deep well beats a smooth minimum elsewhere", () => {
    const objective = ([x]) => Math.min(Math.abs(x) * (x > 0 ? 50 : 20), 1 + (x - 1) ** 2);
    expect(minimize({ x0: [0.001], objective }, { starts: 5 }).objective).toBeLessThan(1e-6);
  });
});

describe("other starts", () => {
  test("that also end infeasible do not change the point returned", () => {
    for (const seed of range(10, (k) => k)) {
      const problem = {
        x0: [seed],
        objective: "x[0]^2",
        constraints: ["sin(3 * x[0]) + sin(x[0] / 2) >= 3"],
      };
      const [alone, withOthers] = [false, true].map((randomRestarts) =>
        minimize(problem, { seed, randomRestarts }),
      );
      expect(withOthers.status).toBe("infeasible");
      expect(withOthers.x).toEqual(alone.x);
      expect(withOthers.evaluations).toBeGreaterThan(alone.evaluations);
    }
  });

  test("can be turned off", () => {
    // 0 is a strict local minimum of the violation.
    const problem = {
      x0: [0],
      bounds: { lower: 0, upper: 1 },
      objective: 0,
      constraints: ["x[0] * (10 * x[0] - 1) >= 1"],
    };
    expect(minimize(problem).status).toBe("solved");
    expect(minimize(problem, { randomRestarts: false }).status).toBe("infeasible");
  });
});

describe("verdicts far from the start", () => {
  test.each([
    ["solved", "-a - b", ["a + 2 * b <= 1e25", "b >= 0"]],
    ["infeasible", "-a - 3 * b", ["3 * a - 7 * b >= 0.01", "0.3 * a - 0.7 * b <= 0"]],
    ["unbounded", "-a - 3 * b", ["3 * a - 7 * b == 0.01"]],
    ["solved", "1 / a + exp(-b)", ["a >= 1"]],
  ])("%s: %s with %j", (status, objective, constraints) => {
    expect(minimize({ x0: { a: 1, b: 1 }, objective, constraints }).status).toBe(status);
  });

  test("a choice of items, as x (1 - x) = 0, is found from a start that takes them all", () => {
    const weights = [7, 3, 9, 4, 6, 8];
    const load = weights.map((weight, j) => `${weight} * x[${j}]`).join(" + ");
    const { status, x } = minimize({
      x0: weights.map(() => 1),
      bounds: { lower: 0, upper: 1 },
      objective: `-(${load})`,
      constraints: [`${load} <= 15`, ...weights.map((_, j) => `x[${j}] * (1 - x[${j}]) == 0`)],
    });
    expect(status).toBe("solved");
    expect(gap(x, x.map(Math.round))).toBeLessThan(1e-6);
  });
});

describe("flat is not solved", () => {
  describe.each(["formula", "callback"])("as a %s", (form) => {
    test.each([
      [
        "two close decays",
        "x[0] * exp(-x[1] * t) + x[2] * exp(-x[3] * t)",
        [1, 1, 2, 1.3],
        [0.5, 0.5, 3, 2],
        range(20, (k) => k / 5),
      ],
      [
        "a rise that starts saturated",
        "x[0] * (1 - exp(-x[1] * t))",
        [30, 0.2],
        [10, 60],
        range(10, (k) => k + 1),
      ],
    ])("%s", (_, model, truth, x0, times) => {
      const { status, x } = minimize({ x0, objective: fitTo(model, truth, times)[form] });
      expect(status).toBe("solved");
      expect(relativeGap(x, truth)).toBeLessThan(1e-4);
    });
  });

  test.each([
    ["a product of four", "-x[0] * x[1] * x[2] * x[3]", ["x[0] + x[1] + x[2] + x[3] <= 8"], -16],
    ["a geometric mean", "-sqrt(x[0] * x[1]) + x[2] + x[3]", ["x[0] + 4 * x[1] <= 8"], -2],
    ["a volume to reach", "x[0] + x[1] + x[2] + x[3]", ["x[0] * x[1] * x[2] >= 8"], 6],
  ])("%s, from zero bounds", (_, objective, constraints, best) => {
    const result = minimize(
      { x0: [0, 0, 0, 0], bounds: { lower: 0 }, objective, constraints },
      { randomRestarts: false },
    );
    expect(result.status).toBe("solved");
    expect(result.objective).toBeCloseTo(best, 5);
  });
});

describe("a start where a function is undefined", () => {
  test.each([
    [
      "moves into the constraints",
      [0, 3],
      "x[0] - log(x[0] - x[1]) + x[1]^2",
      ["x[0] - x[1] >= 0.01"],
      [0.5, -0.5],
    ],
    [
      "does so in turn",
      [-5, -5],
      "x[0] + x[1] - log(x[1])",
      ["x[0] >= 2", "x[1] >= log(x[0] - 1) + 2"],
      [2, 2],
    ],
    ["steps off 0 / 0", [0, 0], "-sin(x[0]) / x[0] + (x[1] - 1)^2", ["x[0] >= 1"], [1, 1]],
  ])("%s", (_, x0, objective, constraints, answer) => {
    const { status, x } = minimize({ x0, objective, constraints });
    expect(status).toBe("solved");
    expect(gap(x, answer)).toBeLessThan(1e-5);
  });

  test("is an error if no constraint leads out", () => {
    const { status, message } = minimize({
      x0: [-3],
      objective: ([x]) => Math.log(x),
      constraints: ["x[0] >= -2"],
    });
    expect([status, message]).toEqual(["evaluation-error", expect.stringMatching(/objective is NaN/)]);
  });
});
