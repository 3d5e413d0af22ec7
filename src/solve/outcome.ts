import type { Status } from "./types.js";

/** How a solve, or one course of it, ended. */
export interface Outcome {
  status: Status;
  /** Replaces the status's usual message. */
  message?: string;
}

/** Unwinds a solve from wherever a limit is met. */
export class Stop extends Error implements Outcome {
  constructor(
    readonly status: Status,
    message: string,
  ) {
    super(message);
  }
}
