import { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import { DualBound } from "../guess-and-check.js";
import type { Run } from "../run.js";
import { noteInnerIterates, runInner } from "./inner.js";
import type { Method } from "./method.js";

/** The most steps around one centre. */
const STEPS = 20;
/** In units of the constraints' slopes. */
const NEARLY_FEASIBLE = 1e-3;

/** Algorithms 4 and 5 with adaptive steps, for exact oracles. */
export class Conex implements Method {
  readonly name = "conex";
  readonly patience: number;
  private solver!: InnerSolver;
  private bound!: DualBound;
  /** The last centre that was nearly feasible. */
  private refuge: Float64Array | undefined;

  constructor(
    private readonly run: Run,
    /** Momentum is far quicker on ill-conditioned problems, but can circle on nearly linear ones. */
    private readonly isAccelerated: boolean,
  ) {
    this.patience = isAccelerated ? 500 : 2000;
  }

  restart(): void {
    const { engine, settings, model, dualBounds } = this.run;
    this.solver = new InnerSolver(
      engine,
      { kind: "conex", isConvex: settings.convex, isAccelerated: this.isAccelerated },
      model.sampled,
    );
    this.bound = new DualBound(dualBounds);
    this.refuge = undefined;
  }

  *step(): Task<boolean> {
    const { run, solver, bound } = this;
    const { engine } = run;
    const centre = { x: engine.point.x.view.slice(), y: engine.y.view.slice() };
    const before = engine.violationAt(engine.point);
    if (before <= NEARLY_FEASIBLE) this.refuge = centre.x;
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

      // Algorithm 5 always starts again. That pays only after running away, or into a dead end.
      if (violation > 2 * Math.max(before, 1)) yield* run.moveTo(centre);
      else if (this.refuge && violation > NEARLY_FEASIBLE && engine.remedy() < 0.1)
        yield* run.moveTo({ x: this.refuge });
      else return hasMoved;
      solver.retreat();
      run.checkLimits();
    }
  }

  isBoundSpent(): boolean {
    return this.solver.binds && this.bound.isLarge;
  }
}
