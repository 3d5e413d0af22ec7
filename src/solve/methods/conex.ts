import { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import { DualBound } from "../guess-and-check.js";
import type { Run } from "../run.js";
import type { Measure } from "../snapshot.js";
import { noteInnerIterates, runInner } from "./inner.js";
import type { Method } from "./method.js";

/** The most steps around one centre. */
const STEPS = 20;

/** Algorithms 4 and 5 with adaptive steps, for exact oracles. */
export class Conex implements Method {
  readonly name = "conex";
  readonly patience = 2000;
  private solver!: InnerSolver;
  private bound!: DualBound;

  constructor(private readonly run: Run) {}

  restart(): void {
    const { engine, settings, model, dualBounds } = this.run;
    this.solver = new InnerSolver(engine, { kind: "conex", isConvex: settings.convex }, model.sampled);
    this.bound = new DualBound(dualBounds);
  }

  *step({ kkt }: Measure): Task<boolean> {
    const { run, solver, bound } = this;
    // The check: while the ball holds the multipliers back, the constraints stay violated.
    if (solver.binds && kkt.feasibility > 0) bound.raise();
    const hasMoved = yield* runInner(
      run,
      solver,
      Math.min(STEPS, run.maxEvaluations - run.evaluations),
      bound.value,
    );
    noteInnerIterates(run, solver);
    return hasMoved;
  }

  isBoundSpent(): boolean {
    return this.solver.binds && this.bound.value >= 2 ** 20;
  }
}
