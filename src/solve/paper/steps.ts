import type { Progress, Verdict } from "../../../bindings/codes.js";
import type { Method } from "../../../bindings/engine.js";
import type { Task } from "../../model/host/task.js";

/** All that differs between theory steps and adaptive ones in Algorithms 2 and 5. */
export interface Steps {
  readonly method: Method;
  /** A subproblem's first guess, given the one that the last ended with. */
  firstGuess(B: number): number;
  /** Runs the method with the dual bound B. Its answer x̄ becomes the iterate. */
  solve(B: number): Task<Progress>;
  /** Whether x̄ shows that B was large enough. */
  check(B: number): Task<boolean>;
  /** After a failed check: goes back to solve the subproblem again, or returns false to go on from x̄. */
  retreat(): Task<boolean>;
  /** Whether the outer loop ends at x_k, which is certified, and with what verdict. */
  judge(k: number, progress: Progress): Task<Verdict>;
}
