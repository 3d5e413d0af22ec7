// The KKT residuals that decide `solved`. docs/results.md states the inequalities.
import { Coupling, Kkt } from "../codes";
import { Vec, zeros } from "../memory";
import { clamp, copy, fill, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Differences } from "../oracle/differences";
import { softThreshold } from "../prox/box";
import {
  FINER_THAN_ROUNDING,
  GAIN_SHARE,
  LEAST_SHARE,
  MOST_EXCUSED,
  MOST_EXCUSED_BY_DIFFERENCES,
  NOISE_MULTIPLE,
  RESOLVED,
} from "./parameters";
import { Units } from "./units";

export function largestResidual(residuals: Vec): f64 {
  return larger(
    residuals[Kkt.Stationarity],
    larger(residuals[Kkt.Feasibility], residuals[Kkt.Complementarity]),
  );
}

@final
export class Certificate {
  @host readonly iterate: Iterate;
  readonly units: Units;
  /** Indexed by Kkt. */
  @host readonly residuals: Vec = zeros(Kkt.Count);
  /** Each constraint's violation over its unit, with no margin for sampling. */
  readonly violations: Vec;
  readonly boundMultipliers: Vec;
  /** The Lagrangian's smooth gradient. */
  readonly gradient: Vec;
  /** Error bounds, which are added to the residuals. Rounding that is excused is negative. */
  @host readonly gradientError: Vec;
  @host readonly valueError: Vec;
  /** Whether the method can go no further, and `gradientError` is as rounding.ts has set it. */
  isFinal: bool = false;
  /** Whether every constraint holds with all its rounding excused, which is all that can be asked far out along a ray. */
  isFeasibleToRounding: bool = false;
  isConclusive: bool = true;
  private firstObjective: f64 = NaN;
  /** The prox-gradient point: it equals x at a KKT point. */
  readonly moved: Vec;
  private readonly step: Vec;

  constructor(
    iterate: Iterate,
    public tolerance: f64,
  ) {
    const n = iterate.problem.n;
    const rows = iterate.problem.m + 1;
    this.iterate = iterate;
    this.units = new Units(iterate);
    this.violations = zeros(rows);
    this.boundMultipliers = zeros(n);
    this.gradient = zeros(n);
    this.gradientError = zeros(n);
    this.valueError = zeros(rows);
    this.moved = zeros(n);
    this.step = zeros(n);
  }

  /** Says whether the error bounds rest on enough samples for a verdict. */
  @host trustSamples(isConclusive: bool): void {
    this.isConclusive = isConclusive;
  }

  /** Finds the residuals of the iterate, which is evaluated with its gradients. Returns the largest. */
  measure(): f64 {
    const iterate = this.iterate;
    iterate.problem.lagrangianGradient(this.gradient, iterate.point, iterate.y);
    iterate.problem.convex.weigh(iterate.y);
    this.units.measure(this.tolerance);
    if (isNaN(this.firstObjective)) this.firstObjective = iterate.point.values[0];
    if (!this.isFinal && !iterate.problem.hasSampledGradients) this.boundDifferenceErrors();
    this.takeProxStep();
    this.residuals[Kkt.Objective] = iterate.point.values[0];
    this.measureStationarity();
    this.measureConstraints();
    this.findBoundMultipliers();
    // A host may take the largest residual with a `max` that drops NaN.
    for (let k: i32 = Kkt.Stationarity; k < Kkt.Count; k++)
      if (isNaN(this.residuals[k])) this.residuals[k] = Infinity;
    return largestResidual(this.residuals);
  }

  /** The least difference in the Lagrangian that is neither noise nor beneath the tolerance. */
  leastDifference(): f64 {
    return this.noisePlusShareOf(Infinity);
  }

  /** The least fall that is worth another step. Where the objective has hardly moved in all, that is less. */
  leastGain(): f64 {
    const fall = abs(this.iterate.point.values[0] - this.firstObjective);
    return this.noisePlusShareOf(fall > 0 ? fall : Infinity) + LEAST_SHARE * smaller(fall, 1);
  }

