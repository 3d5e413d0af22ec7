// A problem rewritten with another origin and other units keeps its answer and its verdict.
import fc from "fast-check";
import { expect, test } from "vitest";
import { minimize } from "../../src/index.js";

const PROBLEMS = [
  { start: [-1.2, 1], f: "100 * (b - a**2)**2 + (1 - a)**2", limits: [], x: [1, 1] },
  {
    start: [2, 0.5],
    f: "(a - 0.3)**2 + (b - 0.4)**2",
    limits: [["a**2 + b**2", 1, Infinity]],
    x: [0.6, 0.8],
  },
  { start: [3, 1], f: "a + 4 * b", limits: [["a * b", 4, 4]], box: [0.1, 10], x: [4, 1] },
  {
    start: [0.5, 0.5],
    f: "(a - 3)**2 + (b - 1)**4 + b",
    limits: [["a + b", -Infinity, 9]],
    box: [0, 2],
    x: [2, 1 - 4 ** (-1 / 3)],
  },
  {
    start: [1, 2],
    f: "a**2 + b**2",
    limits: [
      ["a + b", 500, Infinity],
      ["a + b", -Infinity, 1],
    ],
  },
];

/** Units from 1e-6 to 1e6, and an origin up to 1e6 units away. */
const change = fc
  .record({ power: fc.integer({ min: -6, max: 6 }), origin: fc.constantFrom(0, 1e3, -1e3, 1e6) })
  .map(({ power, origin }) => {
    const unit = 10 ** power;
    return { to: (value) => unit * (value + origin), from: (value) => value / unit - origin, unit, origin };
  });

test.each([
  ["formulas", (text) => text],
  // eslint-disable-next-line no-new-func
  ["callbacks", (text) => new Function("x", `return ${text};`)],
])("from %s, no claim is false and nearly all verdicts are reached", (_, wrap) => {
  let [runs, reached] = [0, 0];
  const property = fc.property(
    fc.constantFrom(...PROBLEMS),
    change,
    change,
    change,
    change,
    (known, a, b, f, c) => {
      const { start, limits, box = [-Infinity, Infinity] } = known;
      const variables = [a, b];
      const rewrite = (text, { unit, origin }) => {
        const inner = text.replace(/[ab]/g, (name) => {
          const j = "ab".indexOf(name);
          return `(x[${j}] / ${variables[j].unit} - (${variables[j].origin}))`;
        });
        return wrap(`${unit} * (${inner} + (${origin}))`);
      };
      const { status, x } = minimize({
        x0: variables.map(({ to }, j) => to(start[j])),
        bounds: {
          lower: variables.map(({ to }) => to(box[0])),
          upper: variables.map(({ to }) => to(box[1])),
        },
        objective: rewrite(known.f, f),
        constraints: limits.map(([text, lower, upper]) => ({
          fn: rewrite(text, c),
          lower: c.to(lower),
          upper: c.to(upper),
        })),
      });
      runs++;
      if (status === "stalled") return;
      reached++;
      expect(status).toBe(known.x ? "solved" : "infeasible");
      known.x?.forEach((value, j) => expect(Math.abs(variables[j].from(x[j]) - value)).toBeLessThan(1e-2));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(reached / runs).toBeGreaterThan(0.95);
});
