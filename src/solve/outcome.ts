import type { Status } from "./types.js";

/** How a solve ended. */
export interface Outcome {
  status: Status;
  /** Replaces the status's usual message. */
  message?: string;
  /** Whether the fault is the problem's own, so that no other stage could mend it. */
  isFinal?: boolean;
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

export function limitReached(name: string, limit: number): Stop {
  return new Stop(
    "iteration-limit",
    `The limit of ${limit} on ${name} was reached. Raise it, loosen the tolerance, or pass this result as warmStart to go on.`,
  );
}
