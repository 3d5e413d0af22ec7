import type { Exports } from "../build/module.js";
import type { Layout } from "./layout.js";

/** The key under which conex/threads hands its pool to the core, which is bundled apart. */
export const THREAD_POOL = Symbol.for("conex.threadPool");

/** What one solve gets from the threads. */
export interface Loan {
  /** The threads to split its work for, the caller's included. This alone decides the rounding. */
  count: number;
  /** The instance of the threaded build, with its arena ready, unless a plain one will do as well. */
  wasm: Exports | undefined;
  /** Where these values are, if they are in that instance's memory. */
  addressOf(values: ArrayBufferView): number | undefined;
  release: () => void;
}

/** Lends the threads to a solve, unless another has them. */
export type ThreadPool = (layout: Layout) => Loan | undefined;
