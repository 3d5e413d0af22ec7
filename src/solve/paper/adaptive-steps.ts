import type { Progress, Verdict } from "../../../bindings/codes.js";
import type { Method } from "../../../bindings/engine.js";
import { samplesToCertify } from "../../model/host/sampler.js";
import type { Task } from "../../model/host/task.js";
import { limitReached } from "../outcome.js";
import type { Run } from "../run.js";
import type { Steps } from "./steps.js";

/** Steps that need no constants: the method makes its own check, and the termination test ends the loop. */
export class AdaptiveSteps implements Steps {
  private T: number;

  constructor(
    private readonly run: Run,
    readonly method: Method,
  ) {
    this.T = method.firstLength;
  }

  firstGuess(B: number): number {
    return B;
  }

  solve(B: number): Task<Progress> {
    const { run, method } = this;
    const T =
      method.lengthGrowth > 1 ? this.nextLength() : Math.min(this.T, run.maxEvaluations - run.evaluations);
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

  /** The steps of an ever longer average. The last one takes all that is left, less its certificate. */
  private nextLength(): number {
    const { run } = this;
    const { layout, callbacks } = run.model;
    const { sampler } = run.host;
    const rows = run.rowsInData;
    const drawn = layout.passes.reduce((total, pass) => total + (pass.batch || pass.matrix.rows), 0);
    const stepsInPass = rows > 0 ? rows / drawn : 0;
    const byPasses =
      rows > 0
        ? ((run.settings.maxPasses - run.passes - 1) * stepsInPass) / (layout.sampled.values ? 2 : 1)
        : Infinity;
    const left = run.maxEvaluations - run.evaluations - 1;
    const byEvaluations = callbacks.oracles.length > 0 ? Math.min(left / 1.5, left - sampler.size) : left;
    if (byPasses < 1) throw limitReached("maxPasses", run.settings.maxPasses);
    if (byEvaluations < 1) throw limitReached("maxEvaluations", run.maxEvaluations);

    // A certificate reads all the data, so a subproblem should read at least as much.
    const wanted = Math.max(this.T, stepsInPass);
    this.T = wanted * this.method.lengthGrowth;
    const most = Math.min(byPasses, byEvaluations);
    const T = Math.floor(most < wanted + this.T ? most : wanted);
    sampler.size = Math.max(sampler.size, samplesToCertify(T));
    return T;
  }
}
