import { InputError, isList, refuse } from "../check.js";
import { byName } from "../parameters.js";
import type { CombinedOutput } from "../types.js";
import type { Callbacks, HostFunction } from "./callbacks.js";
import { isPromise, type Task } from "./task.js";

/** A call of the combined callback: its point, what it wrote, and what it returned. */
export interface Shared {
  x: Float64Array;
  out: CombinedOutput;
  objective?: unknown;
}

/** Calls users' functions, each on a fresh copy of x, so that none can disturb the solve or another. */
export class Caller {
  readonly parameters: object | undefined;
  /** The last one. */
  shared: Shared | undefined;
  private readonly argument: Float64Array;
  private readonly outputs = new Map<number, Float64Array>();

  constructor({ n, declared, isEmpty }: Callbacks, parameters: Float64Array) {
    this.argument = new Float64Array(isEmpty ? 0 : n);
    this.parameters = isEmpty || parameters.length === 0 ? undefined : byName(declared, parameters);
  }

  copyOf(x: Float64Array): Float64Array {
    const { argument } = this;
    if (x.length > 16 && x.length === argument.length) argument.set(x);
    else for (let j = 0; j < argument.length; j++) argument[j] = x[j];
    return argument;
  }

  /** Zeros, for a callback to write to. */
  output(length: number): Float64Array {
    let out = this.outputs.get(length);
    if (!out) this.outputs.set(length, (out = new Float64Array(length)));
    return out.fill(0);
  }

  /** Adds weight times each function's values to `totals`, by row. */
  *addValues(functions: readonly HostFunction[], x: Float64Array, totals: Float64Array): Task {
    for (const fn of functions) {
      const out = fn.isBlock ? this.output(fn.count) : x;
      let returned = fn.value(this.copyOf(x), out, this);
      if (isPromise(returned)) returned = yield { promise: returned, field: fn.field };
      if (!fn.isBlock) totals[fn.row] += fn.weight * asNumber(fn.field, returned);
      else {
        const values = written(`${fn.field}.values`, returned, out);
        for (let i = 0; i < fn.count; i++) totals[fn.row + i] += values[i];
      }
    }
  }
}

export function asNumber(field: string, returned: unknown): number {
  if (typeof returned === "number") return returned;
  if (typeof returned !== "boolean") refuse(field, returned, "the callback to return a number");
  throw new InputError(
    field,
    `expected the callback to return a number, but got ${returned}. Write the comparison a <= b as { fn: (x) => a - b, upper: 0 }.`,
  );
}

/** What a callback wrote to `out`; or the array that it returned instead, which must not pass for zeros. */
export function written(field: string, returned: unknown, out: Float64Array): ArrayLike<number> {
  if (returned === undefined || !isList(returned) || out.some((value) => value !== 0)) return out;
  if (ArrayBuffer.isView(returned) && returned.buffer === out.buffer) return out;
  if (returned.length !== out.length) refuse(field, returned, `${out.length} numbers written to out`);
  for (let k = 0; k < out.length; k++) {
    if (typeof returned[k] === "boolean") asNumber(field, returned[k]);
    if (typeof returned[k] !== "number") refuse(field, returned[k], "the callback to return numbers");
  }
  return returned as ArrayLike<number>;
}
