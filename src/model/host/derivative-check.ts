import { printable } from "../check.js";
import type { Model } from "../model.js";
import { Caller, written } from "./caller.js";
import { Differences } from "./differences.js";
import type { Task } from "./task.js";

/** Differences hold a dense block of this many entries at the most. */
const MAX_ENTRIES = 2 ** 27;

export interface DerivativeMismatch {
  /** The path to the callback, such as `constraints[1].fn`. */
  field: string;
  /** The index of its constraint, or undefined in the objective. */
  constraint: number | undefined;
  variable: number;
  given: number;
  estimated: number;
  message: string;
}

/** Entries that a sparsity pattern leaves out are checked too: they must be 0. */
export function* compareDerivatives(
  { layout, callbacks, labels }: Model,
  x: Float64Array,
  tolerance: number,
): Task<DerivativeMismatch[]> {
  const { n, starts, columns, lower, upper } = layout;
  const caller = new Caller(n);
  const mismatches: DerivativeMismatch[] = [];
  for (const fn of callbacks.functions) {
    const { field, row, count, size, places } = fn;
    if (!fn.gradient) continue;
    if (count * n > MAX_ENTRIES)
      throw new RangeError(
        `${field} has ${count} × ${n} entries, too many to check. Check a smaller instance.`,
      );
    const out = caller.output(size);
    const slopes = written(field, fn.gradient(caller.copyOf(x), out), out);
    const given = new Float64Array(count * n);
    const rowOf = Array.from({ length: count }, (_, i) =>
      new Array<number>(starts[row + i + 1] - starts[row + i]).fill(i),
    ).flat();
    for (let p = 0; p < size; p++) {
      const place = places ? places[p] : p;
      given[rowOf[place] * n + columns[starts[row] + place]] += slopes[p];
    }

    // The callback by itself, as a dense problem of its own.
    const alone = [{ ...fn, row: 0, weight: 1 }];
    const values = new Float64Array(count);
    const estimated = new Float64Array(count * n);
    const dense = { ...layout, m: count - 1, starts: new Int32Array(count + 1).map((_, i) => i * n) };
    const differences = new Differences(alone, dense, caller, x);
    yield* caller.addValues(alone, x, values);
    yield* differences.add(x, values, estimated);

    for (let i = 0; i < count; i++) {
      const size = (j: number): number => Math.max(Math.abs(x[j]), 1e5 * differences.steps[j]);
      const steepest = estimated
        .subarray(i * n, (i + 1) * n)
        .reduce((most, slope, j) => Math.max(most, Math.abs(slope) * size(j)), 0);
      for (let j = 0; j < n; j++) {
        const [mine, theirs] = [estimated[i * n + j], given[i * n + j]];
        const noise =
          (100 * Number.EPSILON * Math.abs(values[i])) / differences.steps[j] +
          differences.steps[j] ** 2 * 100;
        if (
          lower[j] === upper[j] ||
          Math.abs(mine - theirs) <= tolerance * Math.max(Math.abs(mine), (0.01 * steepest) / size(j)) + noise
        )
          continue;
        const message = `${printable(labels[row + i])}: the derivative in x[${j}] is given as ${theirs}, but differences give ${Number(mine.toPrecision(8))}.`;
        mismatches.push({
          field,
          constraint: row > 0 ? row + i - 1 : undefined,
          variable: j,
          given: theirs,
          estimated: mine,
          message,
        });
      }
    }
  }
  return mismatches;
}
