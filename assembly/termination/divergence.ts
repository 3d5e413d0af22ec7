import { Vec, zeros } from "../memory";
import { allFinite, larger, sum } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import {
  BEYOND_LIMITS,
  BLURRED,
  DIVERGED,
  LEVEL,
  RESIDUAL_GAIN,
  RUN_AWAY,
  STILL_FALLING,
} from "./parameters";

/** Watches x grow, for `unbounded`. */
@final
export class Divergence {
  private firstObjective: f64 = 0;
  private firstExtent: f64 = 0;
  /** The extent at which the violation last fell, and that violation. */
  private extentAtGain: f64 = 0;
  private leastViolation: f64 = 0;
  private readonly ray: Vec;
  private readonly magnitude: Vec;

  constructor(private readonly iterate: Iterate) {
    this.ray = zeros(iterate.problem.n);
    this.magnitude = zeros(iterate.problem.n);
  }

  begin(): void {
    this.firstObjective = this.iterate.point.values[0];
    this.firstExtent = this.extentAtGain = this.extent();
    this.leastViolation = Infinity;
  }

  /** For an iterate of a run that has never been feasible: whether the objective has dragged x to where rounding blurs the violation. */
  hasRunAway(rounding: Vec): bool {
    const problem = this.iterate.problem;
    const values = this.iterate.point.values;
    const isBlurred = sum(rounding.from(1), problem.m) > BLURRED * this.leastViolation;
    if (isBlurred && values[0] < this.firstObjective && this.extent() > RUN_AWAY * this.extentAtGain)
      return true;
    const violation = problem.totalViolation(values);
    if (violation < this.leastViolation * (1 - RESIDUAL_GAIN)) {
      this.leastViolation = violation;
      this.extentAtGain = larger(this.extent(), this.firstExtent);
    }
    return false;
  }

  /** For a feasible iterate: whether x has gone off along a ray that no bound or limit will stop. */
  hasDiverged(): bool {
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    const convex = problem.convex;
    const growth = this.extent() / this.firstExtent;
    const fall = this.firstObjective - this.iterate.point.values[0];
    const isFalling = fall > 0 && -problem.pattern.dot(point.jacobian, 0, point.x) > STILL_FALLING * fall;
    if (!isFalling || (allFinite(convex.lower, convex.n) && allFinite(convex.upper, convex.n))) return false;
    return (
      larger(growth, fall / larger(1, abs(this.firstObjective))) > BEYOND_LIMITS ||
      (growth > DIVERGED && !this.isLimitAhead())
    );
  }

  /** The ray is that of the variables that have diverged. */
  private isLimitAhead(): bool {
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    const far = LEVEL * this.extent();
    for (let j = 0; j < problem.n; j++) {
      this.ray[j] = abs(point.x[j]) > far ? point.x[j] : 0;
      this.magnitude[j] = abs(this.ray[j]);
      if (this.ray[j] != 0 && isFinite(this.ray[j] > 0 ? problem.convex.upper[j] : problem.convex.lower[j]))
        return true;
    }
    for (let i = 1; i <= problem.m; i++) {
      const change = problem.pattern.dot(point.jacobian, i, this.ray);
      const limit = change > 0 ? problem.upper[i] : problem.lower[i];
      const level = LEVEL * problem.pattern.absoluteDot(point.jacobian, i, this.magnitude);
      // A curved constraint that x slides along has a small limit, and is at it.
      if (abs(change) > level && isFinite(limit) && larger(abs(limit), abs(limit - point.values[i])) > level)
        return true;
    }
    return false;
  }

  /** The largest |x_j|, and at least 1. */
  private extent(): f64 {
    let most: f64 = 1;
    for (let j = 0; j < this.iterate.problem.n; j++) most = larger(most, abs(this.iterate.point.x[j]));
    return most;
  }
}
