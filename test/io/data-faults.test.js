// Files that invite a misread give the right numbers, a note or a refusal, whole and as streams.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCsv, streamCsv } from "../../src/io/index.js";
import { refusal } from "../model/compare.js";

function whole(source, options) {
  const { data, notes, features } = readCsv(source, options);
  return { values: [...data.values], notes: notes.join(" "), features };
}

function streamed(source, options) {
  const stream = streamCsv([Buffer.from(source)], options);
  const values = [...stream.batches()].flatMap(({ data }) => [...data.values]);
  return { values, notes: stream.notes.join(" ") };
}

describe.each([whole, streamed].map((read) => [read.name, read]))("%s", (_, read) => {
  const A = { features: ["a"], target: "y" };
  const SILENT = /^$/;

  test.each([
    ["an unused column's commas", 'a,tags,y\n1.125,"1,2",9\n2.250,"3,4",18', [1.125, 2.25], SILENT],
    ["an unused column's thousands", 'a,n,y\n1.125,"1,200",9', [1.125], SILENT],
    ["a mark from the target", "a;y\n1.125;9,5", [1125], /"1.125" was read as 1125/],
    ["a short row after #", "c,a,y\n#f00,1,2\n#0f0,3\nred,5,6\nblue,7,8", [1, 5, 7], /Line 3 .* comment/],
    ["a repeated header", "a,y\n1,2\na,y\n3,4\na,y\n5,6", [1, 3, 5], /Line 3 and 1 more .* header/],
    ["a row of empty cells", "a,y\n1,2\n,\n3,4\n,\n", [1, 3], /^Line 3 was skipped as a row with no/],
    ["R's row names", '"a" "y"\n"1" 1.5 3\n"2" 3 6\n', [1.5, 3], /one name short/],
    ["R's row names with commas", '"a","y"\n"Fiat",1.5,3\n"Ford",3,6\n', [1.5, 3], /one name short/],
    ["R's row names unquoted", "a\ty\nFiat\t1.5\t3\nFord\t3\t6\n", [1.5, 3], /one name short/],
    ["quotes in a comment", '# from,"the" lab\na,y\n1,2', [1], SILENT],
    ["quotes in a tight comment", '#from,"the" lab\na,y\n1,2', [1], SILENT],
    ["a lone quote in a tight comment", '#from,"the lab\na,y\n1,2', [1], SILENT],
    ["quotes in comments between spaces", '#say "so\na y\n1 2\n# a "b\n3 4', [1, 3], /Line 4 .* comment/],
    ["lone quotes in comments", 'a,y\n1,2\n# one,"two\n3,4\n# 5"\n5,6', [1, 3, 5], /Line 3 and 1 more/],
    ["a # within a cell", 'c,a,y\n"x\n# ""y",1,2\n#7,"3\n",4', [1, 3], SILENT],
    ["a space before a quote", 'c, a, y\n1, "2", 3\n "x, ""y""", 4, 5', [2, 4], SILENT],
    ["a space after the last quote", 'y,a\n1,"2" \n3,"4" ', [2, 4], SILENT],
  ])("%s", (_, text, values, notes) => {
    expect(read(text, A)).toMatchObject({ values, notes: expect.stringMatching(notes) });
  });

  test.each([
    ["a;day;y\n1,125;24.12;9\n2,250;25.12;18", /line 2, column 1 .* Set decimal/],
    ["a,y\n1,2,5\n2,3,5", /needs quotes, and a column of row names/],
    ["a,y\n1,$3.00\n2,$6.00", /line 2, column 2 .* "\$3.00"/],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text, A)).message).toMatch(message));

  test.each([
    ["#f00,1,2\nred,3,4\nblue,5,6", [1, 3, 5]],
    ["red,1,\nred,3,4\nblue,5,6", [1, 3, 5]],
    ["red,NA,?\nred,3,4\nblue,5,6", [0, 3, 5]],
  ])("keeps the first row of %j", (text, values) => {
    expect(read(text, { features: [2], missing: 0 }).values).toEqual(values);
  });

  test("drops or fills missing values, and counts them", () => {
    const text = `a,y\n${"1,2\n".repeat(20_000)}NA,2\n3,\n4,5\n`;
    const [dropped, filled] = ["drop", 7].map((missing) => read(text, { ...A, missing }));
    expect([dropped.values.slice(19_999), filled.values.slice(19_999)]).toEqual([
      [1, 4],
      [1, 7, 4],
    ]);
    expect(dropped.notes).toBe('Missing values left out 2 of 20003 rows: 1 in "a", 1 in "y".');
    expect(filled.notes).toMatch(/1 of 20003 rows: 1 in "y".* filled with 7: 1 in "a"/);
  });

  test.each([0, 1, 3, 4, 9, 512, 200_000])("gzip padded with %i zeros", (count) => {
    const [packed, zeros] = [gzipSync("a,y\n1,2\n"), Buffer.alloc(count)];
    expect(read(Buffer.concat([packed, zeros]), A).values).toEqual([1]);
    expect(read(Buffer.concat([packed, gzipSync(""), zeros]), A).values).toEqual([1]);
    expect(refusal(() => read(Buffer.concat([packed.subarray(0, -9), zeros]), A)).message).toMatch(/^gzip/);
  });

  test("Windows-1252 has € and Š", () => {
    const bytes = Buffer.from("\x80,\x8a\x9f\n1,2\n", "latin1");
    expect(read(bytes, { features: ["ŠŸ", "€"], encoding: "windows-1252" }).values).toEqual([2, 1]);
    expect(whole(bytes).features).toEqual(["€", "ŠŸ"]);
  });
});

