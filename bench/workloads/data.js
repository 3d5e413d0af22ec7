// Reads the workloads' data into plain typed arrays. None of this is timed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

function lines(name) {
  const bytes = readFileSync(join(process.env.CONEX_DATA ?? "../shared/data", name));
  return (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trim().split("\n");
}

export const box = (radius) => ({ lower: -radius, upper: radius });

/** A CSV file's rows, as text. */
export function cells(name) {
  return lines(name)
    .slice(1)
    .map((line) => line.trim().split(","));
}

/** A CSV file as rows of numbers, and its last column as text. */
export function table(name) {
  const rows = cells(name);
  return { rows: rows.map((row) => row.slice(0, -1).map(Number)), labels: rows.map((row) => row.at(-1)) };
}

/** A LIBSVM file as a CSR matrix with a last column of ones, and its labels. */
export function libsvm(name) {
  const rows = lines(name).map((line) => line.trim().split(/\s+/));
  const cells = rows.map((row) => row.slice(1).map((cell) => cell.split(":").map(Number)));
  const columns = 1 + cells.flat().reduce((most, [j]) => Math.max(most, j), 0);
  const rowStarts = new Int32Array(rows.length + 1);
  cells.forEach((row, i) => (rowStarts[i + 1] = rowStarts[i] + row.push([columns, 1])));
  const indices = Int32Array.from(cells.flat(), ([j]) => j - 1);
  const values = Float64Array.from(cells.flat(), ([, value]) => value);
  return {
    data: { rows: rows.length, columns, rowStarts, indices, values },
    labels: Float64Array.from(rows, (row) => row[0]),
  };
}

export function columnMeans(rows) {
  return rows[0].map((_, j) => rows.reduce((total, row) => total + row[j], 0) / rows.length);
}

/** Columns to mean 0 and population deviation 1, then a last column of ones. */
export function standardised(rows) {
  const mean = columnMeans(rows);
  const deviation = columnMeans(rows.map((row) => row.map((value, j) => (value - mean[j]) ** 2))).map(
    Math.sqrt,
  );
  return rows.map((row) => [...row.map((value, j) => (value - mean[j]) / deviation[j]), 1]);
}

export function dense(rows) {
  return { rows: rows.length, columns: rows[0].length, values: Float64Array.from(rows.flat()) };
}

/** The first draws of mulberry32(seed), mapped to [-1, 1). */
export function uniform(seed, count) {
  return new Float64Array(count).map((_, k) => {
    let t = (seed + Math.imul(k + 1, 0x6d2b79f5)) | 0;
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 31 - 1;
  });
}
