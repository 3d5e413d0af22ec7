/**
 * Work that can pause. It yields nothing where a limit may stop it or the event loop may have a
 * turn, and a promise where it needs that promise's value.
 */
export type Task<T = void> = Generator<Awaiting | undefined, T, unknown>;

export interface Awaiting {
  promise: PromiseLike<unknown>;
  /** The callback that returned it. */
  field: string;
}

/** What a callback returned, or the value of its promise. */
export function* settle(field: string, returned: unknown): Task<unknown> {
  return isPromise(returned) ? yield { promise: returned, field } : returned;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof (value as PromiseLike<unknown> | null)?.then === "function";
}
