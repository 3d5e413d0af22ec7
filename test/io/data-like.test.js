// New rows are read as the training rows were, and missing values are dropped or filled.
import { describe, expect, test } from "vitest";
import { splitRows } from "../../src/io/data/dataset.js";
import { readCsv, readLibsvm } from "../../src/io/index.js";
import { refusal } from "../model/compare.js";

const valuesOf = (dataset) => [...dataset.data.values];
const stored = (dataset) => JSON.parse(JSON.stringify(dataset.schema));

describe("like", () => {
  const TRAIN = "size,city,sold\n1,Bern,no\n5,Oslo,yes\n1,Rome,no\n5,Oslo,yes\n";
  const options = { target: "sold", categorical: ["city"], intercept: true };
  const train = readCsv(TRAIN, options);

  test("finds columns by name and keeps each category in its place", () => {
    const text = "note,sold,City,size\n7,yes,Oslo,2\n7,yes,Rome,3\n7,yes,Wien,4\n";
    for (const like of [train, stored(train)]) {
      const fresh = readCsv(text, { like });
      expect(fresh.features).toEqual(["size", "city=Bern", "city=Oslo", "city=Rome", "intercept"]);
      expect(valuesOf(fresh)).toEqual([2, 0, 1, 0, 1, 3, 0, 0, 1, 1, 4, 0, 0, 0, 1]);
      expect([[...fresh.targets], fresh.classes]).toEqual([
        [1, 1, 1],
        ["no", "yes"],
      ]);
      expect(fresh.notes).toEqual([expect.stringMatching(/"city|City".*unseen.*1 row: "Wien"/)]);
      expect(fresh.schema).toStrictEqual(stored(train));
    }
  });

  test("scales one row as the training rows, and needs no positive one", () => {
    const like = readCsv(TRAIN, { target: "sold", positive: "yes", standardize: true });
    const fresh = readCsv("sold,size\nno,9", { like });
    expect([valuesOf(fresh), [...fresh.targets]]).toEqual([[3], [-1]]);
  });

  test.each([
    ["city,size\nRome,2", {}],
    ["city,size,sold\nRome,2,", {}],
    ["city,size,sold\nRome,2,?", {}],
    ["city,size,sold\nRome,2,maybe", { ignore: ["sold"] }],
  ])("needs no target: %j", (text, more) => {
    const fresh = readCsv(text, { like: train, ...more });
    expect([valuesOf(fresh), fresh.targets]).toEqual([[2, 0, 0, 1, 1], undefined]);
  });

  test("goes by position where there was no header", () => {
    const like = readCsv("1,0,a\n2,1,b\n", { target: 2, categorical: [3] });
    expect(valuesOf(readCsv("7,1,b", { like }))).toEqual([7, 0, 1]);
    expect(valuesOf(readCsv("7,b", { like }))).toEqual([7, 0, 1]);
    expect(refusal(() => readCsv("7,1,b,4", { like })).message).toMatch("rows of 3 cells");
  });

  test("takes numbers for names where there was a header, and spaces in a lone column", () => {
    expect(valuesOf(readCsv("2,1\n7,8", { like: readCsv("1,2\n5,6", { header: true }) }))).toEqual([8, 7]);
    const like = readCsv("city,y\nNew York,1\nOslo,2", { target: "y", categorical: ["city"] });
    expect(valuesOf(readCsv("city\nNew York", { like }))).toEqual([1, 0]);
  });

  test("takes the decimal mark as a hint only", () => {
    const like = readCsv("a;b\n1,5;2\n");
    expect(valuesOf(readCsv("a;b\n1,125;2", { like }))).toEqual([1.125, 2]);
    expect(valuesOf(readCsv("a;b\n1.125;2.5", { like }))).toEqual([1.125, 2.5]);
    expect(valuesOf(readCsv("a,b\n1.125,2", { like }))).toEqual([1.125, 2]);
  });

  test("keeps a LIBSVM file's width, base, classes and scales", () => {
    const like = stored(readLibsvm("a 0:4\nb 2:0\n", { standardize: true, intercept: true }));
    const fresh = readLibsvm("b 1:3 3:9\n", { like });
    expect([fresh.data.columns, [...fresh.data.indices], valuesOf(fresh), [...fresh.targets]]).toEqual([
      4,
      [1, 3],
      [3, 1],
      [1],
    ]);
    expect(fresh.notes.join()).toMatch("1 value had an unseen index");
    const bare = readLibsvm("0:6\n", { like });
    expect([valuesOf(bare), bare.targets]).toEqual([[3, 1], undefined]);
  });

  const changed = (change) => ({ like: { ...stored(train), ...change } });
  test.each([
    ["town,size\nRome,1", { like: train }, /no column "city"/],
    ["city,size,sold\nRome,1,Yes", { like: train }, /line 2, column 3 .* one of "no", "yes", but got "Yes"/],
    ["city,size\nRome,NA\nRome,1", { like: train }, /line 2, column 2 .* set missing/],
    [TRAIN, { like: train, missing: "mean" }, /like holds no means/],
    [TRAIN, { like: train, standardize: true }, /^options.standardize: like settles/],
    [TRAIN, { like: train, ignore: ["size"] }, /needs the column "size"/],
    [TRAIN, { like: readLibsvm("1 1:1") }, /^like.format/],
    [TRAIN, { like: {} }, /^like.format/],
    [TRAIN, changed({ columns: undefined }), /^like.columns/],
    [TRAIN, changed({ columns: [{}] }), /^like.columns\[0\].name/],
    [TRAIN, changed({ columns: [{ name: "city", categories: ["a", "a"] }] }), /none twice/],
    [TRAIN, changed({ columns: [{ name: "size", fill: null }] }), /^like.columns\[0\].fill/],
    [TRAIN, changed({ target: { name: "sold", classes: [null] } }), /^like.target.classes/],
    [TRAIN, changed({ standardization: { means: [0], scales: [1] } }), /^like.standardization: expected 4/],
  ])("refusal %#", (text, given, message) =>
    expect(refusal(() => readCsv(text, given)).message).toMatch(message),
  );
});

