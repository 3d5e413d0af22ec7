import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/index.js";
import { readCsv, readLibsvm } from "../../src/io/index.js";

const CLEAN = "größe,weight,kind\n1.5,-2,cat\n1250.25,4,dog\n3,0.125,cat\n";
const VALUES = [1.5, -2, 1250.25, 4, 3, 0.125];
const valuesOf = (dataset) => [...dataset.data.values];
const utf16 = (text) => Buffer.from(text, "utf16le");
const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const [HEAD, ...BODY] = CLEAN.trim().split("\n");

describe("a CSV file reads the same", () => {
  test.each(
    Object.entries({
      "as text": CLEAN,
      "as an ArrayBuffer": new TextEncoder().encode(CLEAN).buffer,
      "with a byte-order mark": Buffer.from(`\ufeff${CLEAN}`),
      "in UTF-16": utf16(`\ufeff${CLEAN}`),
      "in big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
      "in UTF-16 with no mark": utf16(CLEAN),
      "in Windows-1252": Buffer.from(CLEAN, "latin1"),
      "with decomposed accents": CLEAN.normalize("NFD"),
      gzipped: gzipSync(CLEAN),
      "gzipped in two parts": Buffer.concat([gzipSync(CLEAN.slice(0, 20)), gzipSync(CLEAN.slice(20))]),
      "with CRLF": CLEAN.replaceAll("\n", "\r\n"),
      "with CR": CLEAN.replaceAll("\n", "\r"),
      "with no last line end": CLEAN.trim(),
      "with semicolons and decimal commas": european,
      "with Excel's hint": `sep=;\n${european}`,
      "with points between thousands": european.replace("1250", "1.250"),
      "with commas between thousands": CLEAN.replace("1250.25", '"1,250.25"'),
      "with spaces between thousands": european.replace("1250", "1\u00a0250"),
      "with quoted decimal commas": CLEAN.replace(/(\d+)\.(\d+)/g, '"$1,$2"'),
      "with tabs": CLEAN.replaceAll(",", "\t"),
      "aligned with spaces": CLEAN.replaceAll(",", "   ").replaceAll("\n", " \n  "),
      "with padded quotes": CLEAN.replace(/,(\w+)\n/g, ', "$1"\n'),
      "with a true minus sign": CLEAN.replace("-", "−"),
      "with a title": `Animals\nExported,2024\n\n${CLEAN}`,
      "with a padded title": `Animals,,\n,,\n${CLEAN}`,
      "with a title of as many cells": `Cats, dogs, others\n${CLEAN}`,
      "with blank rows": CLEAN.replaceAll("\n", "\n\n,,\n"),
      "with comments": `# a, b, c\n${HEAD}\n# checked, once, twice\n${BODY.join("\n")}`,
      "with many comments": `${"# note\n#\n\n".repeat(200)}${CLEAN}`,
      "with NumPy's header": `# ${CLEAN}`,
      "with a footnote": `${CLEAN}\nSource: a farm\n`,
      "with trailing delimiters": CLEAN.replaceAll("\n", ",\n"),
      "with pandas' index": [`,${HEAD}`, ...BODY.map((row, i) => `${i},${row}`)].join("\n"),
      "with a column of remarks": [
        `${HEAD},remarks`,
        ...BODY.map((row, i) => `${row},${i ? "" : "seen"}`),
      ].join("\n"),
      "with its header repeated": [HEAD, BODY[0], HEAD, BODY[1], BODY[2]].join("\n"),
    }),
  )("%s", (_, source) => {
    const dataset = readCsv(source, { target: "kind" });
    expect(valuesOf(dataset)).toEqual(VALUES);
    expect(dataset).toMatchObject({ features: ["größe", "weight"], classes: ["cat", "dog"] });
    expect([...dataset.targets]).toEqual([0, 1, 0]);
  });

  test("whatever its numbers, delimiter and decimal mark", () => {
    const row = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 3, maxLength: 3 });
    const dialect = fc.constantFrom([",", "."], [";", ","], [";", "."], ["\t", ","], ["|", "."]);
    fc.assert(
      fc.property(fc.array(row, { minLength: 1 }), dialect, (given, [delimiter, mark]) => {
        const rows = [...given, [0.5, 0.5, 0.5]];
        const text = [["a", "b", "c"], ...rows]
          .map((cells) => cells.join(delimiter).replaceAll(".", mark))
          .join("\n");
        expect(valuesOf(readCsv(text))).toEqual(rows.flat().map((value) => value + 0));
      }),
      { seed: 1 },
    );
  });
});

