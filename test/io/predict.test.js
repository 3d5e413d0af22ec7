import { describe, expect, test } from "vitest";
import { evaluate, meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { predict, readCsv, readModel, serializeResult } from "../../src/io/index.js";
import { formatCsvRow } from "../../src/io/text/write-csv.js";

const near = (values, digits = 10) => values.map((value) => expect.closeTo(value, digits));
const csv = (rows) => rows.map((row) => `${row.join(",")}\n`).join("");
const modelOf = (text, options, term, rest = { coefficients: "d" }) =>
  readModel(
    JSON.stringify({
      version: 1,
      data: { d: { file: "d.csv", ...options } },
      objective: { kind: "meanLoss", data: "d", ...term },
      ...rest,
    }),
    () => text,
  );
/** A saved result with chosen coefficients. */
const savedWith = (x, ...model) => serializeResult({ status: "solved", x }, modelOf(...model));

test("trains on three quarters of a table with categories and gaps, and predicts the rest with its columns reordered", () => {
  // rent = 2 area + 10, 20 or 40 by city. The training areas have a mean of 50, which stands in for a gap.
  const rows = [
    [20, "Bern", 50],
    [40, "Bern", 90],
    ["", "Bern", 110],
    [30, "Oslo", 80],
    [70, "Oslo", 160],
    [50, "Oslo", 120],
    [60, "Rome", 160],
    ["NA", "Rome", 140],
    [80, "Rome", 200],
    [100, "Oslo", 223],
    ["", "Rome", 136],
    [10, "Oslo", 40],
  ];
  const options = {
    target: "rent",
    categorical: ["city"],
    missing: "mean",
    standardize: true,
    intercept: true,
  };
  const model = modelOf(csv([["area", "city", "rent"], ...rows.slice(0, 9)]), options, { loss: "squared" });
  const saved = serializeResult(minimize(model.problem, { tolerance: 1e-10 }), model);

  const rest = [["area", "city", "rent"], ...rows.slice(9)];
  const { scores, metrics, notes } = predict(
    saved,
    csv(rest.map(([area, city, rent]) => [rent, city, area])),
  );
  expect([...scores]).toEqual(near([220, 140, 40], 6));
  const [rmse, mae, r2] = near([Math.sqrt(25 / 3), 7 / 3, 1 - 25 / (90 ** 2 + 3 ** 2 + 93 ** 2)], 6);
  expect(metrics).toEqual({ rows: 3, rmse, mae, r2 });
  expect(notes).toEqual([expect.stringMatching(/filled.*1 in "area"/)]);

  const unlabelled = predict(saved, csv(rest.map(([area, city]) => [city, area])));
  expect([unlabelled.scores, unlabelled.metrics]).toEqual([scores, undefined]);
});

describe("classifiers", () => {
  const TRAIN = "t,city,state\n1,Bern,ill\n2,Oslo,well\n3,Rome,ill\n";
  const options = { target: "state", positive: "ill", categorical: ["city"] };
  const saved = savedWith([1, 10, -2, -1], TRAIN, options, { loss: "logistic" });

  test("an unseen category gets a note, and moves no other", () => {
    const { scores, notes } = predict(saved, "city,t\nOslo,0\nRome,0\nWien,0\n");
    expect([...scores]).toEqual([-2, -1, 0]);
    expect(notes).toEqual([expect.stringMatching(/unseen.*"Wien"/)]);
  });

  test("a logistic model gives classes, probabilities and error rates", () => {
    const result = predict(saved, "t,city,state\n4,Oslo,ill\n1,Oslo,ill\n0,Rome,well\n0,Oslo,well\n");
    expect(result.labels).toEqual(["ill", "well", "well", "well"]);
    const p = [2, -1, -1, -2].map((z) => Math.exp(z) / (1 + Math.exp(z)));
    expect([...result.probabilities]).toEqual(near(p));
    expect(result.metrics).toEqual({
      rows: 4,
      errorRate: 0.25,
      byClass: [
        { label: "well", rows: 2, errorRate: 0 },
        { label: "ill", rows: 2, errorRate: 0.5 },
      ],
      logLoss: expect.closeTo(-Math.log(p[0] * p[1] * (1 - p[2]) * (1 - p[3])) / 4, 10),
      auc: 3.5 / 4,
    });
  });

  test.each([
    ["text", "ill", "well", {}, ["ill", "well"]],
    ["0 and 1", 0, 1, {}, [0, 1]],
    ["-1 and 1", -1, 1, {}, [-1, 1]],
    ["1 and 2, with 1 positive", 2, 1, { positive: 1 }, [2, 1]],
  ])("a hinge loss on labels of %s has classes but no probability", (_, no, yes, more, classes) => {
    const text = `t,y\n-1,${no}\n1,${yes}\n`;
    const result = predict(savedWith([1], text, { target: "y", ...more }, { loss: "hinge" }), text);
    expect(result).toMatchObject({ classes, labels: classes, metrics: { errorRate: 0 } });
    expect([result.probabilities, result.metrics.logLoss]).toEqual([undefined, undefined]);
  });

  test("several labels on a side are named together", () => {
    const text = "t,y\n1,a\n1,b\n-1,c\n-1,d\n";
    const saved = savedWith([1], text, { target: "y", positive: ["a", "b"] }, { loss: "sigmoid" });
    expect(predict(saved, text).classes).toEqual(["not a or b", "a or b"]);
  });

  test("constant targets that go against the file's codes borrow none of its labels", () => {
    const term = { loss: "logistic", where: { state: "ill" }, targets: 1 };
    const result = predict(savedWith([1], TRAIN, { target: "state", features: ["t"] }, term), TRAIN);
    expect([result.classes, result.metrics]).toEqual([[-1, 1], undefined]);
  });

  test("softmax has a score and a probability for each class, even for huge scores", () => {
    const saved = savedWith([1, 0, 2], "t,y\n1,a\n2,b\n3,c\n", { target: "y" }, { loss: "softmax" });
    const result = predict(saved, `t,y\n${Math.LN2},a\n-1000,b\n1000,c\n`);
    expect(result.labels).toEqual(["c", "b", "c"]);
    expect([...result.probabilities]).toEqual(near([2 / 7, 1 / 7, 4 / 7, 0, 1, 0, 0, 0, 1]));
    expect(result.metrics).toMatchObject({
      errorRate: 1 / 3,
      logLoss: expect.closeTo(Math.log(3.5) / 3, 10),
    });
  });

  test("rows with a blank target are scored, and left out of the error rates", () => {
    const text = "t,city,state\n4,Oslo,\n1,Oslo,ill\n0,Rome,\n";
    const filling = savedWith([1, 10, -2, -1], TRAIN, { ...options, missing: 0 }, { loss: "logistic" });
    for (const each of [saved, filling]) {
      const { scores, metrics, notes } = predict(each, text);
      expect([[...scores], metrics.rows, metrics.errorRate, notes]).toEqual([[2, -1, -1], 1, 1, []]);
    }
  });

  test("an unknown label costs only the error rates", () => {
    const { scores, metrics, notes } = predict(saved, "t,city,state\n4,Oslo,ill\n1,Oslo,dead\n");
    expect([[...scores], metrics]).toEqual([[2, -1], undefined]);
    expect(notes).toEqual([expect.stringMatching(/no error rates: line 3.*"dead"/)]);
  });

  test("a gap in a feature is refused, unless its row may be dropped, which leaves a gap in the numbers", () => {
    const text = "t,city,state\n4,Oslo,ill\n,Oslo,ill\n0,Rome,well\n";
    expect(() => predict(saved, text)).toThrow(/line 3, column 1/);
    const { rowNumbers, scores, notes } = predict(saved, text, { missing: "drop" });
    expect([[...rowNumbers], [...scores], notes.length]).toEqual([[1, 3], [2, -1], 1]);
  });
});

test.each([
  ["csv", "tanh", undefined],
  ["csv", "relu", 3],
  ["libsvm", "tanh", 3],
  ["libsvm", undefined, 3],
])("scores from %s, through %s units, with %s classes, are the solver's", (format, activation, classes) => {
  const text = format === "csv" ? "a,b,y\n1,2,0\n-3,1,1\n0.5,0,2\n" : "0 1:1 2:2\n1 1:-3 2:1\n2 2:0.5\n";
  const x = Array.from({ length: 40 }, (_, j) => Math.sin(j * j));
  const term = { loss: "z", classes, offset: 2, ...(activation && { hidden: [3, 2], activation }) };
  const options = { format, standardize: true, ...(format === "csv" && { target: "y" }) };
  const { scores, probabilities } = predict(savedWith(x, text, options, term, { x0: x }), text);
  for (const row of [0, 1, 2]) {
    const where = { [format === "csv" ? "y" : "label"]: row };
    const { objective } = evaluate(modelOf(text, options, { ...term, where }, { x0: x }).problem);
    expect(classes ? Math.log(probabilities[4 * row]) : scores[row]).toBeCloseTo(objective, 10);
  }
});

describe("regression", () => {
  const TEXT = "t,u,y\n1,5,2\n2,9,4\n";
  const options = { target: "y", features: ["t"] };

  test("a term's own column of targets is the one that is compared", () => {
    const saved = savedWith([5], TEXT, options, { loss: "huber", targets: "u" });
    expect(predict(saved, TEXT).metrics.mae).toBe(0.5);
  });

  test("a formula's score has no known errors", () => {
    const result = predict(savedWith([2], TEXT, options, { loss: "exp(z) - y * z" }), TEXT);
    expect([[...result.scores], result.metrics]).toEqual([[2, 4], undefined]);
  });

  test("each run of weights is a predictor", () => {
    const fn = { kind: "meanLoss", data: "d", loss: "squared", offset: 1 };
    const saved = savedWith(
      [2, 3],
      TEXT,
      options,
      { loss: "squared" },
      { x0: [0, 0], constraints: [{ fn }] },
    );
    expect(predict(saved, TEXT).notes).toEqual([expect.stringMatching(/2 for "d" from x\[1\]/)]);
    expect([...predict(saved, TEXT, { predictor: 2 }).scores]).toEqual([3, 6]);
    expect(() => predict(saved, TEXT, { predictor: 3 })).toThrow(/from 1 to 2, but got 3/);
  });

  test("a file with no header may lack its target", () => {
    const saved = savedWith([1, 10], "1,2,3\n4,5,6\n", { target: 1, header: false }, { loss: "squared" });
    expect([...predict(saved, "7,8\n1,1\n").scores]).toEqual([87, 11]);
    expect(predict(saved, "86,7,8\n,1,1\n").metrics).toMatchObject({ rows: 1, mae: 1 });
  });

  test("readCsv and minimize serve as well as a model file, but not with targets or features of one's own", () => {
    const data = readCsv(TEXT, options);
    const fitTo = (targets, rows = data) => {
      const objective = sum(meanLoss({ data: rows.data, targets, loss: "squared" }), squaredL2(1e-12));
      const problem = { x0: [0], objective };
      return JSON.parse(serializeResult(minimize(problem, { tolerance: 1e-10 }), { problem, data }));
    };
    const some = data.where({ u: 9 });
    for (const saved of [fitTo(data.targets), fitTo(some.targets, some)])
      expect(predict(saved, "y,t\n7,3\n").metrics.mae).toBeCloseTo(1, 6);
    expect(predict(fitTo(data.targets.map(Math.log)), TEXT).metrics).toBeUndefined();
    const squared = { data: { ...data.data, values: data.data.values.map((t) => t * t) } };
    expect(() => predict(fitTo(data.targets, squared), TEXT)).toThrow(/no meanLoss or cvar term was fitted/);
  });
});

describe("a saved result", () => {
  const TEXT = "t,y\n1,a\n2,b\n";
  const text = savedWith([1], TEXT, { target: "y" }, { loss: "logistic" });

  test.each([
    [(s) => (s.version = 3), /version: it is 3.*newer conex/],
    [(s) => (s.sweep = "price"), /it holds a sweep/],
    [(s) => delete s.version, /version: expected 1 or 2/],
    [(s) => (s.x = [null]), /x: expected the numbers/],
    [(s) => (s.x = []), /x: expected at least 1/],
    [(s) => delete s.data, /not fitted to a data set/],
    [(s) => delete s.data.d.schema, /data.d.schema: expected/],
    [(s) => (s.predictors = []), /no meanLoss or cvar term/],
    [(s) => (s.predictors[0].data = "constructor"), /predictors\[0\].data: expected a name/],
    [(s) => (s.predictors[0].kind = "probit"), /kind: expected one of/],
    [(s) => delete s.predictors[0].classes, /classes: expected/],
    [(s) => s.predictors[0].classes.push("c"), /expected 2 labels/],
    [
      (s) => Object.assign(s.predictors[0], { hidden: [1e9], activation: "tanh" }),
      /length: expected 3000000001/,
    ],
    [(s) => s.data.d.schema.columns.push({ name: "u" }), /length: expected 2/],
  ])("that is damaged is refused: %s", (damage, message) => {
    const saved = JSON.parse(text);
    damage(saved);
    expect(() => predict(JSON.stringify(saved), TEXT)).toThrow(message);
  });

  test("that is cut anywhere is refused", () => {
    for (let end = 0; end < text.length - 1; end++)
      expect(() => predict(text.slice(0, end), TEXT)).toThrow(expect.objectContaining({ field: "saved" }));
  });

  test("that was not solved gets a note", () => {
    const { notes } = predict({ ...JSON.parse(text), status: "time-limit" }, TEXT);
    expect(notes).toEqual([expect.stringContaining("time-limit")]);
  });

  test("of version 1 matches categories that are numbers by value, as its release did", () => {
    const variables = { "code=7": 1, "code=12": 2 };
    const data = { d: { rows: 2, features: Object.keys(variables) } };
    const { scores } = predict({ version: 1, x: [1, 2], variables, data }, "code\n012\n007\n");
    expect([...scores]).toEqual([2, 1]);
  });
});

test("text stays text in CSV", () => {
  expect(formatCsvRow([-1.5, "=1+1", "+a", "-a", " @a", 'a,"b"', "a;=b", "a\n\x1b[2J", "é"])).toBe(
    `-1.5,'=1+1,'+a,'-a,' @a,"a,""b""","a;=b",a\\n\\u001b[2J,é\n`,
  );
});
