// No test here reads a clock, but work or memory quadratic in these sizes would not finish.
import { describe, expect, test } from "vitest";
import { compile, evaluate, l1, linear, meanLoss, minimize, quadratic, scale, sum } from "../../src/index.js";
import { problemOf, refusal } from "./compare.js";
import { expectClose, times } from "./naive.js";

const N = 100_000;
const ones = (n) => new Float64Array(n).fill(1);

describe("large problems", () => {
  const unit = [[1]];
  test.each([
    ["one formula", N, (terms) => terms((j) => `x[${j}]^2`).join(" + ")],
    ["a sum of formulas", N, (terms) => sum(terms((j) => `x[${j}]^2`))],
    [
      "sums nested one in the next",
      N,
      (terms) => terms((j) => `x[${j}]^2`).reduce((a, b) => sum(scale(1, a), b)),
    ],
    [
      "l1 and linear terms",
      N,
      (terms) => sum(terms((offset) => sum(l1([3], { offset }), linear([-1], { offset }), -1))),
    ],
    [
      "data terms on slices",
      3000,
      (terms) => sum(terms((offset) => meanLoss({ data: unit, loss: "squared", offset }))),
    ],
  ])("%s of %i terms", (_, count, build) => {
    const { objective, gradient } = evaluate({ x0: ones(N), objective: build((make) => times(count, make)) });
    expect(objective).toBe(count);
    expect(gradient.findIndex((slope, j) => slope !== (j < count ? 2 : 0))).toBe(-1);
  });

  test("10,000 losses on one matrix", () => {
    const terms = times(10_000, (k) => meanLoss({ data: unit, loss: "squared", targets: k }));
    expectClose(
      evaluate(problemOf([0], terms)).constraintValues,
      times(9999, (k) => (k + 1) ** 2),
      0,
    );
  });

  test("a long chain of definitions, in a formula and in a loss", () => {
    const definitions = Object.fromEntries(
      times(20_000, (k) => [`d${k}`, k > 0 ? `d${k - 1} + x[0]` : "x[0]"]),
    );
    const objective = sum("d19999", meanLoss({ data: unit, loss: "d19999 + z" }));
    expect([...evaluate({ x0: [1], definitions, objective }).gradient]).toEqual([40_001]);
  });
});

describe("sparse input stays sparse", () => {
  const identity = {
    rows: N,
    columns: N,
    rowStarts: times(N + 1, (i) => i),
    indices: times(N, (i) => i),
    values: ones(N),
  };

  test("in the Jacobian", () => {
    const { rowStarts, indices } = identity;
    const constraints = [
      ...times(10_000, (j) => `x[${j}] * x[${j + 1}] <= 1`),
      ...times(10_000, (j) => ({
        fn: sum(linear({ indices: [j], values: [1] }), l1([1], { offset: j })),
        upper: 1,
      })),
      {
        count: N,
        values: (x, out) => out.set(x),
        jacobian: (_, out) => out.fill(2),
        sparsity: { rowStarts, indices },
        upper: 1,
      },
    ];
    const { values } = evaluate({ x0: ones(N), objective: 0, constraints }).jacobian;
    expectClose(values, ones(N + 30_000).fill(2, 20_000), 0);
  });

  test("through a solve with a quadratic form and data of 100,000 × 100,000", () => {
    const objective = sum(
      quadratic(identity),
      scale(N, meanLoss({ data: identity, loss: "squared", targets: 3 })),
    );
    const { status, x } = minimize({ x0: ones(N), objective });
    expect(status).toBe("solved");
    expectClose(x, ones(N).fill(2), 1e-5);
  });
});

describe("limits", () => {
  const build = (objective, rest) => compile({ x0: [1], objective, ...rest });
  const nested = (open, close, depth) => `${open.repeat(depth)}x[0]${close.repeat(depth)}`;

  test.each([
    ["(", ")"],
    ["sin(", ")"],
    ["-", ""],
    ["x[0]^", ""],
    ["max(1, ", ")"],
  ])("%s nests 999 deep, and no more", (open, close) => {
    expect(build(nested(open, close, 999)).variableCount).toBe(1);
    for (const depth of [1000, 1e6])
      expect(refusal(() => build(nested(open, close, depth))).message).toContain("deeper than 1000");
  });

  test("definitions used long before they are defined", () => {
    const definitions = Object.fromEntries(times(20_000, (k) => [`d${k}`, `d${k + 1} + 1`]));
    expect(refusal(() => build("d0", { definitions })).message).toContain("deeper than 1000");
  });

  test("a formula, a name or a number of absurd length", () => {
    expect(refusal(() => build("1+".repeat(6e7))).message).toContain("at most 100000000 characters");
    expect(refusal(() => build("é".repeat(2e7))).message).toContain("is unknown");
    expect(refusal(() => build(`${"1".repeat(2e7)}?`)).position).toBe(2e7);
  });

  test("a sum that contains itself, or doubles 60 times", () => {
    const loop = sum("x[0]");
    loop.terms.push(...times(1000, () => scale(2, loop)));
    expect(refusal(() => build(loop)).message).toContain("contains itself");
    const doubled = times(60, () => 0).reduce((term) => sum(term, term), "x[0]");
    expect(refusal(() => build(doubled)).message).toContain("more than 10000000 terms");
  });

  test("a dense Jacobian beyond the module's memory", () => {
    expect(() => build(0, { x0: ones(N), constraints: [{ count: N, values() {}, upper: 0 }] })).toThrow(
      /GiB/,
    );
  });
});