describe("readCsv", () => {
  test("takes columns by name or position, and makes categories and an intercept", () => {
    const dataset = readCsv(CLEAN, { features: ["Kind", 2], categorical: ["kind"], intercept: true });
    expect(dataset.features).toEqual(["kind=cat", "kind=dog", "weight", "intercept"]);
    expect(valuesOf(dataset)).toEqual([1, 0, -2, 1, 0, 1, 4, 1, 1, 0, 0.125, 1]);
  });

  test("keeps the first row of a file with no header", () => {
    const dataset = readCsv(BODY.join("\n"), { target: 3, positive: "dog" });
    expect(valuesOf(dataset)).toEqual(VALUES);
    expect([...dataset.targets]).toEqual([-1, 1, -1]);
    expect(dataset.notes.join()).toMatch(/no header/);
  });

  test("takes numbers for a header if a column is asked for by one", () => {
    expect(readCsv("name,2020,2021\nx,1,2", { target: "2021" }).features).toEqual(["2020"]);
  });

  test("says what it left out", () => {
    expect(readCsv(`Title\n${CLEAN}`).notes.join(" ")).toMatch(/header is on line 2.*left out: "kind"/);
  });

  test("numbers classes in the order given, or in ascending order", () => {
    expect([...readCsv(CLEAN, { target: "kind", classes: ["dog", "cat"] }).targets]).toEqual([1, 0, 1]);
    expect([...readCsv("a,y\n0,10\n0,9\n0,+10.0", { target: "y", classes: true }).targets]).toEqual([
      1, 0, 1,
    ]);
  });

  test("standardises, and applies the same scaling to other data", () => {
    const train = readCsv("a,b\n1,0.1\n5,0.1\n", { standardize: true, intercept: true });
    expect(valuesOf(train)).toEqual([-1, 0, 1, 1, 0, 1]);
    expect([...train.column("a")]).toEqual([1, 5]);
    expect(valuesOf(readCsv("a,b\n9,0.1", { standardize: train.standardization }))).toEqual([3, 0]);
  });

  test("selects rows", () => {
    const cats = readCsv(CLEAN, { target: "weight" }).where({ kind: "cat" });
    expect([valuesOf(cats), [...cats.targets]]).toEqual([
      [1.5, 3],
      [-2, 0.125],
    ]);
    expect([...cats.where({ größe: [3, 1250.25] }).column("weight")]).toEqual([0.125]);
    expect(() => cats.where({ kind: "cow" })).toThrow(/no row has "cow". There are "cat", "dog"/);
  });

  test("settles 1.234 by the option, or by the other cells", () => {
    expect(valuesOf(readCsv("a;b\n1.234;2", { decimal: "," }))).toEqual([1234, 2]);
    expect(valuesOf(readCsv("a;b\n1.234;2", { decimal: "." }))).toEqual([1.234, 2]);
    expect(valuesOf(readCsv("a;b\n1.234;2,5"))).toEqual([1234, 2.5]);
  });

  const packed = gzipSync(CLEAN);
  const damaged = (at) => packed.map((byte, i) => (i === packed.length - at ? byte ^ 0x40 : byte));
  test.each([
    ["a,b\n1,\n2,3", {}, /line 2, column 2 \("b"\): the cell is empty/],
    ["a,b\n\n1,2\nNA,3", {}, /line 4, column 1 \("a"\): "NA" marks a missing/],
    ["a,b\n1,2\n#N/A,3", {}, /line 3, column 1 .* missing/],
    ['a,b\n"x\ny",2\nz,0x10', {}, /line 4, column 2 .* got "0x10"/],
    ["a,b\n$1,2\n$2,3", {}, /line 2, column 1 .* got "\$1"/],
    ["a,b\n1,2\n3", {}, /line 3, column 2: expected 2 cells, but got 1/],
    ["a,b\n1,2\n1,2\n3,4,5", {}, /line 4, column 3: expected 2 cells, but got 3/],
    ["a,b\n1,2\n3,4,5\n3,4,5\n3,4,5", {}, /line 1|line 2/],
    ["a,b,c\n1,2\n3,4\n5,6", {}, /line 2, column 3/],
    ['a,b\n1,"2', {}, /line 2: a quote is not closed/],
    ["a;b\n1.234;2", {}, /line 2, column 1 .* Set decimal/],
    ["a;b\n1.5;2\n2,5;2", {}, /line 3, column 1 .* decimal mark/],
    ["x\n1,5\n2,5", {}, /line 1: .* set delimiter/],
    ["0,1,2\n5,6,7", {}, /line 1: it may be a header or data/],
    ["name,2020,2021\nx,1,2", {}, /line 1: it may be a header or data/],
    ["a,b\n1,2\n#N/A,#N/A", {}, /line 3, column 1 .* missing/],
    ["x,kind\n1,a\n2,b\n3,a", { target: "b" }, /no column "b"/],
    ["1.2x,2\n5,6", {}, /line 1: it may be a header or data/],
    ["n,a\nx,1\ny,2\nTotal,3", {}, /line 4, column 1: .* totals/],
    ["a,y\n1,0\n1,l", { target: "y" }, /line 3, column 2 .* got "l"/],
    ["a,y\n1,cat\n1,", { target: "y", positive: "cat" }, /line 3, column 2 .* empty/],
    ["a,y\n1,cat\n1,Cat", { target: "y" }, /line 3, column 2 .* one label/],
    ["a,a,b\n1,2,3", { target: "a" }, /2 columns are named "a"/],
    [CLEAN, { target: "knd" }, /no column "knd". There are "größe"/],
    [CLEAN, { standardise: true }, /options.standardise: unknown field/],
    ["a,b\n1,\x1b[2J\x9b", {}, /\\u001b\[2J\\u009b/],
    ["data.csv", {}, /contents, not its name/],
    [Buffer.from("PK\x03\x04"), {}, /workbook/],
    [Buffer.concat([Buffer.from(CLEAN), Buffer.of(0xe9)]), {}, /line 5, column 1: .* not UTF-8/],
    [packed.subarray(0, -12), {}, /cut short/],
    [packed.subarray(0, -2), {}, /cut short/],
    [damaged(6), {}, /checksum/],
  ])("refuses %j", (source, options, message) => {
    expect(() => readCsv(source, options)).toThrow(InputError);
    expect(() => readCsv(source, options)).toThrow(message);
  });

  test("does not trust the size that a gzip file claims", () => {
    expect(valuesOf(readCsv(damaged(1)))).toEqual(VALUES);
  });

  test("unpacks a gzip file of many steps and members", () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => Math.sin(i + 1));
    const parts = ["a\n", `${rows.join("\n")}\n`, rows.join("\n")].map((part) => gzipSync(part));
    expect(valuesOf(readCsv(Buffer.concat(parts)))).toEqual([...rows, ...rows]);
  });
});

