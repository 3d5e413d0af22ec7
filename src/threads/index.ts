import { THREAD_POOL, type ThreadPool } from "../../bindings/thread-pool.js";
import { instantiateShared, type SharedExports } from "../../bindings/shared.js";
import { InputError } from "../index.js";
import type { Threads } from "../solve/types.js";
import { Pool } from "./pool.js";
import { countCores, type Helper, spawn } from "./spawn.js";

export type { Threads };

const MAX_THREADS = 256;
const MAX_ENTRIES = 2 ** 31 - 1;

/**
 * Starts threads for the `threads` option; `count` includes the caller's own. Where they cannot
 * start, the result has a count of 1 and the reason. They never keep a process alive.
 */
export async function startThreads(count: number): Promise<Threads> {
  checkCount("count", count, MAX_THREADS);
  if (typeof SharedArrayBuffer === "undefined")
    return alone(count, "this host has no shared memory; a page must be cross-origin isolated");

  const helpers: Helper[] = [];
  try {
    const { wasm, ...orders } = await instantiateShared();
    // Threads beyond the cores would only take turns. The work is still split for `count`, as on any host.
    const attempts = await Promise.allSettled(
      Array.from({ length: Math.min(count, countCores()) - 1 }, () => spawn(orders)),
    );
    for (const attempt of attempts) if (attempt.status === "fulfilled") helpers.push(attempt.value);
    for (const attempt of attempts) if (attempt.status === "rejected") throw attempt.reason;
    return handleOf(count, wasm, helpers);
  } catch (error) {
    for (const helper of helpers) helper.terminate();
    return alone(count, error instanceof Error ? error.message : String(error));
  }
}

function checkCount(field: string, value: number, most: number): void {
  if (Number.isInteger(value) && value >= 1 && value <= most) return;
  const got = typeof value === "number" ? value : typeof value;
  throw new InputError(field, `expected a whole number from 1 to ${most}, but got ${got}.`);
}

function matrixIn(pool: Pool | undefined): Threads["matrix"] {
  return (rows, columns) => {
    checkCount("rows", rows, MAX_ENTRIES);
    checkCount("columns", columns, Math.floor(MAX_ENTRIES / rows));
    return { rows, columns, values: pool?.allocate(rows * columns) ?? new Float64Array(rows * columns) };
  };
}

function alone(count: number, reason: string): Threads {
  return {
    count: 1,
    reason: count > 1 ? reason : undefined,
    matrix: matrixIn(undefined),
    stop: () => undefined,
  };
}

/** Its closures outlive `stop`, so they must see no variable that holds the memory. */
function handleOf(count: number, wasm: SharedExports, helpers: Helper[]): Threads {
  const pool = new Pool(count, wasm, helpers, (reason) =>
    Object.assign(threads, { count: 1, reason: count > 1 ? reason : undefined, [THREAD_POOL]: undefined }),
  );
  const lend: ThreadPool = (layout) => pool.lend(layout);
  const threads = {
    count,
    reason: undefined,
    [THREAD_POOL]: lend,
    matrix: matrixIn(pool),
    stop: (): void => pool.stop("the threads were stopped"),
  };
  return threads;
}