describe("missing", () => {
  const TEXT = "a,kind,unused,y\n1,p,,10\nNA,q,1,20\n2,?,1,30\n9,p,1,40\n100,p,1,\n";
  const read = (missing, more) =>
    readCsv(TEXT, { target: "y", categorical: ["kind"], ignore: ["unused"], missing, ...more });

  test("drops the rows that lack a value in a column in use", () => {
    const dataset = read("drop");
    expect([valuesOf(dataset), [...dataset.targets], [...dataset.rowNumbers]]).toEqual([
      [1, 1, 9, 1],
      [10, 40],
      [1, 4],
    ]);
    expect(dataset.notes).toEqual(['Missing values left out 3 of 5 rows: 1 in "a", 1 in "kind", 1 in "y".']);
    expect([...dataset.where({ a: 9 }).rowNumbers]).toEqual([4]);
    expect([...dataset.where({ a: 9 }).column("unused")]).toEqual([1]);
    expect(refusal(() => dataset.column("unused")).message).toMatch(/^line 2, column 3/);
  });

  test.each([
    ["mean", 4],
    ["median", 2],
    [-1, -1],
  ])("fills features with %s, but never a target", (missing, fill) => {
    const dataset = read(missing);
    expect(dataset.features).toEqual(["a", "kind=?", "kind=p", "kind=q"]);
    expect(valuesOf(dataset)).toEqual([1, 0, 1, 0, fill, 0, 0, 1, 2, 1, 0, 0, 9, 0, 1, 0]);
    expect(dataset.notes.join(" ")).toMatch(
      /left out 1 of 5 rows: 1 in "y".*a category: "\?".*filled .*: 1 in "a"/,
    );
    expect(valuesOf(readCsv("kind,a\np,\np,50", { like: stored(dataset) }))).toEqual([
      fill,
      0,
      1,
      0,
      50,
      0,
      1,
      0,
    ]);
  });

  test("held-out rows have no say in fill values or scaling", () => {
    const whole = readCsv("a,y\n1,1\n1000,2\n5,3\nNA,4\n", {
      target: "y",
      missing: "mean",
      standardize: true,
    });
    const [training, heldOut] = splitRows(whole, (row) => row % 2 === 1);
    expect([valuesOf(training), valuesOf(heldOut)]).toEqual([
      [-1, 1],
      [498.5, 0],
    ]);
    expect([[...heldOut.targets], [...heldOut.rowNumbers]]).toEqual([
      [2, 4],
      [2, 4],
    ]);
    expect(training.schema.columns).toEqual([{ name: "a", fill: 3 }]);
    const sparse = readLibsvm("1 1:4\n1 1:100\n1\n", { standardize: true });
    expect(splitRows(sparse, (row) => row === 1).map(valuesOf)).toEqual([[2], [50]]);
  });

  test.each([
    ["a,b\n1,\n2,3", undefined, /the cell is empty.* set missing to "drop"/],
    ["a,b\n1,\n2,", "drop", /every row lacks a value: 2 in "b"/],
    ["a,b\n1,\n2,", "mean", /"b" has no value/],
    ["a,b\n1,\n2,3\n3,4\n4,five", 0, /line 5, column 2 .* got "five"/],
    ["a,b\n1,2", "zero", /^options.missing/],
  ])("refuses %j with %j", (text, missing, message) => {
    expect(refusal(() => readCsv(text, { missing })).message).toMatch(message);
  });
});