describe("readLibsvm", () => {
  const clean = "+1 1:0.5 3:2\n-1\n1 2:-4\n";
  const parts = ({ data, targets }) => [
    data.columns,
    ...[data.rowStarts, data.indices, data.values, targets].map((a) => [...a]),
  ];

  test.each([
    clean,
    gzipSync(clean),
    utf16(`\ufeff${clean.replaceAll("\n", " \r\n\r\n")}`),
    "# made by hand\n1 qid:7 3:2\t1:0,5 # first\n-1 # none\n1.0 2:-4e0",
    "1 0:0.5 2:2\n-1\n1 1:-4",
  ])("reads %j", (source) => {
    expect(parts(readLibsvm(source))).toEqual([3, [0, 2, 2, 3], [0, 2, 1], [0.5, 2, -4], [1, -1, 1]]);
  });

  test("scales without centring, and puts the intercept last", () => {
    const dataset = readLibsvm("a 1:4\nb\n", { standardize: true, intercept: true, columns: 2 });
    expect(parts(dataset)).toEqual([3, [0, 2, 3], [0, 2, 2], [2, 1, 1], [0, 1]]);
    expect([...dataset.column(1)]).toEqual([4, 0]);
  });

  test("selects rows by label or by feature", () => {
    expect(parts(readLibsvm(clean).where({ label: 1, 1: 0 }))).toEqual([3, [0, 1], [1], [-4], [1]]);
  });

  test.each([
    ["1 1:2\n1 2:", /line 2, column 2: expected index:value/],
    ["1 1:2 3", /line 1, column 3/],
    ["1 1:nan", /line 1, column 2/],
    ["1 2:1 1:1 2:3", /line 1, column 4: "2:3" repeats/],
    ["1:2 2:3", /line 1, column 1: expected one label/],
    ["1,2 2:3", /one label/],
    ["1 4000000000:1", /line 1: the index 4000000000 is above/],
    ["", /no index:value pairs/],
  ])("refuses %j", (source, message) => expect(() => readLibsvm(source)).toThrow(message));
});
