import { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import { DualBound } from "../guess-and-check.js";
import type { Run } from "../run.js";
import type { Measure } from "../snapshot.js";
import { moveToMean, runInner } from "./inner.js";
import type { Method } from "./method.js";

const FIRST_STEPS = 50;
/** Each subproblem takes this many times the steps of the last. */
const GROWTH = { conex: 2, csa: 1.3 };

/** Sampled ConEx, and CSA, with adaptive steps. Each centre is the average of ever more steps. */
export class Averaging implements Method {
  readonly patience = Infinity;
  private solver!: InnerSolver;
  private bound: DualBound | undefined;
  private T = FIRST_STEPS;

  constructor(
    private readonly run: Run,
    readonly name: "conex" | "csa",
  ) {
    run.trustsNewest = run.model.sampled.gradients;
  }

  restart(): void {
    const { engine, model, dualBounds } = this.run;
    this.solver = new InnerSolver(
      engine,
      { kind: this.name === "csa" ? "csa" : "sampled-conex" },
      model.sampled,
    );
    this.bound = this.name === "conex" ? new DualBound(dualBounds) : undefined;
    this.T = FIRST_STEPS;
  }

  *step({ kkt }: Measure): Task<boolean> {
    const { run, solver, bound } = this;
    if (solver.binds && kkt.feasibility > 0) bound?.raise(4);
    const T = this.nextLength();
    const isFinite = yield* runInner(run, solver, T, bound?.value ?? 1);
    run.sampling.size = Math.max(run.sampling.size, Math.floor(T / 2));
    if (!(yield* moveToMean(run, solver))) yield* run.moveTo(run.best);
    return isFinite || solver.steps > 0;
  }

  /** The next subproblem's steps. The last one takes all that is left, less its certificate. */
  private nextLength(): number {
    const { run } = this;
    const { layout, sampled, callbacks } = run.model;
    const rows = run.rowsInData;
    const drawn = layout.passes.reduce((total, pass) => total + (pass.batch || pass.matrix.rows), 0);
    const byPasses =
      rows > 0
        ? ((run.settings.maxPasses - run.passes - 1) * rows) / (drawn * (sampled.values ? 2 : 1))
        : Infinity;
    const left = run.maxEvaluations - run.evaluations - 1;
    const byEvaluations =
      callbacks.oracles.length > 0 ? Math.min(left / 1.5, left - run.sampling.size) : left;
    if (byPasses < 1) throw run.limitReached("maxPasses", run.settings.maxPasses);
    if (byEvaluations < 1) throw run.limitReached("maxEvaluations", run.maxEvaluations);

    // A certificate reads all the data, so a subproblem should read at least as much.
    const T = Math.max(this.T, drawn > 0 ? rows / drawn : 0);
    this.T = T * GROWTH[this.name];
    const most = Math.min(byPasses, byEvaluations);
    return Math.floor(most < T + this.T ? most : T);
  }

  isBoundSpent(): boolean {
    return this.solver.binds && (this.bound?.isLarge ?? false);
  }
}
