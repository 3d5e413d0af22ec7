import { filled, Vec, zeros } from "../memory";
import { clamp, copy, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Point } from "../oracle/term";
import {
  CANCELLATION,
  LARGE_SIZE,
  LEAST_FACTOR,
  LEAST_UNIT,
  MOST_FACTOR,
  SHORTEST_SECANT,
  SMALLEST_SIZE,
  TINY_ACCURACY,
} from "./parameters";

/**
 * What the certificate measures its residuals in. Each unit is 1, or less for a function that
 * hardly changes near x. No value of a function enters, and no |x_j| above 1 loosens any.
 */
@final
export class Units {
  /** X_j: the variable's size, up to 1 and to the width of its bounds. */
  readonly length: Vec;
  /** U, and the unit of a multiplier times a gap. */
  objective: f64 = 1;
  product: f64 = 1;
  /** S_j, for each entry of the Lagrangian's gradient. */
  readonly gradient: Vec;
  /** By function: C_i for a violation, and the unit of a gap. */
  readonly violation: Vec;
  readonly gap: Vec;
  /** By function: how far rounding, of x and within the function, can move its value. */
  readonly rounding: Vec;

  /** How much the objective's gradient changes over a step X, as the latest steps show it, and their length in all, which is at most X. */
  private curvature: f64 = 0;
  private travelled: f64 = 0;
  private readonly lastX: Vec;
  private readonly lastGradient: Vec;
  private readonly magnitude: Vec;

  constructor(private readonly iterate: Iterate) {
    const problem = iterate.problem;
    this.length = zeros(problem.n);
    this.gradient = zeros(problem.n);
    this.violation = zeros(problem.m + 1);
    this.gap = zeros(problem.m + 1);
    this.rounding = zeros(problem.m + 1);
    this.lastX = filled(problem.n, Infinity);
    this.lastGradient = zeros(problem.pattern.count(0));
    this.magnitude = zeros(problem.n);
  }

  /** Whether the objective's unit is strict only for want of a step that shows its curvature. */
  get wantsSecant(): bool {
    return this.travelled == 0 && this.objective < 1;
  }

  /** The error of function i's value. */
  noise(i: i32): f64 {
    return this.rounding[i] + this.iterate.problem.noise(i);
  }

  /** At the iterate. The simple terms are weighed by its multipliers. */
  measure(tolerance: f64): void {
    const factor = clamp(TINY_ACCURACY / tolerance, LEAST_FACTOR, MOST_FACTOR);
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    for (let j = 0; j < problem.n; j++) {
      const width = problem.convex.upper[j] - problem.convex.lower[j];
      this.length[j] = smaller(this.iterate.sizeOf(j), width > 0 ? smaller(width, 1) : 1);
      this.magnitude[j] = abs(point.x[j]);
    }
    for (let i = 0; i <= problem.m; i++) {
      const size = abs(point.values[i]) + problem.pattern.absoluteDot(point.jacobian, i, this.magnitude);
      this.rounding[i] = f64.EPSILON * (size + point.conditioning[i] / 2);
    }
    this.observe(point);
    this.measureVariation(this.gap, this.length);
    const variation = this.gap[0];

    // Near 0 a variable's own digits count, down to a floor. Samples cannot resolve that.
    const floor = problem.hasSampledGradients ? 1 : SMALLEST_SIZE;
    for (let j = 0; j < problem.n; j++)
      this.magnitude[j] = clamp(this.magnitude[j], floor * this.length[j], this.length[j]);
    this.measureVariation(this.violation, this.magnitude);
    for (let i = 1; i <= problem.m; i++) {
      this.gap[i] = smaller(1, factor * this.gap[i]);
      this.violation[i] = smaller(1, factor * this.violation[i]);
    }
    const change = larger(variation, this.curvature);
    this.objective = change > 0 ? clamp(factor * change, LEAST_UNIT, 1) : 1;
    this.product = larger(this.objective, CANCELLATION * variation);
    this.measureGradient();
  }

  /** Learns the objective's curvature from the step to this point, unless that is too long to be local. */
  observe(point: Point): void {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    let step: f64 = 0;
    for (let j = 0; j < problem.n; j++) step = larger(step, abs(point.x[j] - this.lastX[j]) / this.length[j]);
    if (step < SHORTEST_SECANT) return;
    let change: f64 = 0;
    for (let p = 0; p < pattern.count(0); p++)
      change = larger(
        change,
        abs(point.jacobian[p] - this.lastGradient[p]) * this.length[pattern.columns[p]],
      );
    this.travelled += step;
    if (this.travelled > 1) {
      this.curvature = 0;
      this.travelled = step <= 1 ? step : 0;
    }
    if (step <= 1) this.curvature = larger(this.curvature, change / step);
    copy(this.lastX, point.x, problem.n);
    copy(this.lastGradient, point.jacobian, pattern.count(0));
  }

  /** out_i = max_j |∂c_i / ∂x_j| steps_j */
  private measureVariation(out: Vec, steps: Vec): void {
    const problem = this.iterate.problem;
    for (let i = 0; i <= problem.m; i++)
      out[i] = problem.pattern.largest(this.iterate.point.jacobian, i, steps);
    problem.convex.raiseToSlopes(out, steps);
  }

  /** S_j is a share of the terms that must cancel in entry j, capped by the objective's gradient; and at least U. */
  private measureGradient(): void {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    const point = this.iterate.point;
    const S = this.gradient;
    copy(S, problem.convex.l1, problem.n);
    let steepest: f64 = 0;
    for (let i = 0; i <= problem.m; i++) {
      const weight = abs(this.iterate.y[i]);
      for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end && weight > 0; p++) {
        S[pattern.columns[p]] += weight * abs(point.jacobian[p]);
      }
      for (let j = 0; j < problem.n && i == 0; j++) steepest = larger(steepest, S[j]);
    }
    for (let j = 0; j < problem.n; j++) {
      S[j] = larger(
        CANCELLATION * smaller(S[j], steepest),
        smaller(this.objective, LARGE_SIZE / this.iterate.sizeOf(j)),
      );
    }
  }
}
