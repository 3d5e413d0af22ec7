// Second derivatives that callbacks give, as a matrix or as its products with vectors.
import { MAX_DENSE } from "../../../bindings/codes.js";
import type { HessianLayout } from "../../../bindings/layout.js";
import { checkFunction, checkRecord, InputError } from "../check.js";
import { readPattern } from "../data/matrix.js";
import { PatternBuilder, placeOf } from "../pattern.js";
import type { Callbacks, HostFunction } from "./callbacks.js";
import { type Caller, written } from "./caller.js";
import { colourColumns } from "./differences/groups.js";
import { settle, type Task } from "./task.js";

export const HESSIAN_FIELDS = ["hessian", "hessianProduct", "hessianSparsity"];
/** A variable with more neighbours than this gets a product of its own, so that they need not all differ in colour. */
const CROWDED = 64;

/** The Hessian's row and column, with row ≥ column, and the value's index in a call's output. */
type Entry = [row: number, column: number, source: number];

/** One call: the entries that it yields, and for a product the variables in which the vector is 1. */
interface Reading {
  entries: Entry[];
  variables?: number[];
}

export interface HostHessian {
  field: string;
  /** Those whose weighted sum it is the Hessian of. */
  functions: HostFunction[];
  /** The length of a call's output. */
  size: number;
  readings: Reading[];
  call(...args: unknown[]): unknown;
  /** The callback's argument, from the weights by row. A plain function has none, and its result is weighed instead. */
  weigh: ((weights: Float64Array) => unknown) | undefined;
}

/** Adds the second derivatives that `given` has of these functions, unless they would be a large dense matrix. */
export function addHessian(
  callbacks: Callbacks,
  owner: string,
  given: Record<string, unknown>,
  functions: HostFunction[],
  weigh?: HostHessian["weigh"],
): void {
  if (HESSIAN_FIELDS.every((name) => given[name] === undefined)) return;
  const { n } = callbacks;
  const isProduct = given.hessian === undefined && given.hessianProduct !== undefined;
  const method = isProduct ? "hessianProduct" : "hessian";
  const field = `${owner}.${method}`;
  checkFunction(field, given[method], false);
  if (!functions[0]?.gradient) throw new InputError(field, "it needs exact first derivatives too.");

  let entries: Entry[] = [];
  let size = n * n;
  if (given.hessianSparsity !== undefined) {
    const name = `${owner}.hessianSparsity`;
    const sparsity = checkRecord(name, given.hessianSparsity, ["rowStarts", "indices"]);
    const { starts, indices } = readPattern(name, sparsity, n, n);
    size = indices.length;
    for (let i = 0; i < n; i++)
      for (let p = starts[i]; p < starts[i + 1]; p++) entries.push([i, indices[p], p]);
    // An entry above the diagonal stands for its mirror image, unless that is listed too.
    const listed = new Set(entries.map(([i, j]) => i * n + j));
    entries = entries
      .filter(([i, j]) => i >= j || !listed.has(j * n + i))
      .map(([i, j, p]) => (i < j ? [j, i, p] : [i, j, p]));
  } else if (n > MAX_DENSE) return;
  else for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) entries.push([i, j, i * n + j]);

  callbacks.hessians.push({
    field,
    functions,
    size: isProduct ? n : size,
    readings: isProduct ? planProducts(n, entries) : [{ entries }],
    call: callbacks.bind(given, method, 2 + Number(isProduct) + (weigh ? 1 : 0)),
    weigh,
  });
}

/** Columns that share no row come from one product. */
function planProducts(n: number, entries: Entry[]): Reading[] {
  const builder = new PatternBuilder(n);
  for (const [i, j] of entries) {
    builder.add(i, j);
    builder.add(j, i);
  }
  const pattern = builder.build(n);
  const { starts, columns } = pattern;
  const isCrowded = (j: number): boolean => starts[j + 1] - starts[j] > CROWDED;
  const { colours } = colourColumns(
    n,
    [...Array(n).keys()].filter((i) => !isCrowded(i)),
    pattern,
  );
  const readings: Required<Reading>[] = [];
  const readingOf = (j: number): Required<Reading> =>
    (readings[isCrowded(j) ? n + j : colours[j]] ??= { entries: [], variables: [] });
  for (let i = 0; i < n; i++) {
    readingOf(i).variables.push(i);
    for (const j of columns.subarray(starts[i], starts[i + 1]))
      if (j <= i) readingOf(isCrowded(i) ? i : j).entries.push([i, j, isCrowded(i) ? j : i]);
  }
  return readings.filter((reading) => reading.entries.length > 0);
}

/** Visits the lower triangle of Σ weights[row] ∇²(function of that row) at x. */
export function* readHessian(
  { field, functions: [fn], size, readings, call, weigh }: HostHessian,
  caller: Caller,
  x: Float64Array,
  weights: Float64Array,
  visit: (row: number, column: number, value: number) => void,
): Task {
  const factor = weigh ? 1 : fn.weight * weights[fn.row];
  for (const { entries, variables } of factor === 0 ? [] : readings) {
    const args: unknown[] = [caller.copyOf(x)];
    if (weigh) args.push(weigh(weights));
    if (variables) {
      const vector = new Float64Array(size);
      for (const j of variables) vector[j] = 1;
      args.push(vector);
    }
    const out = caller.output(size);
    const returned = yield* settle(field, call(...args, out, caller.parameters));
    const values = written(field, Array.isArray(returned) ? returned.flat() : returned, out);
    for (const [i, j, source] of entries) visit(i, j, factor * values[source]);
  }
}

/** The formulas' Hessian, with room for the callbacks' entries. */
export function widenHessian(n: number, layout: HessianLayout, hessians: HostHessian[]): HessianLayout {
  const builder = new PatternBuilder(n);
  layout.rows.forEach((i, p) => builder.add(i, layout.columns[p]));
  for (const { entries } of hessians.flatMap(({ readings }) => readings))
    for (const [i, j] of entries) if (i > j) builder.add(i, j);
  const pattern = builder.build(n);
  const rows = new Int32Array(pattern.columns.length);
  for (let i = 0; i < n; i++) rows.fill(i, pattern.starts[i], pattern.starts[i + 1]);
  const entryPlaces = layout.entryPlaces.map((p) => placeOf(pattern, layout.rows[p], layout.columns[p]));
  return { ...layout, ...pattern, rows, entryPlaces };
}
