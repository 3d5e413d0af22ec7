// Files here are several times the 64 KiB that a stream reads at once, so that rows straddle its pieces.
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, meanLoss, minimizeAsync } from "../../src/index.js";
import { streamCsv, streamLibsvm } from "../../src/io/index.js";
import { refusal } from "../model/compare.js";
import { expectClose, times, uniform } from "../model/naive.js";

/** Opens the bytes in chunks that all share one buffer, as a loop of reads would give them. */
function chunked(contents, size = 5000) {
  const bytes = Buffer.from(contents);
  return function* () {
    const buffer = Buffer.alloc(size);
    for (let at = 0; at < bytes.length; at += size) yield buffer.subarray(0, bytes.copy(buffer, 0, at));
  };
}

/** Each row as its features, and then its target. */
function rowsOf(stream) {
  return [...stream.batches()].flatMap(({ data: { rows, columns, values, rowStarts, indices }, targets }) =>
    times(rows, (r) => {
      const row = times(columns, (j) => (indices ? 0 : values[r * columns + j]));
      for (let p = rowStarts?.[r]; p < rowStarts?.[r + 1]; p++) row[indices[p]] = values[p];
      return targets ? [...row, targets[r]] : row;
    }),
  );
}

const PACKINGS = {
  plain: (text) => text,
  utf16: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  gzip: (text) => gzipSync(text),
  members(text) {
    const bytes = Buffer.from(text);
    return Buffer.concat(
      [bytes.subarray(0, 70_001), bytes.subarray(70_001)].map((part) => gzipSync(part, { level: 0 })),
    );
  },
};
const files = {
  seed: fc.nat(1e6),
  newline: fc.constantFrom("\n", "\r\n", "\r"),
  packing: fc.constantFrom(...Object.keys(PACKINGS)),
  size: fc.constantFrom(7, 4096, 65_536, 1e6),
  isEnded: fc.boolean(),
};

test("a CSV stream gives the rows that were written, however the file is packed and cut", () => {
  const cases = fc.record({ ...files, delimiter: fc.constantFrom(",", ";", "\t") });
  const property = fc.property(cases, ({ seed, newline, packing, size, isEnded, delimiter }) => {
    const random = uniform(seed);
    const rows = times(2500, (i) => [i, random(), i % 3]);
    const lines = rows.flatMap(([a, b, k], i) => {
      const remark = `"é€ ""so""${newline}1${delimiter}2${delimiter}3${delimiter}red${newline}${"x".repeat(20 * (1 + random()))}"`;
      const cells = [
        a,
        remark,
        String(b).replace(".", delimiter === ";" ? "," : "."),
        ["red", "grün", "blue"][k],
      ];
      return [cells.join(delimiter), ...(i % 499 === 498 ? ["", "# a comment"] : [])];
    });
    const text =
      [["a", "remark", "b", "colour"].join(delimiter), ...lines].join(newline) + (isEnded ? newline : "");
    const options = { features: ["a", "b"], target: "colour", classes: ["red", "grün", "blue"] };
    expect(JSON.stringify(rowsOf(streamCsv(chunked(PACKINGS[packing](text), size), options)))).toBe(
      JSON.stringify(rows),
    );
  });
  fc.assert(property, { seed: 13, numRuns: 30 });
});

test("a LIBSVM stream gives the rows that were written, however the file is packed and cut", () => {
  const property = fc.property(fc.record(files), ({ seed, newline, packing, size, isEnded }) => {
    const random = uniform(seed);
    const rows = times(4000, (i) => [...times(3, () => (random() < 0 ? 0 : random())), i]);
    const lines = rows.map((row) =>
      [row[3], ...[2, 0, 1].flatMap((j) => (row[j] ? `${j + 1}:${row[j]}` : [])), "# é"].join(" "),
    );
    const text = lines.join(newline) + (isEnded ? newline : "");
    expect(JSON.stringify(rowsOf(streamLibsvm(chunked(PACKINGS[packing](text), size), { columns: 3 })))).toBe(
      JSON.stringify(rows),
    );
  });
  fc.assert(property, { seed: 13, numRuns: 20 });
});

test("batches have their size, and the options apply to each", () => {
  const stream = streamCsv(chunked("junk\nTitle\n\na,w,y\n1,7,no\n3,8,yes\n5,9,no\n\nSource: made up\n"), {
    features: ["A"],
    target: 3,
    classes: ["no", "yes"],
    positive: "yes",
    perRow: { cost: "w" },
    standardize: { means: [3], scales: [2] },
    intercept: true,
    batchSize: 2,
    skipLines: 1,
  });
  const of = (...values) => Float64Array.from(values);
  const expected = [
    {
      data: { rows: 2, columns: 2, values: of(-1, 1, 0, 1) },
      targets: of(-1, 1),
      perRow: { cost: of(7, 8) },
    },
    { data: { rows: 1, columns: 2, values: of(1, 1) }, targets: of(-1), perRow: { cost: of(9) } },
  ];
  expect([...stream.batches(), ...stream.batches()]).toEqual([...expected, ...expected]);
  expect(stream).toMatchObject({ columns: 2, perRow: ["cost"] });
  expect(stream.notes).toEqual([
    expect.stringMatching("header is on line 4"),
    expect.stringMatching("line 9 on was skipped"),
  ]);

  const options = {
    columns: 2,
    zeroBased: true,
    intercept: true,
    standardize: { means: [0, 0], scales: [2, 1] },
  };
  expect(rowsOf(streamLibsvm(chunked("5 0:4\n6\n"), options))).toEqual([
    [2, 0, 1, 5],
    [0, 0, 1, 6],
  ]);
});

