// Known problems with the objective, a constraint or variables rescaled by 1e-9 to 1e9.
import { describe, expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";

const ROSENBROCK = "100 * (b - a^2)^2 + (1 - a)^2";
const PROBLEMS = {
  rosenbrock: { start: [-1.2, 1], f: ROSENBROCK, limits: [], x: [1, 1] },
  "rosenbrock on a disc, from 0": {
    start: [0, 0],
    f: ROSENBROCK,
    limits: [["a^2 + b^2", -Infinity, 1]],
    x: [0.786415154, 0.617698312],
  },
  hs6: { start: [-1.2, 1], f: "(1 - a)^2", limits: [["10 * (b - a^2)", 0, 0]], x: [1, 1] },
  hs35: {
    start: [0.5, 0.5, 0.5],
    box: [0, Infinity],
    x: [4 / 3, 7 / 9, 4 / 9],
    f: "9 - 8*a - 6*b - 4*c + 2*a^2 + 2*b^2 + c^2 + 2*a*b + 2*a*c",
    limits: [["3 - a - b - 2*c", 0, Infinity]],
  },
  hs71: {
    start: [1, 5, 5, 1],
    box: [1, 5],
    x: [1, 4.7429994, 3.8211503, 1.3794082],
    f: "a * d * (a + b + c) + c",
    limits: [
      ["a * b * c * d", 25, Infinity],
      ["a^2 + b^2 + c^2 + d^2", 40, 40],
    ],
  },
  "a quadratic in a box, from 0": {
    start: [0, 0],
    box: [0, 3],
    f: "(a - 1)^2 + (b - 2)^2 + a * b / 4",
    limits: [["a + b", -Infinity, 2]],
    x: [3 / 7, 11 / 7],
  },
};
const FACTORS = [1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9];

/** The formula as plain JavaScript, so that the module has no part in it. */
function asCallback(formula) {
  // eslint-disable-next-line no-new-func
  return new Function("x", `return ${formula.replaceAll("^", "**")};`);
}

function rescale({ start, box = [-Infinity, Infinity], f, limits }, what, k, wrap) {
  const units = start.map((_, j) => (what === "all variables" || what === `variable ${j}` ? k : 1));
  const fn = (text, factor) =>
    wrap(
      `${factor} * (${text.replace(/[a-d]/g, (name) => `(x[${"abcd".indexOf(name)}] / ${units["abcd".indexOf(name)]})`)})`,
    );
  const problem = {
    x0: start.map((value, j) => value * units[j]),
    bounds: { lower: units.map((unit) => unit * box[0]), upper: units.map((unit) => unit * box[1]) },
    objective: fn(f, what === "objective" ? k : 1),
    constraints: limits.map(([text, lower, upper], i) => {
      const factor = what === "constraint" && i === 0 ? k : 1;
      return { fn: fn(text, factor), lower: lower * factor, upper: upper * factor };
    }),
  };
  return { problem, units };
}

describe.each([
  ["formulas", (text) => text],
  ["callbacks", asCallback],
])("as %s", (_, wrap) => {
  describe.each(Object.entries(PROBLEMS))("%s", (_, known) => {
    test.each(["objective", "constraint", "variable 0", "variable 1", "all variables"])(
      "with its %s rescaled",
      (what) => {
        for (const k of FACTORS) {
          const { problem, units } = rescale(known, what, k, wrap);
          const { status, x } = minimize(problem);
          expect(status, `by ${k}`).toBe("solved");
          known.x.forEach((value, j) =>
            expect(Math.abs(x[j] / units[j] - value), `by ${k}`).toBeLessThan(1e-4),
          );
        }
      },
    );
  });
});

test.each([1, 2, 3])(
  "conex parts overlapping discs far from the origin in few steps, with seed %i",
  (seed) => {
    const random = seeded(seed);
    const x0 = Array.from({ length: 100 }, () => 280 * random());
    const distance = (x, [i, j]) => Math.hypot(x[2 * i] - x[2 * j], x[2 * i + 1] - x[2 * j + 1]);
    const pairs = Array.from({ length: 50 }, (_, i) => Array.from({ length: i }, (_, j) => [i, j]))
      .flat()
      .filter((pair) => distance(x0, pair) < 90);
    const { status, x } = minimize(
      {
        x0,
        objective: x0.map((a, j) => `(x[${j}] - ${a})^2`).join(" + "),
        constraints: pairs.map(
          ([i, j]) => `sqrt((x[${2 * i}] - x[${2 * j}])^2 + (x[${2 * i + 1}] - x[${2 * j + 1}])^2) >= 28`,
        ),
      },
      { method: "conex", maxEvaluations: 1500 },
    );
    expect(status).toBe("solved");
    expect(Math.min(...pairs.map((pair) => distance(x, pair)))).toBeGreaterThan(28 - 1e-4);
  },
);

test("the error in a multiplier that should be 0 is not taken for a slope", () => {
  const problem = {
    x0: { u: 0.9, v: 0.6 },
    objective: "(u - 1)^4 + (u - 1)^2",
    constraints: ["v == sin(u)"],
  };
  const warmStart = { x: [1, Math.sin(1)], multipliers: [1e-10] };
  const { status, iterations } = minimize(problem, { warmStart });
  expect([status, iterations]).toEqual(["solved", 0]);
});

test("a start that is all rounding does not excuse a plain slope", () => {
  const { status, x } = minimize({
    x0: { a: 1e-32, b: -2e-32, t: 1e-32 },
    objective: "0.74 * t + 1.81 * a + 0.9 * b + a^2 + b^2",
    constraints: ["t >= 2 * a + b", "t >= -2 * a - b"],
  });
  expect(status).toBe("solved");
  // With t = -2a - b, the gradient is (0.33 + 2a, 0.16 + 2b).
  expect([...x].map((value) => value.toFixed(4))).toEqual(["-0.1650", "-0.0800", "0.4100"]);
});
