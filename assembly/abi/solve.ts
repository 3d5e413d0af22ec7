import { Kkt, Order, Signal } from "../codes";
import { Vec, zeros } from "../memory";
import { copy } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";
import { Certificate } from "../solver/certificate";
import { AdaptiveConex } from "../solver/conex/adaptive";
import { AdaptiveCsa } from "../solver/csa/adaptive";
import { InnerSolver } from "../solver/inner";
import { Iterate } from "../solver/iterate";
import { Method, Report, Status } from "./codes";

export enum Stage {
  Created,
  Begun,
  /** These three await the host's functions: at x0, within the subproblem, and at CSA's average. */
  AtStart,
  AtStep,
  AtMean,
  Ended,
}

/** What a handle stands for: a problem whose functions are all the host's, and its solver. */
@final
export class Solve {
  stage: Stage = Stage.Created;
  private readonly iterate: Iterate;
  private readonly certificate: Certificate;
  private readonly solver: InnerSolver;
  /** The centre with its functions, to return to if CSA's average is of no use. */
  private readonly centre: Point;
  private hasStarted: bool = false;
  private hasFailed: bool = false;
  private T: f64 = 0;
  private B: f64 = 0;

  constructor(
    readonly problem: Problem,
    private readonly method: Method,
    x0: Vec,
  ) {
    problem.isHosted = true;
    const iterate = new Iterate(problem);
    const mu = zeros(problem.m + 1);
    this.iterate = iterate;
    this.certificate = new Certificate(iterate);
    this.solver =
      method == Method.Csa ? (new AdaptiveCsa(iterate, mu) as InnerSolver) : new AdaptiveConex(iterate, mu);
    this.centre = problem.newPoint();
    problem.convex.project(iterate.point.x, x0);
  }

  begin(T: f64, B: f64): void {
    this.T = T;
    this.B = B;
    this.stage = Stage.Begun;
  }

  advance(x: Vec, values: Vec, jacobian: Vec): Status {
    const problem = this.problem;
    if (this.stage != Stage.Begun) {
      copy(problem.query.point.hosted, values, problem.m + 1);
      copy(problem.query.point.jacobian, jacobian, problem.pattern.size);
    }
    const status = this.resume();
    if (status == Status.Evaluate) copy(x, problem.query.point.x, problem.n);
    return status;
  }

  certify(x: Vec, y: Vec, report: Vec): void {
    const figures = this.certificate.figures;
    this.certificate.begin();
    this.certificate.finish();
    copy(x, this.iterate.point.x, this.problem.n);
    copy(y, this.iterate.y.from(1), this.problem.m);
    report[Report.Objective] = figures[Kkt.Objective];
    report[Report.Stationarity] = known(figures[Kkt.Stationarity]);
    report[Report.Feasibility] = known(figures[Kkt.Feasibility]);
    report[Report.Complementarity] = known(figures[Kkt.Complementarity]);
    report[Report.Binds] = f64(this.solver.isBinding);
  }

  private resume(): Status {
    if (this.stage == Stage.Begun) return this.hasStarted ? this.open() : this.request(Stage.AtStart);
    if (this.stage == Stage.AtStart) return this.takeStart();
    return this.stage == Stage.AtStep ? this.step() : this.takeMean();
  }

  private request(stage: Stage): Status {
    this.problem.evaluate(this.iterate.point, Order.Gradients, false);
    this.stage = stage;
    return Status.Evaluate;
  }

  private takeStart(): Status {
    if (!this.problem.complete()) {
      this.stage = Stage.Created;
      return Status.NotFinite;
    }
    this.iterate.chooseUnits(true);
    this.certificate.observe(this.iterate.point);
    this.hasStarted = true;
    return this.open();
  }

  private open(): Status {
    if (this.method == Method.Csa) this.centre.copyFrom(this.iterate.point);
    this.solver.begin(this.T, this.B);
    this.stage = Stage.AtStep;
    return this.step();
  }

  private step(): Status {
    let signal = this.solver.advance();
    while (signal == Signal.Paused) signal = this.solver.advance();
    if (signal == Signal.Evaluate) return Status.Evaluate;
    this.hasFailed = signal == Signal.Failed;
    if (this.method == Method.Conex) return this.end();
    // CSA's answer is its average, or its last point if none was feasible enough to count.
    const x = this.iterate.point.x;
    this.problem.convex.project(x, this.solver.weight > 0 ? this.solver.mean : x);
    return this.request(Stage.AtMean);
  }

  private takeMean(): Status {
    if (!this.problem.complete()) {
      this.iterate.point.copyFrom(this.centre);
      this.hasFailed = true;
    } else if (this.solver.weight > 0 && !this.hasFailed) {
      copy(this.iterate.y, this.solver.meanY, this.problem.m + 1);
    }
    return this.end();
  }

  private end(): Status {
    this.stage = Stage.Ended;
    return this.hasFailed ? Status.Stalled : Status.Ok;
  }
}

/** A host may take the largest residual with a `max` that drops NaN. */
function known(residual: f64): f64 {
  return isNaN(residual) ? Infinity : residual;
}