  private noisePlusShareOf(size: f64): f64 {
    const iterate = this.iterate;
    let noise: f64 = 0;
    for (let i = 0; i <= iterate.problem.m; i++) noise += abs(iterate.y[i]) * this.units.noise(i);
    const least = smaller(smaller(size, this.units.objective), abs(iterate.point.values[0]));
    return NOISE_MULTIPLE * noise + GAIN_SHARE * this.tolerance * least;
  }

  private boundDifferenceErrors(): void {
    const problem = this.iterate.problem;
    const differences = problem.differences;
    fill(this.gradientError, 0, problem.n);
    for (let i = 0; i <= problem.m && differences; i++)
      problem.pattern.addRow(
        this.gradientError,
        abs(this.iterate.y[i]),
        (differences as Differences).errors,
        i,
      );
  }

  /** The step is such that a bound absorbs a gradient only from within the tolerance of it, in x and in the objective. */
  private takeProxStep(): void {
    const problem = this.iterate.problem;
    const units = this.units;
    const x = this.iterate.point.x;
    let longest: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const reach = smaller(units.length[j], units.objective / abs(this.gradient[j]));
      this.step[j] = larger(reach, RESOLVED * abs(x[j])) / units.gradient[j];
      longest = larger(longest, this.step[j]);
    }
    if (problem.convex.hosted) fill(this.step, longest, problem.n);
    problem.prox(this.moved, x, this.gradient, this.step, false);
  }

  private measureStationarity(): void {
    const x = this.iterate.point.x;
    let stationarity: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++) {
      const residual = abs(x[j] - this.moved[j]) / this.step[j];
      // A variable that its bound holds is stationary whatever the error.
      const error = this.gradientError[j] > 0 && this.isHeld(j) ? 0 : this.gradientError[j];
      const ratio = (residual + error) / this.units.gradient[j];
      if (!(ratio <= stationarity) && !isNaN(stationarity)) stationarity = ratio;
    }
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
    const units = this.units;
    this.isFeasibleToRounding = true;
    let feasibility: f64 = 0;
    let complementarity: f64 = 0;
    for (let i = 1; i <= problem.m; i++) {
      const value = point.values[i];
      const y = this.iterate.y[i];
      const error = this.valueError[i] - units.rounding[i];
      const excess = larger(value - problem.upper[i], problem.lower[i] - value);
      const violation = excess - this.excusedViolation(i, excess);
      if (excess - units.rounding[i] > this.tolerance * units.violation[i]) this.isFeasibleToRounding = false;
      this.violations[i] = violation > 0 ? violation / larger(units.violation[i], smaller(violation, 1)) : 0;
      const bound = violation + this.valueError[i];
      if (bound > 0) feasibility = larger(feasibility, bound / larger(units.violation[i], smaller(bound, 1)));
      if (y == 0) continue;

      // Either the constraint is at the limit that y's sign names, or its pull is negligible.
      const slack = y > 0 ? problem.upper[i] - value : value - problem.lower[i];
      const gap = (this.isFinal ? slack : abs(slack)) + error;
      if (gap <= 0) continue;
      let pull: f64 = 0;
      for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end; p++) {
        pull = larger(pull, abs(y * point.jacobian[p]) / units.gradient[pattern.columns[p]]);
      }
      complementarity = max(
        complementarity,
        larger((abs(y) * gap) / units.product, smaller(gap / units.gap[i], pull)),
      );
    }
    this.residuals[Kkt.Feasibility] = feasibility;
    this.residuals[Kkt.Complementarity] = complementarity;
  }

  private excusedViolation(i: i32, excess: f64): f64 {
    const problem = this.iterate.problem;
    const rounding = this.units.rounding[i];
    const limit = smaller(abs(problem.lower[i]), abs(problem.upper[i]));
    const hasRoom = problem.upper[i] - problem.lower[i] > 2 * rounding;
    const isGuess = problem.differences != null && excess > MOST_EXCUSED_BY_DIFFERENCES;
    const isLimited = hasRoom || isGuess || excess < FINER_THAN_ROUNDING * rounding;
    return isLimited ? smaller(rounding, this.tolerance * (MOST_EXCUSED + limit)) : rounding;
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
