import type { Progress, Verdict } from "../../../bindings/codes.js";
import type { Method } from "../../../bindings/engine.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";
import type { Steps } from "./steps.js";

/** Steps that need no constants: the method makes its own check, and the termination test ends the loop. */
export class AdaptiveSteps implements Steps {
  constructor(
    protected readonly run: Run,
    readonly method: Method,
  ) {}

  firstGuess(B: number): number {
    return Math.max(B, this.method.firstBound);
  }

  solve(B: number): Task<Progress> {
    const { run, method } = this;
    const T = Math.min(method.firstLength, run.maxEvaluations - run.evaluations);
    return run.serve(() => run.solver.advance(T, B));
  }

  check(): Task<boolean> {
    return this.run.serve(() => this.method.passesCheck());
  }

  retreat(): Task<boolean> {
    return this.run.serve(() => this.method.retreat());
  }

  judge(_: number, progress: Progress): Task<Verdict> {
    return this.run.serve(() => this.run.solver.judge(progress));
  }
}
