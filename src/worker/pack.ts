import { Recorder } from "../expressions/recording.js";
import { InputError } from "../index.js";
import { isExpression } from "../model/formula/expression.js";
import type { Parcel } from "./protocol.js";

/** Callbacks that may be a class's methods, which cloning would drop without a word. */
const METHODS = ["value", "gradient", "sample", "prox", "values", "jacobian"];

type Fields = Record<string, unknown>;

/**
 * Copies arrays and objects into plain ones, so that proxies can be cloned, and refuses callbacks.
 * What was shared stays shared, so terms with one matrix still make one pass. Cloning recurses, and
 * sums may nest to any depth, so the parts are listed innermost first: each then refers only back.
 */
export function pack(problem: unknown, options: unknown): Parcel {
  const copies = new Map<object, object>();
  const recorder = new Recorder();
  const queue: [field: string, original: Fields, copy: Fields][] = [];

  function visit(field: string, value: unknown): unknown {
    if (typeof value === "function")
      throw new InputError(
        field,
        "a callback cannot be sent to a worker. Write it as a formula or a built-in term, or use minimizeAsync.",
      );
    if (typeof value === "symbol") throw new InputError(field, "expected data, but got a symbol.");
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
    if (isExpression(value)) return recorder.standIn(value);
    if (!Array.isArray(value) && (Symbol.iterator in value || Symbol.asyncIterator in value))
      throw new InputError(
        field,
        "an iterable other than an array cannot be sent to a worker. For a stream, use minimizeAsync.",
      );
    let copy = copies.get(value);
    if (!copy) {
      copies.set(value, (copy = Array.isArray(value) ? [] : (Object.create(null) as object)));
      queue.push([field, value as Fields, copy as Fields]);
    }
    return copy;
  }

  const parcel = { problem: visit("problem", problem), options: visit("options", options) };
  for (const [field, original, copy] of queue) {
    const path = field.length > 200 ? `${field.slice(0, 100)}...` : field;
    if (Array.isArray(original)) {
      for (let i = 0; i < original.length; i++) {
        const entry: unknown = original[i];
        copy[i] = typeof entry === "number" ? entry : visit(`${path}[${i}]`, entry);
      }
    } else {
      // A model's solution has a `value` method, which a warm start does not need.
      const methods =
        field === "options.warmStart" ? [] : METHODS.filter((name) => typeof original[name] === "function");
      for (const key of [...methods, ...Object.keys(original)])
        copy[key] = visit(original === problem ? key : `${path}.${key}`, original[key]);
    }
  }
  return { parts: [...copies.values()].reverse(), recording: recorder.recording, ...parcel };
}
