// What the readers do to a matrix, dense or sparse.
import { fail } from "../errors.js";
import { Growing } from "./growing.js";

export interface Dense {
  rows: number;
  columns: number;
  values: Float64Array;
}

export interface Sparse extends Dense {
  rowStarts: Int32Array;
  indices: Int32Array;
}

/** Feature j became (value - means[j]) / scales[j]. */
export interface Standardization {
  means: number[];
  scales: number[];
}

export function takeRows(matrix: Dense | Sparse, rows: readonly number[]): Dense | Sparse {
  const { columns } = matrix;
  const startOf = (row: number): number => ("indices" in matrix ? matrix.rowStarts[row] : row * columns);
  const rowStarts = new Int32Array(rows.length + 1);
  rows.forEach((row, k) => (rowStarts[k + 1] = rowStarts[k] + startOf(row + 1) - startOf(row)));
  const take = <T extends Float64Array | Int32Array>(from: T, to: T): T => {
    rows.forEach((row, k) => to.set(from.subarray(startOf(row), startOf(row + 1)), rowStarts[k]));
    return to;
  };
  const count = rowStarts[rows.length];
  const taken = { rows: rows.length, columns, values: take(matrix.values, new Float64Array(count)) };
  return "indices" in matrix
    ? { ...taken, rowStarts, indices: take(matrix.indices, new Int32Array(count)) }
    : taken;
}

/** `columns` are in ascending order. */
export function takeColumns(matrix: Sparse, columns: readonly number[]): Sparse {
  const places = new Map(columns.map((j, place) => [j, place]));
  const [indices, values] = [new Growing(Int32Array), new Growing(Float64Array)];
  const rowStarts = new Int32Array(matrix.rows + 1);
  for (let row = 0; row < matrix.rows; rowStarts[++row] = values.length)
    for (let p = matrix.rowStarts[row]; p < matrix.rowStarts[row + 1]; p++) {
      const place = places.get(matrix.indices[p]);
      if (place === undefined) continue;
      indices.push(place);
      values.push(matrix.values[p]);
    }
  return {
    rows: matrix.rows,
    columns: columns.length,
    values: values.view,
    rowStarts,
    indices: indices.view,
  };
}

function forEachEntry(matrix: Dense | Sparse, visit: (p: number, column: number) => void): void {
  const indices = "indices" in matrix ? matrix.indices : undefined;
  for (let p = 0; p < matrix.values.length; p++) visit(p, indices ? indices[p] : p % matrix.columns);
}

export function measure(matrix: Dense | Sparse, count: number): Standardization {
  const { rows, columns, values } = matrix;
  // Welford's update, which gives a constant column a variance of exactly 0.
  const [seen, means, squares] = [0, 1, 2].map(() => new Float64Array(columns));
  forEachEntry(matrix, (p, j) => {
    const gap = values[p] - means[j];
    means[j] += gap / ++seen[j];
    squares[j] += gap * (values[p] - means[j]);
  });
  return {
    means: Array.from(means.subarray(0, count), (mean) => ("indices" in matrix ? 0 : mean)),
    scales: Array.from(squares.subarray(0, count), (sum, j) => {
      const fromZeros = means[j] ** 2 * seen[j] * (1 - seen[j] / rows);
      return Math.sqrt((sum + fromZeros) / rows) || 1;
    }),
  };
}

export function checkStandardization(
  { means, scales }: Standardization,
  count: number,
  isSparse: boolean,
  field: string = "standardize",
): void {
  if (means.length !== count || scales.length !== count)
    fail(field, `expected ${count} means and scales, one for each feature.`);
  if (isSparse && means.some((mean) => mean !== 0))
    fail(field, "expected means of 0, since sparse data is not centred.");
}

/** Gives the first `count` columns unit variance, in place. A sparse matrix is not centred, which would fill it. */
export function standardize(
  matrix: Dense | Sparse,
  count: number,
  { means, scales }: Standardization,
): Standardization {
  checkStandardization({ means, scales }, count, "indices" in matrix);
  const { values } = matrix;
  forEachEntry(matrix, (p, j) => {
    if (j < count) values[p] = (values[p] - means[j]) / scales[j];
  });
  return { means, scales };
}
