// A model of a LIBSVM file that is nearly all empty columns.
import { expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { readLibsvm, readModel } from "../../src/io/index.js";
import { refusal } from "../model/compare.js";
import { expectClose } from "../model/naive.js";

const LOSS = { kind: "meanLoss", loss: "squared", data: "d" };
const read = (options, fields) =>
  readModel(
    JSON.stringify({
      version: 1,
      data: { d: { file: "d.svm", ...options } },
      coefficients: "d",
      objective: LOSS,
      ...fields,
    }),
    () => "1 1:1\n6 900:2\n",
  );

test("has coefficients only for the columns with an entry or a mention", () => {
  const { problem, notes } = read({ columns: 2 ** 26 }, { constraints: ["w70 == w1 + 1"] });
  const { variables } = minimize(problem);
  expect(Object.keys(variables)).toEqual(["w1", "w70", "w900"]);
  expectClose(Object.values(variables), [1, 2, 3], 1e-4);
  expect(notes.join()).toMatch("with no entry were left out");
});

test("reads new rows into the same few columns", () => {
  const { problem, data } = read({ columns: 2 ** 22, intercept: true, standardize: true });
  expect(Object.keys(problem.x0)).toEqual(["w1", "w900", "w4194305"]);
  const like = JSON.parse(JSON.stringify(data.d.schema));
  const fresh = readLibsvm("0 1:2 5:7 900:3\n", { like });
  expect([[...fresh.data.indices], [...fresh.data.values]]).toEqual([
    [0, 1, 2],
    [4, 3, 1],
  ]);
  expect(fresh.notes.join()).toMatch("1 value had an unseen index");
  expect(refusal(() => readLibsvm("0 1:2", { like: { ...like, kept: [5, 1] } })).message).toMatch(
    /^like.kept/,
  );
});

test("keeps every column of an ordinary file", () => {
  expect(Object.keys(read({}).problem.x0)).toHaveLength(900);
});

test.each([
  { bounds: { lower: 1 } },
  { sets: [{ kind: "simplex" }] },
  { constraints: ["x[5] >= 1"] },
  { objective: { kind: "sum", terms: [LOSS, { kind: "l1", length: 5 }] } },
  { objective: { kind: "sum", terms: [LOSS, { kind: "squaredL2", center: 1 }] } },
])("is refused where the empty columns would count: %j", (fields) => {
  expect(refusal(() => read({ columns: 2 ** 26, standardize: true }, fields)).message).toMatch(
    "too many to name",
  );
});
