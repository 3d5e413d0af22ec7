import { expect, test } from "vitest";
import { near, scratch } from "./scratch.js";

const { write, read, conex } = scratch();
const loss = (formula) => ({ kind: "meanLoss", loss: formula, data: "d" });
const model = (file) => ({
  version: 1,
  data: { d: { file, target: "y" } },
  coefficients: "d",
  parameters: { k: 1 },
  objective: loss("k * (z - y)^2"),
  constraints: ["u <= 100", { name: "mean", fn: loss("z"), upper: 2 }],
});
// Training has y = 2u and a mean u of 2, so the limit c gives the slope c / 2.
write("train.csv", "u,y\n1,2\n3,6\n");
write("test.csv", "y,u\n5,4\n9,6\n");
write("model.json", model("train.csv"));

test("a file's rows are judged at the answer, in the summary and the JSON", () => {
  const { stdout } = conex("solve model.json --holdout test.csv --tolerance 1e-10 -o out.json");
  expect(stdout).toMatch(/\n +training +held out\nrows of d +2 +2\nobjective +5 +5\nmean +2 +5\n$/);
  expect(JSON.parse(read("out.json")).heldOut).toEqual({
    rows: { d: 2 },
    objective: expect.closeTo((1 + 9) / 2, 6),
    constraintValues: near(1, 5),
    constraints: [1],
  });
});

test("a share is kept from the solve", () => {
  // One row of y = ±1 is left, and is fitted exactly, so the other is missed by 2.
  write("pair.csv", "u,y\n1,1\n1,-1\n");
  write("pair.json", model("pair.csv"));
  const { objective, heldOut } = JSON.parse(conex("solve pair.json --holdout 50% --json").stdout);
  expect([objective, heldOut.objective]).toEqual(near(0, 4));
});

test("a sweep has held-out values beside the training ones", () => {
  conex("solve model.json --holdout d=test.csv --sweep mean=1,3 --csv t.csv --plot-tradeoff t.svg");
  const [headings, ...rows] = read("t.csv")
    .trim()
    .split("\n")
    .map((line) => line.split(",").slice(2, 6));
  expect(headings).toEqual(["objective", "held-out objective", "mean", "held-out mean"]);
  expect(rows.flat().map(Number)).toEqual(near(11.25, 22.5, 1, 2.5, 1.25, 0.5, 3, 7.5));
  expect(read("t.svg")).toMatch(/>objective<[^]*>held out<[^]*>mean<[^]*>held out</);
  const { points } = JSON.parse(conex("solve model.json --holdout test.csv --sweep k=1,2 --json").stdout);
  expect(points.map(({ result }) => result.heldOut.objective)).toEqual(near(5, 10));
});

test.each([
  ["--holdout 1.5", /--holdout: .*above 0 and below 1/],
  ["--holdout none.csv", /none.csv: it cannot be read/],
  ["--holdout test.csv -o test.csv", /test.csv: it is one of/],
])("%s is refused", (flags, message) =>
  expect(conex(`solve model.json ${flags}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  }),
);
