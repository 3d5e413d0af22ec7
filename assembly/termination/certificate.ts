// The KKT residuals that decide `solved`. docs/results.md states the inequalities.
import { Coupling, Kkt } from "../codes";
import { Vec, zeros } from "../memory";
import { clamp, copy, fill, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Point } from "../oracle/term";
import { softThreshold } from "../prox/box";

const ROUNDING: f64 = 4 * f64.EPSILON;

export function largestResidual(residuals: Vec): f64 {
  return larger(
    residuals[Kkt.Stationarity],
    larger(residuals[Kkt.Feasibility], residuals[Kkt.Complementarity]),
  );
}

@final
export class Certificate {
  @host readonly iterate: Iterate;
  /** Indexed by Kkt. */
  @host readonly residuals: Vec = zeros(Kkt.Count);
  /** Each constraint's violation over its unit. */
  readonly violations: Vec;
  /** What rounding x can change each function by. */
  readonly rounding: Vec;
  readonly boundMultipliers: Vec;
  /** The Lagrangian's smooth gradient, and the unit S_j of each entry. */
  readonly gradient: Vec;
  readonly gradientUnit: Vec;
  /** The prox-gradient point: it equals x at a KKT point. */
  readonly moved: Vec;
  readonly step: Vec;
  /** Added to each residual: positive for sampling error, negative for measured rounding error. */
  @host readonly gradientError: Vec;
  @host readonly valueError: Vec;
  /** The largest change of each function over a step the size of x, at any point observed. */
  readonly variation: Vec;
  /** The largest |∂f / ∂x_j| observed. */
  readonly steepest: Vec;
  /** Whether a violation counts only as infeasibility, and not against complementarity too. */
  isLenient: bool = false;

  /** The objective's size, against which its changes are judged. */
  private objectiveUnit: f64 = 1;
  /** The largest |x_j| observed, up to 1. */
  private readonly reach: Vec;
  private readonly size: Vec;

  constructor(
    iterate: Iterate,
    public tolerance: f64,
  ) {
    const n = iterate.problem.n;
    const rows = iterate.problem.m + 1;
    this.iterate = iterate;
    this.violations = zeros(rows);
    this.rounding = zeros(rows);
    this.boundMultipliers = zeros(n);
    this.gradient = zeros(n);
    this.gradientUnit = zeros(n);
    this.moved = zeros(n);
    this.step = zeros(n);
    this.gradientError = zeros(n);
    this.valueError = zeros(rows);
    this.variation = zeros(rows);
    this.steepest = zeros(n);
    this.reach = zeros(n);
    this.size = zeros(n);
  }

  /** Learns the sizes of the functions and variables from a point. */
  observe(point: Point): void {
    const problem = this.iterate.problem;
    const xScale = this.iterate.xScale;
    for (let j = 0; j < problem.n; j++) {
      this.reach[j] = larger(this.reach[j], smaller(abs(point.x[j]), 1));
      this.size[j] = larger(abs(point.x[j]), xScale[j]);
    }
    for (let i = 0; i <= problem.m; i++) {
      this.variation[i] = larger(this.variation[i], problem.pattern.largest(point.jacobian, i, this.size));
    }
    problem.convex.raiseToSlopes(this.variation, this.size);
    for (let p = 0; p < problem.pattern.starts[1]; p++) {
      const j = problem.pattern.columns[p];
      this.steepest[j] = larger(this.steepest[j], abs(point.jacobian[p]));
    }
  }

  /** The unit of constraint i's violation at a limit: max(1, |limit|), less if the function is tiny. */
  unitOf(i: i32, limit: f64): f64 {
    const variation = this.variation[i];
    return larger(abs(limit), variation > 0 ? smaller(1, 10 * variation) : 1);
  }

  /** Finds the residuals of the iterate, which is evaluated with its gradients. Returns the largest. */
  measure(): f64 {
    this.takeProxStep();
    this.measureStationarity();
    this.measureConstraints();
    this.findBoundMultipliers();
    // A host may take the largest residual with a `max` that drops NaN.
    for (let k: i32 = Kkt.Stationarity; k < Kkt.Count; k++)
      if (isNaN(this.residuals[k])) this.residuals[k] = Infinity;
    return largestResidual(this.residuals);
  }

