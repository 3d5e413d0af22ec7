// Formulas that repeat, which are split into sums and run in SIMD blocks.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BLOCK } from "../../bindings/codes.js";
import { compile, evaluate, l1, linear, minimize, sum } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { expectFirstOrder, expectTwins, gradientsOf, problemOf, refusal } from "./compare.js";
import { conditioningOf, hessianTimes } from "./inside.js";
import { expectClose, times, total, uniform } from "./naive.js";
import { OPERATIONS, randomFormula } from "./random-formula.js";

const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 4, numRuns });

/** A definition that nothing uses, and that makes any problem large enough to be split. */
const ballast = times(600, (k) => `${k + 0.5} * x[0]`).join(" + ");
const large = (x0, functions, { definitions, ...rest } = {}) =>
  problemOf(x0, functions, { ...rest, definitions: { ballast, ...definitions } });
const countsOf = (problem) => modelOf(problem).layout.split.shapes.map(({ count }) => count);
const isOffTape = (problem) => modelOf(problem).layout.tape === undefined;
const sumOf = (count, term) => times(count, term).join(" + ");

describe("repeated shapes have the values, gradients and Hessians of their twins", () => {
  test.each(OPERATIONS.map(([text, f, kink]) => ({ text, f, kink })))("with $text", ({ text, f, kink }) => {
    const x0 = times(42, uniform(5));
    const rows = times(41, (j) => j).filter((j) => !kink || Math.abs(kink(x0[j], x0[j + 1])) > 0.01);
    const element = (j) => text.replace(/[AB]/g, (name) => `x[${name === "A" ? j : j + 1}]`);
    const problem = large(
      x0,
      rows.map((j) => `sin(x[${j}] + (${element(j)}))`),
    );
    expect(isOffTape(problem)).toBe(true);
    expectTwins(
      problem,
      rows.map((j) => (x) => Math.sin(x[j] + f(x[j], x[j + 1]))),
    );
  });

  test("with random formulas, constants, parameters and repeated variables", () => {
    const counts = fc.constantFrom(47, BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK + 3);
    let shaped = 0;
    check(80, fc.nat(), counts, fc.integer({ min: 2, max: 3 }), (seed, count, depth) => {
      const random = uniform(seed);
      const any = (limit) => Math.floor(((random() + 1) / 2) * limit);
      const [x0, p] = [times(9, random), times(2, random)];
      // Each element is in one function or in several, and those near a kink are left out.
      const terms = times(3, () => []);
      for (let e = 0; e < count; e++) {
        const [i, j, k, c, q] = [any(9), any(9), any(9), random(), any(2)];
        const { text, twin, margin } = randomFormula(uniform(seed), ["#0", "#1", "#2", "#3", "#4"], depth);
        const leaves = [`x[${i}]`, `x[${j}]`, `x[${k}]`, `(${c})`, `p${q}`];
        const at = (x) => twin([x[i], x[j], x[k], c, p[q]]);
        at(x0);
        if (margin() < 0.01) continue;
        for (const row of times(1 + any(2), () => any(3))) {
          const factor = random();
          const filled = text.replace(/#(\d)/g, (_, leaf) => leaves[leaf]);
          terms[row].push({ text: `${factor} * (${filled})`, twin: (x) => factor * at(x) });
        }
      }
      const texts = terms.map((list) => ["0", ...list.map(({ text }) => text)].join(" - "));
      const twins = terms.map((list) => (x) => -total(list.map(({ twin }) => twin(x))));
      const problem = large(x0, texts, { parameters: { p0: p[0], p1: p[1] } });
      if (countsOf(problem).length > 0) shaped++;
      expectTwins(problem, twins, seed);
    });
    expect(shaped).toBeGreaterThan(25);
  }, 60_000);

  test("with sums of every form, beside elements that stay on the tape and terms of other kinds", () => {
    check(40, fc.nat(), (seed) => {
      const random = uniform(seed);
      const pick = (list) => list[Math.floor(((random() + 1) / 2) * list.length)];
      const x0 = times(30, random);
      const grow = (depth) => {
        const [j, c] = [pick(times(30, (k) => k)), 2 + random()];
        if (depth === 0)
          return pick([
            [`x[${j}]`, (x) => x[j]],
            [`${c}`, () => c],
            ["p", () => 0.3],
            [`sin(${c} * x[${j}])`, (x) => Math.sin(c * x[j])],
            [`p * x[${j}] * x[7]`, (x) => 0.3 * x[j] * x[7]],
            j < 3 ? [`exp(x[${j}] * x[7])`, (x) => Math.exp(x[j] * x[7])] : [`x[${j}]^2`, (x) => x[j] ** 2],
          ]);
        const [[A, a], [B, b]] = [grow(depth - 1), grow(depth - 1)];
        return pick([
          [`${A} + ${B}`, (x) => a(x) + b(x)],
          [`${A} - (${B})`, (x) => a(x) - b(x)],
          [`-(${A}) + (${B}) / ${c}`, (x) => -a(x) + b(x) / c],
          [`(${A}) + -${c} * (${B}) * 0.5`, (x) => a(x) - c * b(x) * 0.5],
        ]);
      };
      const [[F, f], [G, g], [H, h]] = times(3, () => grow(6));
      const functions = [sum(F, l1([2], { offset: 4 })), sum(G, linear(x0)), H];
      const twins = [(x) => f(x) + 2 * Math.abs(x[4]), (x) => g(x) + total(x.map((v, j) => v * x0[j])), h];
      fc.pre(Math.abs(x0[4]) > 0.01);
      const problem = large(x0, functions, { parameters: { p: 0.3 } });
      expect(countsOf(problem)).not.toEqual([]);
      expectTwins(problem, twins, seed);
    });
  });
});

describe("grouping", () => {
  const x0 = times(41, uniform(1));

  test("computes an element once, however many functions hold it", () => {
    const rate = (k) => `x[${k}] * cos(x[${k}])`;
    const steps = times(40, (k) => `x[${k + 1}] - x[${k}] - 0.05 * (${rate(k)} + ${rate(k + 1)})`);
    expect(countsOf(large(x0, steps))).toEqual([41]);
  });

  test("ignores the order of operands, and constants that happen to be equal", () => {
    const term = (k) => (k % 2 ? `exp(2 * x[${k}] + ${k + 1})` : `exp(${k + 2} + x[${k}] * ${k + 2})`);
    expect(countsOf(large(x0, [sumOf(40, term)]))).toEqual([40]);
  });

  test("leaves on the tape what doubles at each step of a chain", () => {
    const chain = (first, next) =>
      Object.fromEntries(times(400, (k) => [`d${k}`, k > 0 ? next(`d${k - 1}`) : first]));
    const functions = times(400, (k) => `d${k}`);
    const halves = chain("x[0]^2", (d) => `${d} / 2 + ${d} * 0.5`);
    expectFirstOrder(
      large([0.7], functions, { definitions: halves }),
      functions.map(() => (x) => x[0] ** 2),
    );
    const turns = chain("x[0]", (d) => `sin(${d}) * cos(${d})`);
    const twin = (k) => (x) => times(k, () => 0).reduce((d) => Math.sin(d) * Math.cos(d), x[0]);
    expectFirstOrder(large([0.7], functions, { definitions: turns }), times(400, twin));
  });
});

describe("as on the tape", () => {
  test.each([
    ["a branch that is not taken", (x) => `sin(if(${x} > 0, log(${x}) * sqrt(${x}), ${x}^2 - 4))`, 0, -4, 2],
    ["a factor of 0", (x) => `0 * sqrt(${x} + 2) + ${x}^2`, 4, -4, 2],
    ["a parameter of 0", (x) => `p * sqrt(${x} + 2) + ${x}^2`, 4, -4, 2],
    ["an exponent of 0", (x) => `(${x} + 2)^p * ${x}^2`, 4, -4, 2],
    ["an overflow that does not matter", (x) => `1 / (1 + exp(-500 * ${x}))`, 0, 0, 0],
  ])("no NaN comes of %s", (_, term, value, slope, curvature) => {
    const each = (v) => times(20, () => v);
    const problem = large(each(-2), [sumOf(20, (j) => term(`x[${j}]`))], { parameters: { p: 0 } });
    const { objective, gradient } = evaluate(problem);
    expect(isOffTape(problem)).toBe(true);
    expectClose([objective, ...gradient], [20 * value, ...each(slope)], 0);
    expectClose(hessianTimes(problem, [1], each(1)), each(curvature), 0);
  });

  test("large offsets cancel before anything is scaled or added", () => {
    const x0 = times(20, (j) => 1e9 + j / 1024);
    const forms = [
      (j) => `0.1 * (x[${j}] - 1e9)`,
      (j) => `(x[${j}] - x[0]) / 10`,
      (j) => `(x[${j}] - 1e9 + 1e-3) / 10 - 1e-4`,
      (j) => `1e-4 + 0.1 * (x[${j}] - x[0] - 1e-3)`,
      (j) => `(abs(x[${j}]) - 1e9 + 1e-3 - (x[0] - 1e9) - 1e-3) * 0.1`,
    ];
    for (const form of forms) {
      const { constraintValues } = evaluate(large(x0, ["0", ...times(20, form)]));
      expectClose(
        constraintValues,
        times(20, (j) => j / 10240),
        1e-17,
      );
    }
  });

  test("the estimate of rounding error sees cancellation, within an element and between them", () => {
    const x0 = times(20, (j) => 1 + j / 100);
    const within = times(20, (j) => `((x[${j}] + 1e8) - 1e8)^2`);
    const between = times(20, (j) => `1e8 * exp(x[${j}]) - 1e8 * exp(x[${(j + 1) % 20}])`);
    const expected = [...x0.map((x) => 2e8 * x), ...x0.map((x) => 2e8 * Math.exp(x))];
    conditioningOf(large(x0, [...within, ...between])).forEach((size, i) =>
      expect(Math.abs(Math.log2(size / expected[i]))).toBeLessThan(2),
    );
  });

  test("parameters change between solves", () => {
    const objective = sumOf(20, (j) => `(x[${j}] - p * ${j + 2})^2`);
    const constraints = times(20, (j) => `x[${j}] + q <= 0`);
    const parameters = { p: 1, q: -1000 };
    const problem = compile({
      x0: times(20, () => 0),
      objective,
      constraints,
      parameters,
      definitions: { ballast },
    });
    expectClose(
      minimize(problem, { parameters: { p: 3, q: -30 } }).x,
      times(20, (j) => Math.min(3 * j + 6, 30)),
      1e-6,
    );
    expectClose(
      minimize(problem).x,
      times(20, (j) => j + 2),
      1e-6,
    );
  });

  describe("Gauss-Newton curvature", () => {
    const x0 = times(21, uniform(2));
    const residuals = [...times(20, (j) => `x[${j}] * exp(x[${j + 1}]) - ${j + 1}`), "cos(x[0] * x[5])"];
    const squares = residuals.map((r, k) => `${k + 1} * (${r})^2`).join(" + ");

    test("is 2 Σ w ∇r ∇rᵀ, and leaves the constraints' curvature whole", () => {
      const problem = large(x0, [`${squares} - x[3]`, `(${residuals[4]})^2`]);
      const v = times(21, uniform(3));
      const expected = hessianTimes(problem, [0, 7], v);
      gradientsOf(problemOf(x0, residuals)).forEach((slopes, k) => {
        const along = total(v.map((entry, j) => entry * slopes[j]));
        slopes.forEach((slope, j) => (expected[j] += 2 * (k + 1) * along * slope));
      });
      expectClose(hessianTimes(problem, [1, 7], v, true), expected, 1e-13);
    });

    test.each([
      ["a rare term", "x[0]^3"],
      ["repeated terms", sumOf(20, (j) => `sin(x[${j}])`)],
      ["a negative square", "-(x[2] * exp(x[9]) - 5)^2"],
    ])("is not for squares with %s", (_, term) => {
      expect(modelOf(large(x0, [`${squares} + ${term}`])).hessian.isLeastSquares).toBe(false);
    });
  });
});

test("functions that share too long a chain of definitions are refused", () => {
  const definitions = Object.fromEntries(times(20_000, (k) => [`d${k}`, k > 0 ? `sin(d${k - 1})` : "x[0]"]));
  const problem = problemOf([1], Object.keys(definitions), { definitions });
  expect(refusal(() => compile(problem)).message).toContain("more than 100000000 operations");
});
