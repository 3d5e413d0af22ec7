import { THREAD_POOL } from "../../bindings/thread-pool.js";
import { instantiateShared } from "../../bindings/shared.js";
import { InputError } from "../index.js";
import type { Threads } from "../solve/types.js";
import { type Helper, spawn } from "./spawn.js";

export type { Threads };

const MAX_THREADS = 256;

/**
 * Starts threads for the `threads` option; `count` includes the caller's own. Where they cannot
 * start, the result has a count of 1 and the reason. They never keep a process alive.
 */
export async function startThreads(count: number): Promise<Threads> {
  if (!Number.isInteger(count) || count < 1 || count > MAX_THREADS) {
    throw new InputError(
      "count",
      `expected a whole number from 1 to ${MAX_THREADS}, but got ${typeof count === "number" ? count : typeof count}.`,
    );
  }
  const alone = (reason?: string): Threads => ({ count: 1, reason, stop: () => undefined });
  if (count === 1) return alone();
  if (typeof SharedArrayBuffer === "undefined") {
    return alone("this host has no shared memory; a page must be cross-origin isolated");
  }

  const helpers: Helper[] = [];
  const dismiss = (): void => helpers.splice(0).forEach((helper) => helper.terminate());
  try {
    const { wasm, ...orders } = await instantiateShared();
    const attempts = await Promise.allSettled(
      Array.from({ length: count - 1 }, async () => helpers.push(await spawn(orders))),
    );
    for (const attempt of attempts) if (attempt.status === "rejected") throw attempt.reason;
    const threads = {
      count,
      reason: undefined as string | undefined,
      [THREAD_POOL]: { wasm, count, isBusy: false } as object | undefined,
      stop(): void {
        // Between two slices of a solve no task is claimed, so the caller's thread can finish it alone.
        dismiss();
        Object.assign(threads, { count: 1, reason: "the threads were stopped", [THREAD_POOL]: undefined });
      },
    };
    return threads;
  } catch (error) {
    dismiss();
    return alone(error instanceof Error ? error.message : String(error));
  }
}
