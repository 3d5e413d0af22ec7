// The worker says READY and is handed a port. Everything else goes over that port.
import type { Recording } from "../expressions/recording.js";
import type { Iteration, Result } from "../index.js";

/** Carries the protocol's version, so that a stale copy of the worker's script is not used. */
export const READY = "conex-worker/2";

/** How many progress messages the worker may be ahead of the caller's callbacks. */
export const MAX_AHEAD = 64;

/** Input as `pack` copies it. The core checks it in the worker. */
export interface Parcel {
  /** Every object inside, innermost first. */
  parts: object[];
  /** The expressions inside. */
  recording: Recording;
  problem: unknown;
  options: unknown;
}

export interface Job extends Parcel {
  kind: "job";
  wantsIterations: boolean;
  wantsLog: boolean;
  isCancelled: boolean;
}

export type Request = Job | { kind: "cancel" } | { kind: "seen" };

export type Progress = { kind: "iteration"; iteration: Iteration } | { kind: "log"; line: string };

export type Ending =
  | { kind: "result"; result: Result }
  /** Cloning an InputError would drop its class and fields. */
  | { kind: "refusal"; field: string; reason: string; position: number | undefined }
  | { kind: "error"; error: unknown };

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}
