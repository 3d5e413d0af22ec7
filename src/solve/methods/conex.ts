import { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import { DualBound } from "../guess-and-check.js";
import type { Run } from "../run.js";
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

  *step(): Task<boolean> {
    const { run, solver, bound } = this;
    const { engine } = run;
    const [centre, y] = [engine.point.x.view.slice(), engine.y.view.slice()];
    const mostViolation = 2 * Math.max(engine.violationAt(engine.point), 1);
    for (;;) {
      const hasMoved = yield* runInner(
        run,
        solver,
        Math.min(STEPS, run.maxEvaluations - run.evaluations),
        bound.value,
      );
      noteInnerIterates(run, solver);

      // The check: the ball holds the multipliers back, and the constraints stay violated.
      const violation = engine.violationAt(engine.point);
      if (!solver.binds || violation === 0 || bound.isCapped) return hasMoved;
      bound.raise();
      // Algorithm 5 always starts again from the centre. Only a run that strayed is worth that.
      if (violation <= mostViolation) return hasMoved;
      engine.point.x.view.set(centre);
      engine.y.view.set(y);
      yield* run.evaluate(engine.point);
      solver.retreat();
      run.checkLimits();
    }
  }

  isBoundSpent(): boolean {
    return this.solver.binds && this.bound.value >= 2 ** 20;
  }
}
