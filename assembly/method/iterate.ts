import { MAX_DOUBLINGS, Order } from "../codes";
import { Vec, zeros } from "../memory";
import { copy, fill, larger, smaller } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";
import { Scaling } from "./scaling";

/** The bounds B on the multipliers that have been tried, each once, for the report. */
@final
export class DualBounds {
  @host count: i32 = 0;
  /** Guesses are powers of 2, and a user may give one more. */
  @host readonly values: Vec = zeros(MAX_DOUBLINGS + 2);

  note(B: f64): void {
    for (let k = 0; k < this.count; k++) if (this.values[k] == B) return;
    if (this.count < MAX_DOUBLINGS + 2) this.values[this.count++] = B;
  }
}

/**
 * Where a solve stands, shared by all methods. Nothing is ever rescaled in place: values and
 * multipliers stay in the user's units, and scaling enters only through `xScale` and `fScale`.
 */
@final
export class Iterate {
  @host point: Point;
  @host trial: Point;
  /** y[0] = 1, then the multipliers: positive at an upper limit, negative at a lower one. */
  @host readonly y: Vec;
  @host readonly dualBounds: DualBounds = new DualBounds();
  /** Whether the start is the answer to a problem like this one. */
  isWarm: bool = false;
  /** A natural step in each variable. */
  readonly xScale: Vec;
  /** How much each function changes over such a step. Always positive. */
  readonly fScale: Vec;
  readonly scaling: Scaling;

  constructor(readonly problem: Problem) {
    const scaling = new Scaling(problem);
    this.point = problem.query.point;
    this.trial = problem.newPoint();
    this.y = zeros(problem.m + 1);
    this.scaling = scaling;
    this.xScale = scaling.xScale;
    this.fScale = scaling.fScale;
    this.y[0] = 1;
  }

  /** Evaluates the point, with its gradients. False if something is not finite. */
  @host evaluate(): bool {
    return this.problem.evaluate(this.point, Order.Gradients);
  }

  /** Makes a point of X the iterate, and evaluates it. */
  moveTo(x: Vec): bool {
    copy(this.point.x, x, this.problem.n);
    return this.evaluate();
  }

  /** Moves the trial point into X, and evaluates it. */
  tryTrial(order: Order): bool {
    this.problem.convex.project(this.trial.x, this.trial.x);
    return this.problem.evaluate(this.trial, order);
  }

  /** `step`, or its opposite if a bound is in the way. */
  inwards(j: i32, step: f64): f64 {
    const convex = this.problem.convex;
    const x = this.point.x[j];
    return x + step < convex.lower[j] || x + step > convex.upper[j]
      ? copysign(step, convex.upper[j] - x - (x - convex.lower[j]))
      : step;
  }

  /** The larger of |x_j| and its scale. */
  sizeOf(j: i32): f64 {
    return larger(abs(this.point.x[j]), this.xScale[j]);
  }

  /** The distance over which the functions bend in x_j: its size, unless finite differences have found it to be less. */
  lengthOf(j: i32): f64 {
    return smaller(this.problem.bendingLength(j), this.sizeOf(j));
  }

  acceptTrial(): void {
    const left = this.point;
    this.point = this.trial;
    this.trial = left;
  }

  /** The constraints' total violation, each over its scale. */
  violationAt(point: Point): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.problem.m; i++)
      total += this.problem.violation(i, point.values[i]) / this.fScale[i];
    return total;
  }

  /** The Lagrangian at the trial point, less that at the iterate. */
  lagrangianRise(): f64 {
    let total: f64 = 0;
    for (let i = 0; i <= this.problem.m; i++)
      total += this.y[i] * (this.trial.values[i] - this.point.values[i]);
    return total;
  }

  /** Whether the trial point worsens no constraint that the Lagrangian leaves out. */
  keepsSlackConstraints(): bool {
    const problem = this.problem;
    for (let i = 1; i <= problem.m; i++) {
      const isSlack = this.y[i] == 0 && problem.lower[i] < problem.upper[i];
      if (isSlack && problem.violation(i, this.trial.values[i]) > problem.violation(i, this.point.values[i]))
        return false;
    }
    return true;
  }

  /** Σ |y_i| violation_i at the iterate. */
  weightedViolation(): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.problem.m; i++)
      total += abs(this.y[i]) * this.problem.violation(i, this.point.values[i]);
    return total;
  }

  /** out_j = Σ_i |∂c_i / ∂x_j| */
  measureInfluence(out: Vec): void {
    const pattern = this.problem.pattern;
    fill(out, 0, this.problem.n);
    for (let p = 0; p < pattern.size; p++) out[pattern.columns[p]] += abs(this.point.jacobian[p]);
  }

  /** Raises each variable's scale to its step to the trial point. */
  adoptStepAsScale(): void {
    for (let j = 0; j < this.problem.n; j++)
      this.xScale[j] = larger(this.xScale[j], abs(this.trial.x[j] - this.point.x[j]));
  }

  /** Chooses both scales afresh at the point. Unless `isAutomatic`, every variable's is 1. */
  chooseScales(isAutomatic: bool): void {
    this.scaling.choose(this.point, isAutomatic);
  }

  /** Lets the scales follow variables that are large. */
  growVariableScales(): void {
    this.scaling.growVariables(this.point);
  }

  scaleFunctions(): void {
    this.scaling.measureFunctions(this.point);
  }
}