  private takeProxStep(): void {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    const point = this.iterate.point;
    const y = this.iterate.y;
    const S = this.gradientUnit;
    this.observe(point);
    problem.lagrangianGradient(this.gradient, point, y);
    problem.convex.weigh(y);

    const size = larger(10 * abs(point.values[0]), this.variation[0] / 100);
    const objectiveUnit = size > 0 ? smaller(1, size) : 1;
    this.objectiveUnit = objectiveUnit;

    // S_j: the size of the terms that must cancel in entry j, capped by the objective's gradient.
    copy(S, problem.convex.l1, problem.n);
    let steepest: f64 = 0;
    for (let i = 0; i <= problem.m; i++) {
      const weight = abs(y[i]);
      for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end && weight > 0; p++) {
        S[pattern.columns[p]] += weight * abs(point.jacobian[p]);
      }
      for (let j = 0; j < problem.n && i == 0; j++) steepest = larger(steepest, S[j]);
    }
    let longest: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const x = abs(point.x[j]);
      S[j] = larger(smaller(S[j], steepest) / 10, objectiveUnit / larger(1, this.size[j] / 100));
      this.step[j] = larger(larger(x, this.reach[j]), 1e-12 * this.iterate.xScale[j]) / S[j];
      longest = larger(longest, this.step[j]);
    }
    if (problem.convex.hosted) fill(this.step, longest, problem.n);
    problem.prox(this.moved, point.x, this.gradient, this.step, false);
  }

  private measureStationarity(): void {
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    let stationarity: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const residual = abs(point.x[j] - this.moved[j]) / this.step[j];
      // A variable that its bound holds is stationary whatever the error.
      const error = residual == 0 && this.isHeld(j) ? 0 : this.gradientError[j];
      stationarity = max(stationarity, (residual + error) / this.gradientUnit[j]);
      this.size[j] = abs(point.x[j]);
    }
    this.residuals[Kkt.Objective] = point.values[0];
    this.residuals[Kkt.Stationarity] = stationarity;
  }

  private isHeld(j: i32): bool {
    const convex = this.iterate.problem.convex;
    const u = this.moved[j];
    const g = this.gradient[j];
    const error = this.gradientError[j];
    return (
      (u == convex.lower[j] && g > error) ||
      (u == convex.upper[j] && -g > error) ||
      (u == 0 && abs(g) + error < convex.l1[j])
    );
  }

  private measureConstraints(): void {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    const point = this.iterate.point;
    let feasibility: f64 = 0;
    let complementarity: f64 = 0;
    this.rounding[0] = ROUNDING * pattern.absoluteDot(point.jacobian, 0, this.size);
    for (let i = 1; i <= problem.m; i++) {
      const value = point.values[i];
      const y = this.iterate.y[i];
      this.rounding[i] = ROUNDING * pattern.absoluteDot(point.jacobian, i, this.size);
      const error = this.valueError[i] - this.rounding[i];
      const above = value + error - problem.upper[i];
      const below = problem.lower[i] - value + error;
      const nearest = above > below ? problem.upper[i] : problem.lower[i];
      this.violations[i] = larger(0, larger(above, below) / this.unitOf(i, nearest));
      feasibility = larger(feasibility, this.violations[i]);
      if (y == 0) continue;

      // Either the constraint is at the limit that y's sign names, or its pull is negligible.
      const limit = y > 0 ? problem.upper[i] : problem.lower[i];
      const slack = y > 0 ? limit - value : value - limit;
      const gap = larger(0, (this.isLenient ? slack : abs(slack)) + error);
      let pull: f64 = 0;
      for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end; p++) {
        pull = larger(pull, abs(y * point.jacobian[p]) / this.gradientUnit[pattern.columns[p]]);
      }
      const product = (abs(y) * gap) / larger(this.objectiveUnit, abs(point.values[0]) / 10);
      complementarity = max(complementarity, larger(product, smaller(gap / this.unitOf(i, limit), pull)));
    }
    this.residuals[Kkt.Feasibility] = feasibility;
    this.residuals[Kkt.Complementarity] = complementarity;
  }

  /** What is left of the gradient, negated, where the prox lands on a bound. */
  private findBoundMultipliers(): void {
    const convex = this.iterate.problem.convex;
    const z = this.boundMultipliers;
    copy(z, this.gradient, convex.n);
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      for (let k = 0; k < block.count; k++) {
        const j = block.members[k];
        if (block.coupling == Coupling.Simplex) z[j] += block.s + (this.moved[j] == 0 ? convex.l1[j] : 0);
        else if (block.coupling != Coupling.L1Ball) z[j] += block.s * this.moved[j];
        else
          z[j] = this.moved[j] == 0 ? softThreshold(z[j], block.s) : z[j] + copysign(block.s, this.moved[j]);
      }
    }
    for (let j = 0; j < convex.n; j++) {
      const u = this.moved[j];
      if (u != convex.lower[j] && u != convex.upper[j]) z[j] = 0;
      else {
        const left = u == 0 ? softThreshold(z[j], convex.l1[j]) : z[j] + copysign(convex.l1[j], u);
        z[j] = clamp(0 - left, u == convex.lower[j] ? -Infinity : 0, u == convex.upper[j] ? Infinity : 0);
      }
    }
  }
}