const withTargets = (labels) => `a\ty\n${labels.map((label) => `1\t${label}\n`).join("")}`;

test.each([
  ["$3.00", "$1,200.00", "-$6"],
  ["3,50 €", "12 €"],
  ["EUR 3", "EUR 12"],
  ["R$ 3", "R$ 12"],
  ["5%", "12.5 %"],
  ["3kg", "12kg"],
  ["$3 million", "$4 million"],
  ["3.5 dollars", "6.5 dollars"],
  ["3.5k", "1.2M"],
  ["(3.00)", "(12.00)"],
  ["3 km/h", "12 km/h"],
  ["2024-01-31", "2024-02-01"],
  ["1:30", "12:05"],
])("targets such as %s are classes only if asked", (...labels) => {
  expect(refusal(() => readCsv(withTargets(labels), { target: "y" })).message).toMatch(
    /line 2.*plain number/,
  );
  expect(readCsv(withTargets(labels), { target: "y", classes: true }).classes).toHaveLength(labels.length);
});

test.each([
  ["<=50K", ">50K"],
  ["1st", "2nd"],
  ["1a", "1b"],
  ["C1", "C2"],
  ["18-25", "26-40"],
])("targets such as %s are labels", (...labels) =>
  expect(readCsv(withTargets(labels), { target: "y" }).classes).toEqual(labels),
);

test("a first row of text is data if its cells come again, and else a header with a note", () => {
  const options = { target: 2, categorical: [1] };
  expect(whole("red,yes\nred,no\nblue,no\nblue,yes", options).values).toEqual([0, 1, 0, 1, 1, 0, 1, 0]);
  expect(whole("colour,sold\nred,no\nblue,yes", options).notes).toMatch("Line 1 was taken for the header");
  expect(whole("colour,sold\nred,no\nblue,yes", { ...options, target: "Sold" }).notes).toBe("");
});

test("categories are compared as text, and have no say in the decimal mark", () => {
  const text = 'code,a\n4.1,1.125\n4.10,1\n007,1\n7,1\n"1,2",1';
  const { features, values } = whole(text, { categorical: ["Code"] });
  expect(features).toEqual(["code=1,2", "code=4.1", "code=4.10", "code=007", "code=7", "a"]);
  expect(values.slice(0, 12)).toEqual([0, 1, 0, 0, 0, 1.125, 0, 0, 1, 0, 0, 1]);
  expect(whole("dose;a\n0,50;1\n2,0;1", { categorical: ["dose"] }).features).toEqual([
    "dose=0.5",
    "dose=2",
    "a",
  ]);
});

test("classes and conditions that merge two spellings say so", () => {
  const text = "a,code\n1,007\n2,7";
  expect(whole(text, { target: "code", classes: true }).notes).toMatch('"7" and "007" count as one');
  expect(readCsv(text).where({ code: 7 }).notes.join()).toMatch('"7" and "007" count as one');
});

test.each([
  ["rownames", ["1", "2", "3"], /Row names/],
  ["Unnamed: 0", ["0", "1", "2"], /Row names/],
  ["title", ["Alpha", "1984", "Gamma"], /text/],
  ...[
    "2024-01-31",
    "31.01.2024",
    "1/31/24",
    "2024-01-31T10:00:00Z",
    "1/31/2024 9:05 PM",
    "31-Jan-24",
    "10:15",
    "2024-01",
    "2024Q1",
  ].map((cell) => ["when", [cell, "NA", cell], /dates or times/]),
])("the column %s of %j is left out with a note", (name, cells, note) => {
  const { features, notes } = whole([`${name},a`, ...cells.map((cell) => `${cell},1`)].join("\n"));
  expect([features, notes]).toEqual([["a"], expect.stringMatching(note)]);
  expect(notes).toContain(name);
});

test("a feature that only counts the rows gets a note", () => {
  expect(whole("id,a\n1,5\n2,3")).toMatchObject({
    features: ["id", "a"],
    notes: expect.stringMatching("counts the rows"),
  });
});

test.each([
  ["date,a\n45306,1\n45342,2", {}, /"date" may hold dates/],
  ["#f00,yes\nred,no\nred,yes\nblue,no", { target: 2, categorical: [1] }, /Line 1 was skipped/],
  ["a,y\n1,3 years\n2,6 years\n4,12 years", { target: "y" }, /numbered as 3 classes/],
])("%j gets a note", (text, options, note) => expect(whole(text, options).notes).toMatch(note));

test("a cell may hold millions of quotes", () => {
  expect(whole(`a, "b"\n1,"${'""'.repeat(5e6)}"`, { features: ["a"] }).values).toEqual([1]);
}, 60_000);

test("R's row names are found in a table of text", () => {
  const text = '"c" "y"\n"Fiat 128" "u" "p"\n"Ford" "v" "q"';
  expect(whole(text, { target: "y", categorical: ["c"] }).features).toEqual(["c=u", "c=v"]);
});
