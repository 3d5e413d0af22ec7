// Reading ten times the rows should take about ten times as long.
//   node bench/readers.js [ROWS]
import { gzipSync } from "node:zlib";
import { readCsv, readLibsvm, readModel, readNl } from "conex/io";

const ROWS = Number(process.argv[2] ?? 20_000);
const COLUMNS = 10;
const REPEATS = 5;

const value = (i, j) => (100 * Math.sin(i * COLUMNS + j)).toFixed(4);
const repeat = (count, make, separator) => Array.from({ length: count }, (_, k) => make(k)).join(separator);
const lines = (count, make) => `${repeat(count, make, "\n")}\n`;

const csv = (rows) =>
  `${repeat(COLUMNS, (j) => `f${j}`, ",")},label\n` +
  lines(rows, (i) => `${repeat(COLUMNS, (j) => value(i, j), ",")},${i % 3 ? "no" : "yes"}`);
const libsvm = (rows) =>
  lines(
    rows,
    (i) => `${i % 3 ? -1 : 1} ${repeat(COLUMNS, (j) => `${100 * j + (i % 100) + 1}:${value(i, j)}`, " ")}`,
  );
const nl = (n) =>
  `g3 1 1 0\n${n} ${n} 0\n${n} 0\n0 0\n${n} 0 0\n0 0\n0 0\n${n} 0\n0 0\n0 0 0\n` +
  lines(n, (i) => `C${i}\no2\nv${i}\no41\nv${(i + 1) % n}\nJ${i} 1\n${i} ${value(i, 0)}`) +
  `r\n${lines(n, () => "1 1")}b\n${lines(n, () => "3")}`;
const model = (rows) =>
  `{"version": 1, "x0": [0], "objective": "x[0]", "constraints": [${repeat(rows, (i) => `{"fn": "x[0]", "upper": ${value(i, 0)}}`, ",\n")}]}`;

const readTable = (bytes) => readCsv(bytes, { target: "label", standardize: true });
const CASES = {
  CSV: [csv, readTable],
  "CSV, quoted, decimal commas": [
    (rows) => csv(rows).replace(/[^,\n]+/g, (cell) => `"${cell.replace(".", ",")}"`),
    readTable,
  ],
  "CSV, gzip": [(rows) => gzipSync(csv(rows)), readTable],
  LIBSVM: [libsvm, readLibsvm],
  ".nl": [nl, readNl],
  "model file": [model, readModel],
};

function leastMs(read, bytes) {
  let least = Infinity;
  for (let k = 0; k < REPEATS; k++) {
    const start = performance.now();
    read(bytes);
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

const table = {};
for (const [name, [make, read]] of Object.entries(CASES)) {
  const [small, large] = [ROWS, 10 * ROWS].map((rows) => leastMs(read, Buffer.from(make(rows))));
  table[name] = {
    [`${ROWS} rows, ms`]: Math.round(small),
    [`${10 * ROWS} rows, ms`]: Math.round(large),
    ratio: Number((large / small).toFixed(1)),
  };
}
console.table(table);
