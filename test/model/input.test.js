import { describe, expect, test } from "vitest";
import {
  compile,
  cvar,
  groupL2,
  l1,
  linear,
  mcp,
  meanLoss,
  minimize,
  quadratic,
  scad,
  scale,
  sum,
} from "../../src/index.js";
import { refusal, toFlat, toSparse } from "./compare.js";
import { expectClose, times } from "./naive.js";

const good = { x0: [1, 2], objective: "(x[0] - 3)^2 + x[1]^2" };
const data = [
  [1, 2],
  [3, 4],
];
const loss = (fields) => ({ objective: meanLoss({ data, loss: "squared", ...fields }) });
const csr = (fields) => loss({ data: { ...toSparse(data), ...fields } });
const only = (constraint) => ({ constraints: [constraint] });
const block = (fields) => only({ count: 2, values() {}, upper: 0, ...fields });
const own = { value: () => 0, prox: (v, _, out) => out.set(v) };

test.each(
  [
    ["x0[1]", "NaN", { x0: [1, NaN] }],
    ["x0[0]", '"1"', { x0: ["1", 2] }],
    ["x0.a", "Infinity", { x0: { a: Infinity } }],
    ["x0", "length 0", { x0: [] }],
    ["x0", "undefined", { x0: undefined }],
    ["problem.constraint", 'Did you mean "constraints"?', { constraint: [] }],
    ["bounds.lower[1]", "at most the upper bound, 1", { bounds: { lower: [0, 2], upper: 1 } }],
    ["bounds.upper", "length 2, but got an array of length 3", { bounds: { upper: [1, 2, 3] } }],
    ["bounds.lower", "NaN", { bounds: { lower: NaN } }],
    ["bounds.lower.c", "no variable of this name", { x0: { a: 1, b: 2 }, bounds: { lower: { c: 0 } } }],
    ["objective", "null", { objective: null }],
    ["objective", "return a number, but got undefined", { objective: () => {} }],
    ["objective", "promise", { objective: async () => 1 }],
    ["objective", "2 numbers", { objective: { value: () => 1, gradient: () => [1] } }],
    ["objective", "return numbers", { objective: { value: () => 1, gradient: () => [1, "2"] } }],
    ["objective.grad", 'Did you mean "gradient"?', { objective: { value: () => 1, grad() {} } }],
    ["objective.kind", '"l3"', { objective: { kind: "l3" } }],
    ["objective.terms[1].factor", "NaN", { objective: sum(1, scale(NaN, 1)) }],
    ["objective.term.factor", "not finite", { objective: scale(1e200, scale(1e200, 1)) }],
    ["constraints", "an array", { constraints: "x[0] <= 1" }],
    ["constraints[0]", "a function", only(() => 1)],
    ["constraints[0]", "no limit", only({ fn: () => 1 })],
    ["constraints[0].lower", "at most the upper limit, 1", only({ fn: "x[0]", lower: 2, upper: 1 })],
    ["constraints[0].upper", "NaN", only({ fn: "x[0]", upper: NaN })],
    ["constraints[0].lower[1]", "at most the upper limit", block({ lower: [0, 1] })],
    ["constraints[0].upper", "length 2", block({ upper: [1] })],
    ["constraints[0].count", "from 1 to", block({ count: 1e9 })],
    ["constraints[0].jacobian", "a function", block({ jacobian: [] })],
    [
      "constraints[0].sparsity.indices[0]",
      "in row 1",
      block({ jacobian() {}, sparsity: { rowStarts: [0, 0, 1], indices: [2] } }),
    ],
    ["objective", "covers 3 variables", { objective: linear([1, 2, 3]) }],
    [
      "objective.coefficients.indices[0]",
      "from 0 to 1",
      { objective: linear({ indices: [2], values: [1] }) },
    ],
    ["objective.matrix.columns", "as many as the rows", { objective: quadratic([[1, 2]]) }],
    ["objective.weights[1]", "-1", { objective: l1([1, -1]) }],
    ["objective.lambda", "above 0", { objective: mcp({ lambda: 0 }) }],
    ["objective.gamma", "above 1", { objective: scad({ lambda: 1, gamma: 1 }) }],
    ["objective.data[1]", "a row of 2 numbers", loss({ data: [[1, 2], [3]] })],
    ["objective.data[0]", "a row of numbers", loss({ data: [] })],
    ["objective.data.values", "length 4", loss({ data: { rows: 2, columns: 2, values: [1] } })],
    ["objective.data.rowStarts", "length 3", csr({ rowStarts: [0, 4] })],
    ["objective.data.rowStarts[0]", "expected 0", csr({ rowStarts: [1, 2, 4] })],
    ["objective.data.rowStarts[1]", "the end of row 0", csr({ rowStarts: [0, 5, 4] })],
    ["objective.data.rowStarts[2]", "the length of indices", csr({ rowStarts: [0, 2, 3] })],
    ["objective.data.indices[3]", "in row 1, but got 2", csr({ indices: [0, 1, 0, 2] })],
    ["objective.data.indices[0]", "in row 0, but got 0.5", csr({ indices: [0.5, 1, 0, 1] })],
    ["objective.data.values", "like indices", csr({ values: [1, 2, 3] })],
    ["objective", "covers 2 variables from offset 1", loss({ offset: 1 })],
    ["objective.loss", 'Did you mean "logistic"?', loss({ loss: "logistc" })],
    ["objective.loss", '"y" is unknown', loss({ loss: "(z - y)^2" })],
    ["objective.targets", "length 2", loss({ targets: [1] })],
    ["objective.targets[1]", "NaN", loss({ targets: [1, NaN] })],
    ["objective.targets[1]", "a label", loss({ loss: "logistic", targets: [1, 2] })],
    ["objective.targets[0]", "from 0 to 1", loss({ data: [[1]], loss: "softmax", classes: 2, targets: [2] })],
    ["objective.classes", "undefined", loss({ loss: "softmax" })],
    ["objective.weights", "a positive, finite total", loss({ weights: [0, 0] })],
    ["objective.perRow.z", "has this name already", loss({ perRow: { z: [1, 2] } })],
    ["objective.batchSize", "but got 0", loss({ batchSize: 0 })],
    ["objective.level", "below 1", { objective: cvar({ data, loss: "z", level: 1, threshold: 0 }) }],
    [
      "objective.threshold",
      "from 0 to 1",
      { objective: cvar({ data, loss: "z", level: 0.5, threshold: 2 }) },
    ],
    ["objective.term", "a positive weight", { objective: scale(-1, l1()) }],
    ["constraints[0].fn", "an upper limit alone", only({ fn: l1(), lower: 1 })],
    ["objective.groups[1]", "overlapping", { objective: groupL2([[0, 1], [1]]) }],
    ["objective.groups[0]", "variable 1 twice", { objective: groupL2([[1, 1]]) }],
    [
      "objective.groups[0]",
      "a simplex or a ball",
      { objective: groupL2([[0]]), sets: [{ kind: "simplex" }] },
    ],
    [
      "sets[1]",
      "overlaps sets[0]",
      { sets: [{ kind: "simplex" }, { kind: "l2Ball", radius: 1, offset: 1 }] },
    ],
    ["sets[0]", "no point of this simplex", { sets: [{ kind: "simplex" }], bounds: { upper: 0.4 } }],
    ["sets[0].radius", "undefined", { sets: [{ kind: "l1Ball" }] }],
    ["objective", "together with bounds", { objective: own, bounds: { lower: 0 } }],
    ["constraints[0].fn", "of the objective", only({ fn: own, upper: 1 })],
    ["options.tolerence", 'Did you mean "tolerance"?', {}, { tolerence: 1 }],
    ["options.tolerance", "-1", {}, { tolerance: -1 }],
    ["options.method", '"newton"', {}, { method: "newton" }],
    ["options.warmStart.x", "length 2", {}, { warmStart: { x: [1] } }],
  ].map(([field, reason, change, options]) => ({ field, reason, change, options })),
)("$field is refused: $reason", ({ field, reason, change, options }) => {
  const error = refusal(() => minimize({ ...good, ...change }, options));
  expect(error.field).toBe(field);
  expect(error.message).toContain(reason);
});

