import type { MatrixLayout } from "../../../bindings/layout.js";
import { checkNumber, checkRecord, describe, InputError, isList, isRecord, refuse, whole } from "../check.js";

export const MAX_INDEX = 2 ** 31 - 1;

/** Reads matrices, each only once however many terms use it. */
export class Matrices {
  private readonly known = new Map<unknown, { given: unknown; matrix: MatrixLayout }>();

  read(field: string, given: unknown): MatrixLayout {
    const key = isRecord(given) ? given.values : given;
    const earlier = this.known.get(key);
    if (earlier && isSame(earlier.given, given)) return earlier.matrix;
    const matrix = Array.isArray(given) ? readRows(field, given) : readFlat(field, given);
    this.known.set(key, { given, matrix });
    return matrix;
  }
}

const FIELDS = ["rows", "columns", "values", "rowStarts", "indices"];

function isSame(a: unknown, b: unknown): boolean {
  return a === b || (isRecord(a) && isRecord(b) && FIELDS.every((key) => a[key] === b[key]));
}

function refuseEntry(field: string, row: number, column: number, value: unknown): never {
  throw new InputError(
    field,
    `expected a finite number, below 1e150 in size, at row ${row}, column ${column}, but got ${describe(value)}.`,
  );
}

function isUsable(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) < 1e150;
}

/** Floats are used as they are, and checked by the module as it copies them in. */
function dense(field: string, rows: number, columns: number, given: ArrayLike<unknown>): MatrixLayout {
  const firstBad = (): number => Array.prototype.findIndex.call(given, (value) => !isUsable(value));
  const refuseAt = (p: number): never => refuseEntry(field, Math.floor(p / columns), p % columns, given[p]);
  const isFloat = given instanceof Float64Array || given instanceof Float32Array;
  const check = (): unknown => firstBad() < 0 || refuseAt(firstBad());
  if (!isFloat) check();
  const values = isFloat ? given : new Float64Array(given as ArrayLike<number>);
  return { rows, columns, values, check, refuse: () => refuseAt(Math.max(firstBad(), 0)) };
}

function readRows(field: string, rows: readonly unknown[]): MatrixLayout {
  if (!isList(rows[0]) || rows[0].length === 0) refuse(`${field}[0]`, rows[0], "a row of numbers");
  const columns = rows[0].length;
  const values = new Float64Array(rows.length * columns);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!isList(row) || row.length !== columns)
      refuse(`${field}[${i}]`, row, `a row of ${columns} numbers, like the first`);
    for (let j = 0; j < columns; j++) {
      const value = row[j];
      values[i * columns + j] = isUsable(value) ? value : refuseEntry(field, i, j, value);
    }
  }
  return dense(field, rows.length, columns, values);
}

function readFlat(field: string, given: unknown): MatrixLayout {
  if (!isRecord(given)) refuse(field, given, "a matrix: an array of rows, or { rows, columns, values }");
  const matrix = checkRecord(field, given, FIELDS);
  const rows = checkNumber(`${field}.rows`, matrix.rows, whole(1, MAX_INDEX));
  const columns = checkNumber(`${field}.columns`, matrix.columns, whole(1, MAX_INDEX));
  const isSparse = matrix.rowStarts !== undefined || matrix.indices !== undefined;
  const csr = isSparse ? readPattern(field, matrix, rows, columns) : undefined;
  const count = csr ? csr.indices.length : rows * columns;
  if (!isList(matrix.values) || matrix.values.length !== count) {
    refuse(
      `${field}.values`,
      matrix.values,
      `an array of length ${count}, ${csr ? "like indices" : "rows times columns"}`,
    );
  }
  return csr ? sparse(field, rows, columns, csr, matrix.values) : dense(field, rows, columns, matrix.values);
}

export interface CsrPattern {
  starts: Int32Array;
  indices: Int32Array;
  /** Whether columns strictly ascend in every row. */
  isSorted: boolean;
}

export function readPattern(
  field: string,
  { rowStarts, indices }: Record<string, unknown>,
  rows: number,
  columns: number,
): CsrPattern {
  if (!isList(rowStarts) || rowStarts.length !== rows + 1)
    refuse(`${field}.rowStarts`, rowStarts, `an array of length ${rows + 1}, one more than the rows`);
  if (!isList(indices)) refuse(`${field}.indices`, indices, "an array of column indices");
  if (rowStarts[0] !== 0) refuse(`${field}.rowStarts[0]`, rowStarts[0], "0");
  if (rowStarts[rows] !== indices.length)
    refuse(`${field}.rowStarts[${rows}]`, rowStarts[rows], `${indices.length}, the length of indices`);
  let isSorted = true;
  for (let i = 0, p = 0; i < rows; i++) {
    const end = rowStarts[i + 1] as number;
    if (!(Number.isInteger(end) && end >= p && end <= indices.length)) {
      refuse(
        `${field}.rowStarts[${i + 1}]`,
        end,
        `the end of row ${i}, a whole number from ${p} to ${indices.length}`,
      );
    }
    for (let last = -1; p < end; p++) {
      const j = indices[p] as number;
      if (!(Number.isInteger(j) && j >= 0 && j < columns))
        refuse(`${field}.indices[${p}]`, j, `a column from 0 to ${columns - 1} in row ${i}`);
      if (j <= last) isSorted = false;
      last = j;
    }
  }
  const asInts = (list: ArrayLike<unknown>): Int32Array =>
    list instanceof Int32Array ? list : new Int32Array(list as ArrayLike<number>);
  return { starts: asInts(rowStarts), indices: asInts(indices), isSorted };
}

function sparse(
  field: string,
  rows: number,
  columns: number,
  pattern: CsrPattern,
  given: ArrayLike<unknown>,
): MatrixLayout {
  const { starts, indices } = pattern;
  const refuseAt = (p: number): never =>
    refuseEntry(field, starts.findIndex((start) => start > p) - 1, indices[p], given[p]);
  const check = (): void => {
    for (let p = 0; p < given.length; p++) if (!isUsable(given[p])) refuseAt(p);
  };
  check();
  const values = given instanceof Float64Array ? given : new Float64Array(given as ArrayLike<number>);
  return {
    rows,
    columns,
    ...(pattern.isSorted ? { csr: pattern, values } : sortRows(pattern, values)),
    check,
    refuse: () => refuseAt(0),
  };
}

/** A copy with columns in order, and repeated entries added up. */
function sortRows(
  { starts, indices }: CsrPattern,
  values: Float64Array,
): Pick<MatrixLayout, "csr" | "values"> {
  const out = {
    starts: new Int32Array(starts.length),
    indices: new Int32Array(indices.length),
    values: new Float64Array(indices.length),
  };
  let count = 0;
  for (let i = 0; i + 1 < starts.length; i++) {
    const order = Array.from({ length: starts[i + 1] - starts[i] }, (_, k) => starts[i] + k);
    for (const p of order.sort((p, q) => indices[p] - indices[q])) {
      if (count === out.starts[i] || out.indices[count - 1] !== indices[p]) out.indices[count++] = indices[p];
      out.values[count - 1] += values[p];
    }
    out.starts[i + 1] = count;
  }
  return {
    csr: { starts: out.starts, indices: out.indices.subarray(0, count) },
    values: out.values.subarray(0, count),
  };
}
