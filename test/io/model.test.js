import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { compile, evaluate, minimize } from "../../src/index.js";
import { CSV_RULES } from "../../src/io/data/csv.js";
import { LIBSVM_RULES } from "../../src/io/data/libsvm.js";
import { readModel } from "../../src/io/index.js";

const schema = JSON.parse(readFileSync("schema/model.schema.json"));
const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);

const FILES = {
  "line.csv": "t,group,w,y\n0,a,1,1\n1,a,1,3\n2,b,2,5\n3,b,4,9\n",
  "more.csv": "group,t\nb,\nb,7\n",
  "kinds.csv": "2020,kind\n1,a\n2,b\n3,c\n",
  "rows.svm": "1 2:3\n-1 1:1\n",
  "square.csv": "a,b\n2,0\n0,4\n",
};
const line = { file: "line.csv", target: "y", features: ["t"], intercept: true };
const fit = { kind: "meanLoss", loss: "squared", data: "line" };

/** Every model that a test reads must also satisfy the schema. */
function read(fields) {
  const file = { version: 1, ...fields };
  expect(isValid(file), JSON.stringify(isValid.errors)).toBe(true);
  return readModel(JSON.stringify(file), (name) => FILES[name]);
}

test("formulas, parameters and options pass through, and null is no limit", () => {
  const { problem, options } = read({
    x0: { a: 0, b: 0 },
    parameters: { goal: 3 },
    definitions: { gap: "a - goal" },
    objective: "gap^2 + (b + 5)^2",
    bounds: { lower: { a: null, b: -1 }, upper: [null, 7] },
    constraints: [{ fn: "a", lower: null, upper: 2 }, "a + b <= 9"],
    options: { tolerance: 1e-9 },
  });
  expect(options).toEqual({ tolerance: 1e-9 });
  expect(minimize(problem, options).variables).toEqual({ a: expect.closeTo(2, 8), b: -1 });
});

test("coefficients are named after the features, and `where` picks the rows", () => {
  const { problem } = read({
    data: { line },
    coefficients: "line",
    objective: { ...fit, where: { group: "b" } },
  });
  expect(minimize(problem, { tolerance: 1e-10 }).variables).toEqual({
    t: expect.closeTo(4, 6),
    intercept: expect.closeTo(-3, 6),
  });
});

test("weights, targets and per-row values are columns by name, inside sums and constraints", () => {
  const term = { ...fit, loss: "z + y * u", targets: "t", weights: "w", perRow: { u: "y" } };
  const { problem } = read({
    data: { line },
    coefficients: "line",
    x0: { extra: 5, intercept: 1 },
    objective: { kind: "sum", terms: ["extra", { kind: "scale", factor: 8, term }] },
    constraints: [{ fn: { ...fit, kind: "cvar", level: 0.75, threshold: "extra" }, upper: 1 }],
  });
  const { objective, constraintValues } = evaluate(problem);
  expect(objective).toBeCloseTo(5 + 1 + 4 + 2 * 11 + 4 * 28, 10);
  expect(constraintValues[0]).toBeCloseTo(5 + (16 - 5) + (64 - 5), 10);
});

test("softmax gets a row of coefficients for each class", () => {
  const data = { d: { file: "kinds.csv", target: "kind" } };
  const { problem } = read({
    data,
    coefficients: "d",
    objective: { kind: "meanLoss", loss: "softmax", data: "d" },
  });
  expect(Object.keys(problem.x0)).toEqual(["a:w2020", "b:w2020", "c:w2020"]);
  expect(evaluate(problem).objective).toBeCloseTo(Math.log(3), 12);
});

test("LIBSVM files are known by their name, and a matrix may come from a file", () => {
  const { problem } = read({
    data: { line: { file: "rows.svm" }, q: { file: "square.csv" } },
    coefficients: "line",
    x0: { w2: 1 },
    objective: { kind: "sum", terms: [fit, { kind: "quadratic", matrix: "q" }, { kind: "l1" }] },
    sets: [{ kind: "l2Ball", radius: 2 }],
  });
  expect(evaluate(problem).objective).toBeCloseTo((4 + 1) / 2 + 2 + 1, 12);
});

test("comments, trailing commas and UTF-16 are read", () => {
  const text = '\ufeff// a model\r\n{ "version": 1, /* start */ "x0": [1,], "objective": "x[0] /*,]*/", }';
  expect(readModel(Buffer.from(text, "utf16le")).problem).toEqual({ x0: [1], objective: "x[0] /*,]*/" });
});

