import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkDerivatives, evaluate, scale, sum } from "../../src/index.js";
import { refusal } from "./compare.js";
import { expectClose, times, uniform } from "./naive.js";
import { randomFormula } from "./random-formula.js";

function check(f, slope, at, bounds) {
  const objective = { value: ([t]) => f(t), gradient: ([t], out) => (out[0] = slope(t)) };
  return checkDerivatives({ x0: [at], objective, bounds });
}

describe("at any scale of the function and of the variable", () => {
  const sizes = [1e-12, 1e-6, 1, 1e6, 1e12];
  const cases = sizes.flatMap((size) => sizes.flatMap((unit) => [0, 0.7].map((at) => [size, unit, at])));

  test.each(cases)(
    "%d sin(t / %d + 1), at %d units, passes if right and fails if 1% off or 0",
    (size, unit, at) => {
      const f = (t) => size * Math.sin(t / unit + 1);
      const run = (factor) => check(f, (t) => ((factor * size) / unit) * Math.cos(t / unit + 1), at * unit);
      expect([1, 1.01, 0].map((factor) => run(factor).length)).toEqual([0, 1, 1]);
    },
  );
});

test.each([
  ["a large constant", (t) => 1e12 + t * t, (t) => 2 * t, 0.3],
  ["cancellation", (t) => 1e8 + t * t - 1e8, (t) => 2 * t, 0.3],
  ["cancellation at a minimum", (t) => Math.cos(t - 1) - 1, (t) => -Math.sin(t - 1), 1],
  ["single precision", (t) => Math.fround(Math.exp(t)), Math.exp, 0.3],
  ["a flat point", (t) => t ** 3, (t) => 3 * t * t, 0],
  ["a minimum", (t) => Math.exp(t) - t, (t) => Math.exp(t) - 1, 0],
  ["a tiny x that stands for 0", Math.exp, Math.exp, 1e-200],
  ["fast waves far out", (t) => Math.sin(1e4 * t), (t) => 1e4 * Math.cos(1e4 * t), 100],
  ["the edge of a domain nearby", (t) => Math.log(t - 1), (t) => 1 / (t - 1), 1 + 1e-7],
  ["a kink nearby", (t) => Math.abs(t - 1), (t) => Math.sign(t - 1), 1 + 1e-7],
  ["a flat side of a kink nearby", (t) => Math.max(t - 1, 0), (t) => Number(t > 1), 1 - 1e-7],
  ["infinite curvature on a bound", (t) => t ** 1.5, (t) => 1.5 * Math.sqrt(t), 0, { lower: 0 }],
  ["narrow bounds", Math.sqrt, (t) => 0.5 / Math.sqrt(t), 1, { lower: 1, upper: 1 + 1e-9 }],
])("%s raises no false alarm", (_, f, slope, at, bounds) => expect(check(f, slope, at, bounds)).toEqual([]));

test("random formulas pass with their own gradients, and fail in just the entry that is spoilt", () => {
  const property = fc.property(fc.nat(), fc.nat(2), (seed, j) => {
    const random = uniform(seed);
    const [x0, { text, twin, margin }] = [
      times(3, random),
      randomFormula(random, ["x[0]", "x[1]", "x[2]"], 4),
    ];
    twin(x0);
    fc.pre(margin() > 0.01);
    const { gradient } = evaluate({ x0, objective: text });
    const run = () =>
      checkDerivatives({ x0, objective: { value: twin, gradient: (_, out) => out.set(gradient) } });
    expect(run()).toEqual([]);
    gradient[j] += 1e-3 * (1 + Math.abs(gradient[j]));
    expect(run().map(({ variable }) => variable)).toEqual([j]);
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

test.each([NaN, Infinity])("a derivative of %d is reported", (slope) => {
  expect(check(Math.sin, () => slope, 1)).toMatchObject([{ given: slope }]);
});

test("a mismatch names the function and the entry, inside a sum", () => {
  const wrong = { value: (x) => x[0] * x[1], gradient: (x, out) => out.set([x[1], -x[0]]) };
  const constraints = ["x[0] <= 9", { fn: sum("x[1]", scale(2, wrong)), upper: 1, name: "area" }];
  const [mismatch, ...others] = checkDerivatives({ x0: [0, 0], objective: "x[0]", constraints }, [2, 3]);
  expect(others).toEqual([]);
  expect(mismatch).toMatchObject({
    field: "constraints[1].fn.terms[1].term",
    constraint: 1,
    variable: 1,
    given: -2,
  });
  expectClose(mismatch.estimated, 2, 1e-8);
  expect(mismatch.message).toBe("area: the derivative in x[1] is given as -2, but differences give 2.");
});

test("an entry that a block's pattern leaves out is reported", () => {
  const block = {
    count: 2,
    values: (x, out) => out.set([x[0] + 2 * x[2], x[0] * x[1]]),
    sparsity: { rowStarts: [0, 3, 4], indices: [2, 0, 2, 0] },
    jacobian: (x, out) => out.set([0.5, 1, 1.5, x[1]]),
    upper: 0,
  };
  const mismatches = checkDerivatives({ x0: [1, 2, 3], objective: 0, constraints: [block] });
  expect(mismatches).toMatchObject([{ field: "constraints[0]", constraint: 1, variable: 1, given: 0 }]);
});

test("an async gradient is refused, not taken for zeros", () => {
  const objective = { value: (x) => x[0], gradient: async () => [1] };
  expect(refusal(() => checkDerivatives({ x0: [1], objective })).message).toContain("promise");
});
