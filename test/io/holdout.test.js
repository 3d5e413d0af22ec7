import { expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { holdOut, readModel } from "../../src/io/index.js";

const ROWS = Array.from({ length: 40 }, (_, i) => ({
  t: i * i,
  w: 1 + (i % 3),
  cost: i / 10,
  y: i % 5 === 0 ? "ill" : "well",
}));
const csv = (rows, names = ["t", "w", "cost", "y"]) =>
  [names, ...rows.map((row) => names.map((name) => row[name]))].join("\n");
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

const data = { file: "d.csv", target: "y", positive: "ill", features: ["t"], standardize: true };
const loss = { kind: "meanLoss", data: "d" };
const read = (changes) =>
  readModel(
    JSON.stringify({
      version: 1,
      data: { d: data },
      coefficients: "d",
      parameters: { price: 1 },
      objective: { kind: "scale", factor: 2, term: { ...loss, loss: "squared", weights: "w" } },
      constraints: [
        { fn: { ...loss, loss: "price * c * z", perRow: { c: "cost" }, where: { y: "ill" } }, upper: 1 },
      ],
      ...changes,
    }),
    () => csv(ROWS),
  );

/** The model's functions on some rows at x = 3 and a price of 5, with the scaling of the training rows. */
function expectValues({ problem }, rows, training) {
  const center = mean(training.map(({ t }) => t));
  const z = ({ t }) => (3 * (t - center)) / Math.sqrt(mean(training.map(({ t }) => (t - center) ** 2)));
  const squares = rows.map((row) => row.w * (z(row) - (row.y === "ill" ? 1 : -1)) ** 2);
  const { objective, constraintValues } = evaluate(problem, [3], { parameters: { price: 5 } });
  expect(objective).toBeCloseTo((2 * mean(squares)) / mean(rows.map(({ w }) => w)), 10);
  const ill = rows.filter(({ y }) => y === "ill");
  expect(constraintValues[0]).toBeCloseTo(mean(ill.map((row) => 5 * row.cost * z(row))), 10);
}

const rowsOf = (model) => Array.from(model.data.d.rowNumbers, (row) => ROWS[row - 1]);

test("a share is taken of each class, and has no say in the scaling", () => {
  const { training, heldOut } = holdOut(read(), 0.25);
  const [kept, held] = [training, heldOut].map(rowsOf);
  expect([kept.length, held.length, new Set([...kept, ...held]).size]).toEqual([30, 10, 40]);
  expect(held.filter(({ y }) => y === "ill")).toHaveLength(2);
  expectValues(training, kept, kept);
  expectValues(heldOut, held, kept);
});

test("the seed, or else the model's, fixes the rows", () => {
  const pick = (seed, options) => rowsOf(holdOut(read({ options }), 0.25, { seed }).heldOut);
  expect(pick(1)).toEqual(pick(undefined, { seed: 1 }));
  expect(pick(1)).not.toEqual(pick(2));
});

test("another file is read like the first, whatever the order of its columns", () => {
  const others = ROWS.slice(0, 11).map((row) => ({ ...row, t: row.t + 7 }));
  const { training, heldOut } = holdOut(read(), csv(others, ["y", "cost", "t", "w"]));
  expectValues(training, ROWS, ROWS);
  expectValues(heldOut, others, ROWS);
});

test("held-out values are not sampled", () => {
  const { training, heldOut } = holdOut(read({ objective: { ...loss, loss: "hinge", batchSize: 2 } }), 0.5);
  expect([training, heldOut].map(({ problem }) => problem.objective.batchSize)).toEqual([2, undefined]);
});

const two = { data: { d: data, e: data }, objective: { ...loss, data: "e", loss: "squared" } };
const alike = { ...two, data: { d: data, e: { file: "e.csv", like: "d" } } };

test("a share is taken of every data set, or of the one that is named", () => {
  expect(Object.keys(holdOut(read(two), 0.5).heldOut.data)).toEqual(["e", "d"]);
  const { training } = holdOut(read(two), 0.5, { data: "e" });
  expect([training.data.d.data.rows, training.data.e.data.rows]).toEqual([40, 20]);
});

test.each([
  [{}, 1, /above 0 and below 1, but got 1/],
  [{}, 0.001, /0 of 40 are held out/],
  [{}, 0.05, /held-out rows: constraints\[0\].fn: where: no row/],
  [{}, "t,w,cost\n1,1,1\n", /need values in the column "y"/],
  [{}, "t,cost,y\n1,1,ill\n", /held-out rows: objective.term.*no column "w"/],
  [{ objective: "t^2", constraints: [] }, 0.5, /has no rows/],
  [{ objective: { ...loss, loss: "squared", weights: ROWS.map(() => 1) } }, 0.5, /cannot follow the rows/],
  [two, csv(ROWS), /"e", "d". Name the one/],
  [alike, 0.5, /"e" is read like "d"/],
])("refusal %#", (changes, rows, message) => {
  expect(() => holdOut(read(changes), rows)).toThrow(message);
});