test("a stream reads no further ahead than a few pieces, and closes its source when it is left", () => {
  let [given, isClosed] = [0, false];
  function* endless() {
    try {
      for (;;) yield (given++, Buffer.from("1,2\n".repeat(1000)));
    } finally {
      isClosed = true;
    }
  }
  const [first] = streamCsv(endless, { features: [1, 2] }).batches();
  expect([first.data.rows, isClosed]).toEqual([128, true]);
  expect(given).toBeLessThan(50);
});

test("a term trains from async chunks, and reads sync ones without waiting", async () => {
  const random = uniform(1);
  const open = chunked(
    `t,y\n${times(256, random)
      .map((t) => `${t},${3 * t + 1}\n`)
      .join("")}`,
  );
  const problem = (source) => ({
    x0: [0, 0],
    objective: meanLoss({
      data: streamCsv(source, { features: ["t"], target: "y", intercept: true, batchSize: 16 }),
      loss: "squared",
    }),
  });
  const result = await minimizeAsync(
    problem(async function* () {
      yield* open();
    }),
    { maxEvaluations: 10_000 },
  );
  expectClose(result.x, [3, 1], 0.05);
  expectClose(evaluate(problem(open), [3, 1]).objective, 0, 1e-20);
});

const LONG = `a,y\n${"1.5,2\n".repeat(30_000)}`;
const csv = (contents, options) => () =>
  rowsOf(streamCsv(chunked(contents), { features: ["a"], target: "y", ...options }));
const libsvm = (contents, options) => () =>
  rowsOf(streamLibsvm(chunked(contents), { columns: 2, ...options }));
const flipped = (bytes, at) => bytes.map((byte, k) => (k === bytes.length + at ? ~byte : byte));

test.each([
  [csv(`${LONG}NA,2\n1,2\n`), /^line 30002, column 1 \("a"\): "NA" marks a missing value/],
  [csv(`${LONG}1\n1,2\n`), /^line 30002, column 2: expected 2 cells/],
  [csv(`${LONG}1,"2\n${LONG.repeat(8)}`), /^line 30002: a quote is not closed/],
  [csv(`${LONG}1,"2\n`), /^line 30002: a quote is not closed/],
  [csv(`${LONG}\nnote\n${"\n".repeat(200_000)}1,2\n`), /^line 30003, column 2/],
  [csv(`${LONG}Total,2\n`), /^line 30002, column 1: .*totals/],
  [csv(`${LONG}1,\0\n`), /^line 30002, column 3: there is a NUL/],
  [
    csv(`a;y\n1.5;2\n${"1;2\n".repeat(50_000)}1,5;2\n`),
    /^line 50003.*does not fit the column's decimal mark/,
  ],
  [csv(`a\ty\n1.234\t2\n${"1\t2\n".repeat(50_000)}1,5\t2\n`), /^line 50003.*does not fit/],
  [csv(`a;y\n${"1;2\n".repeat(50_000)}1,234;2\n`), /^line 50002.*Set decimal/],
  [csv(`${LONG}1,two\n`), /^line 30002.*list them as classes/],
  [csv(`${LONG}1,3\n`, { classes: [1, 2] }), /^line 30002.*expected one of 1, 2, but got 3/],
  [csv(Buffer.from(`${LONG}# é\n`, "latin1")), /not all valid "utf-8".*Set encoding/],
  [csv(gzipSync(LONG).subarray(0, -20)), /^gzip: the file is cut short/],
  [csv(flipped(gzipSync(LONG), -6)), /wrong checksum/],
  [csv("PK\x03\x04"), /ZIP archive/],
  [csv(""), /no rows/],
  [csv("a,y\n"), /no rows of data/],
  [csv(LONG, { features: ["b"] }), /no column "b"/],
  [csv(LONG, { features: ["y"] }), /"y" is the target/],
  [csv(LONG, { features: undefined }), /^options\.features: expected the columns/],
  [csv(LONG, { standardize: true }), /^options\.standardize: .*cannot measure/],
  [csv(LONG, { standardize: { means: [], scales: [] } }), /expected 1 means/],
  [csv(LONG, { classes: true }), /^options\.classes: expected an array/],
  [csv(LONG, { positive: 2 }), /^options\.classes: with positive/],
  [csv(LONG, { positive: 3, classes: [1, 2] }), /^positive: no class is 3/],
  [libsvm(`${"1 1:2\n".repeat(30_000)}1 3:1\n`), /^line 30001: .*from 1 to 2, but got 3.*raise columns/],
  [libsvm("1 0:2\n"), /set zeroBased/],
  [libsvm("1 1:x\n"), /^line 1, column 2: expected index:value/],
  [libsvm("1\n"), /no index:value pairs/],
  [libsvm("1 1:2\n", { columns: undefined }), /^options\.columns/],
  [() => streamLibsvm("rows.svm", { columns: 1 }), /^source: expected an iterable of chunks/],
  [() => streamLibsvm(Buffer.from("1 1:1"), { columns: 1 }), /^source: expected an iterable of chunks/],
  [() => rowsOf(streamLibsvm(["1 1:1"], { columns: 1 })), /^source: expected chunks of bytes/],
])("bad stream %# is refused", (read, reason) => {
  expect(refusal(read).message).toMatch(reason);
});

test("chunks that can be read only once are refused a second reader", () => {
  const stream = streamLibsvm(chunked("1 1:2\n")(), { columns: 1 });
  expect(rowsOf(stream)).toEqual([[2, 1]]);
  expect(refusal(() => rowsOf(stream)).message).toMatch("give a function that opens it anew");
});
