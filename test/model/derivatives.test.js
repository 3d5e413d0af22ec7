import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, meanLoss } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { expectSecondOrder, expectTwins, problemOf, toFlat, toSparse } from "./compare.js";
import { dot, mean, times, uniform } from "./naive.js";
import { randomFormula } from "./random-formula.js";

const variables = (n) => times(n, (j) => `x[${j}]`);
const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 4, numRuns });

describe("random formulas have the values, gradients and Hessians of their twins", () => {
  test("on the tape", () => {
    check(600, fc.nat(), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 4 }), (seed, n, depth) => {
      const random = uniform(seed);
      const [x0, p] = [times(n, random), random()];
      const formulas = times(3, () => randomFormula(random, [...variables(n), "p"], depth));
      const twins = formulas.map((formula) => (x) => formula.twin([...x, p]));
      twins.forEach((twin) => twin(x0));
      fc.pre(formulas.every(({ margin }) => margin() > 0.01));
      const texts = formulas.map(({ text }) => text);
      expectTwins(problemOf(x0, texts, { parameters: { p } }), twins, seed);
    });
  });

  test("as losses that share a matrix, with an offset, per-row values and variables of their own", () => {
    const rows = fc.constantFrom(1, 2, 3, 5, 127, 128, 129, 259);
    check(
      300,
      fc.nat(),
      rows,
      fc.integer({ min: 1, max: 5 }),
      fc.boolean(),
      (seed, count, width, isSparse) => {
        const random = uniform(seed);
        const matrix = times(count, () => times(width, () => (random() > -0.4 ? random() : 0)));
        const data = isSparse ? toSparse(matrix) : toFlat(matrix);
        const [x0, targets, c, p] = [
          times(width + 2, random),
          times(count, random),
          times(count, random),
          random(),
        ];
        // x[0] is outside the slice that the matrix multiplies, and x[1] is inside it.
        const formulas = times(3, () => randomFormula(random, ["z", "z", "y", "c", "x[0]", "x[1]", "p"], 3));
        const twins = formulas.map(
          ({ twin }) =>
            (x) =>
              mean(
                matrix
                  .map((row) => dot(row, x, 1))
                  .map((z, i) => twin([z, z, targets[i], c[i], x[0], x[1], p])),
              ),
        );
        twins.forEach((twin) => twin(x0));
        fc.pre(formulas.every(({ margin }) => margin() > 0.005));
        const terms = formulas.map(({ text }) =>
          meanLoss({ data, loss: text, targets, perRow: { c }, offset: 1 }),
        );
        expectTwins(problemOf(x0, terms, { parameters: { p } }), twins, seed);
      },
    );
  });
});

test("a negative base under a power of parameters keeps its curvature", () => {
  const problem = problemOf([-0.7, 0.4], ["sin(x[0]^(p + 1) + x[1])"], { parameters: { p: 2 } });
  expectTwins(problem, [(x) => Math.sin(x[0] ** 3 + x[1])]);
});

test("NaN in a branch that is not taken stays out of the value and the gradient", () => {
  const { objective, gradient } = evaluate({ x0: [-2], objective: "if(x[0] > 0, log(x[0]), x[0]^2)" });
  expect([objective, ...gradient]).toEqual([4, -4]);
});

describe("the Hessian's colouring", () => {
  const range = (from, count) => times(count, (k) => `x[${from + k}]`);
  const block = (from, count) => `sin(0.1 * (${range(from, count).join(" + ")}))`;
  const colours = (problem) => modelOf(problem).hessian.entryStarts.length - 1;

  test.each([
    ["a chain", 3, times(299, (j) => `(x[${j}] - x[${j + 1}]^2)^2`)],
    ["an arrow", 2, times(299, (j) => `sin(x[150] * x[${j < 150 ? j : j + 1}])`)],
    [
      "two hubs, which meet",
      3,
      ["x[0] * x[299]", ...times(298, (j) => `(x[0] + x[299]) * sin(x[${j + 1}])`)],
    ],
    ["separate dense blocks", 75, times(4, (k) => block(75 * k, 75))],
    ["dense blocks that overlap", 300, times(4, (k) => block(70 * k, 80))],
  ])("of %s takes at most %i products", (_, most, terms) => {
    const problem = problemOf(times(300, uniform(1)), [terms.join(" + ")]);
    expect(colours(problem)).toBeLessThanOrEqual(most);
    expectSecondOrder(problem);
  });

  test("is right on random patterns with hubs", () => {
    check(30, fc.nat(), (seed) => {
      const random = uniform(seed);
      const any = (count) => `x[${Math.floor(((random() + 1) / 2) * count)}]`;
      const term = () =>
        `${any(random() > -0.5 ? 5 : 400)} * ${random() > 0 ? any(400) : `cos(${any(400)})`}`;
      const functions = times(2, () => times(260, term).join(" + "));
      expectSecondOrder(problemOf(times(400, random), functions), seed);
    });
  });
});