describe.each([NaN, -Infinity, 1e200])("%d in a matrix is refused with its row and column", (bad) => {
  const rows = times(131, (i) => times(131, (j) => (i === 129 && j === 4 ? bad : (i + j) % 3)));
  test.each([
    ["rows", rows],
    ["a plain array", { ...toFlat(rows), values: rows.flat() }],
    ["a Float64Array", toFlat(rows)],
    ["a Float32Array", { ...toFlat(rows), values: Float32Array.from(rows.flat()) }],
    ["CSR", toSparse(rows)],
  ])("as %s", (_, matrix) => {
    // A quadratic form squares no entry, so a huge one need not be refused.
    const terms = [
      meanLoss({ data: matrix, loss: "squared" }),
      ...(bad === 1e200 ? [] : [quadratic(matrix)]),
    ];
    for (const objective of terms) {
      expect(refusal(() => minimize({ x0: new Float64Array(131), objective })).message).toContain(
        "row 129, column 4",
      );
    }
    expect(minimize(good).status).toBe("solved");
  });
});

test("the caller's arrays are never changed, even by callbacks that write to x", () => {
  const f64 = (...values) => new Float64Array(values);
  const unsorted = {
    rows: 2,
    columns: 2,
    rowStarts: Int32Array.of(0, 2, 3),
    indices: Int32Array.of(1, 0, 1),
    values: f64(1, 2, 3),
  };
  const given = {
    x0: f64(9, -9, 3, 3),
    bounds: { lower: f64(-1, -1, -1, -1), upper: f64(5, 5, 5, 5) },
    sets: [{ kind: "simplex", length: 2 }],
    objective: scale(
      2,
      sum(
        meanLoss({ data: unsorted, loss: "logistic", targets: f64(0, 1), weights: f64(1, 3) }),
        quadratic(
          toFlat([
            [4, 1],
            [0, 4],
          ]),
          { offset: 2 },
        ),
        linear(f64(1, 2)),
        l1(f64(1, 2)),
        groupL2([Int32Array.of(3, 2)], f64(2)),
      ),
    ),
  };
  const warmStart = { x: f64(7, 7, 7, 7), multipliers: f64(1) };
  const before = structuredClone([given, warmStart]);
  const problem = { ...given, constraints: [{ fn: (x) => x[2] + x.fill(0)[0], lower: 1 }] };
  for (const options of [{}, { warmStart, method: "conex" }])
    expectClose(minimize(problem, options).x[2], 1, 1e-5);
  expect([given, warmStart]).toEqual(before);
});

