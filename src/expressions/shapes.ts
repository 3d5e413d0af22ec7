// Vectors are arrays, and matrices are arrays of rows.
import { isList } from "../model/check.js";
import type { Expression } from "../model/formula/expression.js";
import { fail } from "./errors.js";

export type Scalar = number | Expression;

/** One entry or a vector of them, and the same or a matrix. */
export type UpToVector<T> = T | ArrayLike<T>;
export type UpToMatrix<T> = UpToVector<T> | ArrayLike<ArrayLike<T>>;

/** The shape of S, with entries of type T. */
export type Like<S, T> = S extends ArrayLike<infer Entry> ? Like<Entry, T>[] : T;

export function mapEntries(value: unknown, map: (entry: unknown) => unknown): unknown {
  return isList(value) ? Array.from(value, (entry) => mapEntries(entry, map)) : map(value);
}

function describeShape(value: unknown): string {
  if (!isList(value)) return "a scalar";
  const [{ length }, row] = [value, value[0]];
  return isList(row) ? `a ${length} by ${row.length} matrix` : `a vector of length ${length}`;
}

export function refuseShape(field: string, expected: unknown, value: unknown): never {
  fail(field, `expected ${describeShape(expected)}, but got ${describeShape(value)}.`);
}

/** Calls `each` on the matching entries of arrays of one shape. A scalar goes with every entry. */
export function entrywise(field: string, values: unknown[], each: (entries: unknown[]) => unknown): unknown {
  const first = values.find(isList);
  if (!first) return each(values);
  for (const value of values) {
    if (isList(value) && (value.length !== first.length || isList(value[0]) !== isList(first[0])))
      refuseShape(field, first, value);
  }
  const isListed = values.map(isList);
  const results = new Array<unknown>(first.length);
  for (let i = 0; i < first.length; i++) {
    const entries = values.slice();
    let isNested = false;
    for (let k = 0; k < values.length; k++) {
      if (isListed[k] && isList((entries[k] = (values[k] as ArrayLike<unknown>)[i]))) isNested = true;
    }
    results[i] = isNested ? entrywise(field, entries, each) : each(entries);
  }
  return results;
}
