import { isList, refuse } from "../check.js";
import type { HostFunction } from "./callbacks.js";
import { isPromise, type Task } from "./task.js";

/** Calls users' functions, each on a fresh copy of x, so that none can disturb the solve or another. */
export class Caller {
  private readonly argument: Float64Array;
  private readonly outputs = new Map<number, Float64Array>();

  constructor(n: number) {
    this.argument = new Float64Array(n);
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
      let returned = fn.value(this.copyOf(x), out);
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
  return typeof returned === "number" ? returned : refuse(field, returned, "the callback to return a number");
}

/** What a callback wrote to `out`; or the array that it returned instead, which must not pass for zeros. */
export function written(field: string, returned: unknown, out: Float64Array): ArrayLike<number> {
  if (returned === undefined || !isList(returned) || out.some((value) => value !== 0)) return out;
  if (ArrayBuffer.isView(returned) && returned.buffer === out.buffer) return out;
  if (returned.length !== out.length) refuse(field, returned, `${out.length} numbers written to out`);
  for (let k = 0; k < out.length; k++) {
    if (typeof returned[k] !== "number") refuse(field, returned[k], "the callback to return numbers");
  }
  return returned as ArrayLike<number>;
}
