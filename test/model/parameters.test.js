import { expect, test } from "vitest";
import { checkDerivatives, compile, evaluate, meanLoss, minimize, sum } from "../../src/index.js";
import { gap } from "../vectors.js";

const parameters = { k: 1, p: [1, 2], last: 3 };
const distance = (x, { p }) => (x[0] - p[0]) ** 2 + (x[1] - p[1]) ** 2;
const slopes = (x, out, { p }) => out.set([2 * (x[0] - p[0]), 2 * (x[1] - p[1])]);
const formula = "(x[0] - p[0])^2 + (x[1] - p[1])^2";

function expectAnswers(problem, ...cases) {
  const compiled = compile({ x0: [0, 0], parameters, ...problem });
  for (const [parameters, x] of cases) {
    const result = minimize(compiled, { parameters });
    expect(result.status).toBe("solved");
    expect(gap(result.x, x)).toBeLessThan(1e-4);
  }
}

test.each([
  ["a formula", formula],
  ["kinks", "abs(x[0] - p[0]) + abs(x[1] - p[1])"],
  [
    "a loss",
    meanLoss({
      data: [
        [1, 0],
        [0, 1],
      ],
      targets: [0, 1],
      loss: "(z - p[0] * (1 - y) - p[1] * y)^2",
    }),
  ],
  ["a callback", distance],
  ["a callback beside kinks", sum(distance, "abs(x[0] - p[0])")],
  ["a gradient", { value: distance, gradient: slopes }],
  [
    "a prox",
    {
      value: distance,
      prox: (v, t, out, { p }) => out.set(v.map((u, j) => (u + 2 * t * p[j]) / (1 + 2 * t))),
    },
  ],
])("an array reaches %s", (_, objective) => {
  expectAnswers({ objective }, [undefined, [1, 2]], [{ p: Float64Array.of(-3, 5) }, [-3, 5]], [{}, [1, 2]]);
});

test("parameters reach blocks, oracles and checkDerivatives", () => {
  const problem = {
    x0: [1, 1],
    parameters,
    objective: { sample: (x, out, random, { last }) => ((out[0] = last), last * x[0]) },
    constraints: [
      {
        count: 1,
        upper: 0,
        values: (x, out, { k }) => [k * x[1]],
        jacobian: (x, out, { last }) => [0, last],
      },
    ],
  };
  const { objective, constraintValues, jacobian } = evaluate(problem, undefined, {
    parameters: { k: 5, last: 7 },
  });
  expect([objective, constraintValues[0], jacobian.values[1]]).toEqual([7, 5, 7]);
  expect(checkDerivatives(problem)).toHaveLength(1);
  expect(checkDerivatives(problem, undefined, { parameters: { k: 3 } })).toEqual([]);
});

test("a callback's optional arguments are left alone", () => {
  const valueOf = (objective, more) => evaluate({ x0: [3], objective, ...more }).objective;
  expect(valueOf((x, factor = 2) => factor * x[0], { parameters })).toBe(6);
  expect(valueOf((...all) => all.length, { parameters })).toBe(1);
  expect(valueOf((x, factor) => (factor ?? 2) * x[0])).toBe(6);
});

test("parameters set bounds", () => {
  const objective = "(x[0] - 9)^2 + (x[1] + 9)^2";
  expectAnswers(
    { objective, bounds: { lower: "-k", upper: "2 * k" } },
    [{}, [2, -1]],
    [{ k: 3 }, [6, -3]],
    [{ k: 0 }, [0, 0]],
    [{}, [2, -1]],
  );
  expectAnswers({ objective, bounds: { lower: "p" } }, [{}, [9, 2]], [{ p: [10, -20] }, [10, -9]]);
  expectAnswers({ objective, bounds: { upper: ["last", -10] } }, [{ last: 4 }, [4, -10]]);
  expectAnswers({ objective, x0: { a: 0, b: 0 }, bounds: { lower: { b: "k" } } }, [{ k: 4 }, [9, 4]]);
  expectAnswers(
    { objective, sets: [{ kind: "simplex" }], bounds: { lower: "-k", upper: "k" } },
    [{ k: 0.7 }, [0.7, 0.3]],
    [{ k: 5 }, [1, 0]],
  );
});

test("a kink follows bounds that change its argument's sign", () => {
  expectAnswers(
    { objective: "abs(x[0]) + abs(x[1])", bounds: { lower: "k", upper: "k + 2" } },
    [{ k: 1 }, [1, 1]],
    [{ k: -5 }, [-3, -3]],
    [{ k: -1 }, [0, 0]],
  );
});

test("parameters set limits", () => {
  const objective = "x[0]^2 + x[1]^2";
  const sumIs = { fn: (x) => x[0] + x[1], lower: "k", upper: "last" };
  expectAnswers(
    { objective, constraints: ["x[0] <= 9", sumIs] },
    [{}, [0.5, 0.5]],
    [{ k: -2, last: -2 }, [-1, -1]],
  );
  const block = { count: 2, values: (x, out) => out.set(x), lower: "p" };
  expectAnswers({ objective, constraints: ["x[0] <= 9", block] }, [{}, [1, 2]], [{ p: [-1, 4] }, [0, 4]]);
});

test.each([
  ["an index from 0 to 1", { objective: "p[2]" }],
  ["such as p[0]", { objective: "p" }],
  ["parameters.p[1]: expected a finite number", { parameters: { p: [1, NaN] } }],
  ["another name", { parameters: { x: [1] } }],
  ["options.parameters.p: expected an array of length 2", {}, { p: [1] }],
  ["options.parameters.k: expected a finite number", {}, { k: [1] }],
  ["bounds.lower: it may depend on parameters, but not on variables", { bounds: { lower: "k * x[0]" } }],
  [
    "bounds.upper: expected at least the other side, 1, but got 0",
    { bounds: { lower: "k", upper: "last" } },
    { last: 0 },
  ],
  ["bounds.lower: expected a finite number, but got NaN", { bounds: { lower: "sqrt(k)" } }, { k: -1 }],
  ["bounds.lower: expected an array of length 3", { x0: [0, 0, 0], bounds: { lower: "p" } }],
  ["no point of this simplex", { sets: [{ kind: "simplex" }], bounds: { upper: "k" } }, { k: 0.4 }],
])("refuses with %s", (message, problem, values = undefined) => {
  expect(() => minimize({ x0: [0, 0], parameters, ...problem }, { parameters: values })).toThrow(message);
});