test.each([
  ['{\n "version": 1\n "x0": [] }', /line 3, column 2: expected ","/],
  ['{ "version": 1, "x0": [1], "x0": [2] }', /line 1, column 28: the field "x0" is given twice/],
  ['{ "version": 1, "x0": [1,', /the file ends/],
  ['{ "version": 1, "x0": [,] }', /column 24: expected a value/],
  ['{ "data": "C:\\data" }', /single \\/],
  ["[".repeat(100_000), /nesting is deeper/],
])("bad JSON is refused with its place: %#", (text, message) =>
  expect(() => readModel(text)).toThrow(message),
);

const sound = { version: 1, data: { line }, coefficients: "line", objective: fit };

test.each([
  [{ version: undefined }, /version: the field is missing/],
  [{ version: 2 }, /version: expected 1/],
  [{ constraint: [] }, /constraint: unknown field/],
  [{ data: { line: { ...line, intercept: "yes" } } }, /data.line.intercept: expected true or false/],
  [{ objective: { ...fit, kind: "mean" } }, /objective.kind/],
  [{ objective: { loss: "squared" } }, /objective: expected a formula/],
  [{ coefficients: undefined }, /x0/],
])("the reader and the schema both refuse %j", (change, message) => {
  const text = JSON.stringify({ ...sound, ...change });
  expect(isValid(JSON.parse(text))).toBe(false);
  expect(() => compile(readModel(text, (name) => FILES[name]).problem)).toThrow(message);
});

test.each([
  [{ objective: { ...fit, data: "lines" } }, /objective.data: expected a name under "data" \("line"\)/],
  [{ objective: { ...fit, weights: "group" } }, /line 2, column 2 \("group"\)/],
  [{ data: { line: { file: "line.csv" } } }, /objective: the loss needs targets/],
  [{ data: { line: { ...line, target: "z" } } }, /line.csv: target: there is no column "z"/],
  [{ data: { line: { file: "none.csv" } } }, /"none.csv" was not supplied/],
])("names that lead nowhere are refused: %j", (change, message) => {
  expect(() => read({ ...sound, ...change })).toThrow(message);
});

test("a data set may be read like an earlier one, and may fill its gaps", () => {
  const first = { file: "line.csv", target: "y", features: ["t", "group"], categorical: ["group"] };
  const more = { file: "more.csv", like: "first" };
  const { data } = read({ data: { first: { ...first, missing: "mean" }, more }, x0: [0] });
  expect([...data.more.data.values]).toEqual([1.5, 0, 1, 7, 0, 1]);
  expect(() => read({ data: { more, first }, x0: [0] })).toThrow(/data.more.like: expected an earlier name/);
});

test("the schema has each reader's options, and accepts the example", () => {
  for (const [format, rules] of [
    ["csv", CSV_RULES],
    ["libsvm", LIBSVM_RULES],
  ]) {
    expect(Object.keys(schema.definitions[format].properties).sort()).toEqual(
      ["file", "format", ...Object.keys(rules)].sort(),
    );
  }
  expect(isValid(JSON.parse(readFileSync("examples/classifier/model.json")))).toBe(true);
});

test("coefficients of a network are its weights, by layer, input and unit, with a random start", () => {
  const { problem } = read({
    data: { line: { ...line, intercept: false } },
    coefficients: "line",
    x0: { "bias2:1": 5, "layer2:1:1": 0, "layer2:2:1": 0 },
    objective: { ...fit, hidden: [2], activation: "relu" },
  });
  const names = ["layer1:t:1", "layer1:t:2", "bias1:1", "bias1:2", "layer2:1:1", "layer2:2:1", "bias2:1"];
  expect(Object.keys(problem.x0)).toEqual(names);
  expect(new Set([0, problem.x0["layer1:t:1"], problem.x0["layer1:t:2"]]).size).toBe(3);
  expect(evaluate(problem).objective).toBeCloseTo((16 + 4 + 0 + 16) / 4, 12);
});

test("a file's faulty network is refused by its place", () => {
  const file = { version: 1, data: { line }, coefficients: "line", objective: { ...fit, hidden: [0] } };
  expect(() => readModel(JSON.stringify(file), (name) => FILES[name])).toThrow(
    /^objective\.hidden\[0\]: expected a whole number/,
  );
});
