import type { Exports } from "../build/module.js";

/** The key under which conex/threads hands its instance to the core, which is bundled apart. */
export const THREAD_POOL = Symbol.for("conex.threadPool");

/** An instance of the threaded build, whose helper threads are waiting for work. */
export interface ThreadPool {
  wasm: Exports;
  /** Threads in all, the caller's included. */
  count: number;
  /** It serves one solve at a time. */
  isBusy: boolean;
}