describe.each(["metric", "conex", "csa"])(
  "with %s, a callback's exception reaches the caller unchanged",
  (method) => {
    const value = (x) => (x[0] - 3) ** 4 + x[1] ** 2;
    const gradient = (x, out) => out.set([4 * (x[0] - 3) ** 3, 2 * x[1]]);
    test.each([
      ["a value", (trip) => [{ objective: trip(value) }]],
      ["a gradient", (trip) => [{ objective: { value, gradient: trip(gradient) } }]],
      ["a block", (trip) => [block({ values: trip(() => {}) })]],
      ["onIteration", (trip) => [{ objective: value }, { onIteration: trip(() => {}) }]],
    ])("from %s, and the next solve works", (_, make) => {
      for (const thrown of [new RangeError("mine"), "text"]) {
        let calls = 0;
        const [change, options] = make((f) => (...args) => {
          if (++calls === 2) throw thrown;
          return f(...args);
        });
        let caught;
        try {
          minimize({ ...good, ...change }, { method, ...options });
        } catch (error) {
          caught = error;
        }
        expect(caught).toBe(thrown);
        expectClose(minimize(good).x, [3, 0], 1e-6);
      }
    });
  },
);

test("a Float64Array of starts or bounds is checked entry by entry, and copied", () => {
  const numbers = (last) => new Float64Array([0, last]);
  const refusalOf = (fields) => () => compile({ x0: [0, 0], objective: "x[0] * x[1]", ...fields });
  for (const bad of [NaN, Infinity, -Infinity]) expect(refusalOf({ x0: numbers(bad) })).toThrow("x0[1]");
  expect(refusalOf({ bounds: { lower: numbers(Infinity) } })).toThrow("bounds.lower[1]");
  expect(refusalOf({ bounds: { upper: numbers(NaN) } })).toThrow("bounds.upper[1]");
  expect(refusalOf({ bounds: { upper: new Float64Array(3) } })).toThrow("length 2");
  const lower = numbers(-Infinity);
  const compiled = compile({ x0: [1, 1], objective: "(x[0] + 1)^2 + (x[1] + 1)^2", bounds: { lower } });
  lower.fill(5);
  expect(minimize(compiled).objective).toBeCloseTo(1, 6);
});
