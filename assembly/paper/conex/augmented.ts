import { filled, Vec, zeros } from "../../memory";
import { copy, dot, fill, subtract } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Sides } from "../../method/sides";
import { Problem } from "../../oracle/problem";
import { Point } from "../../oracle/term";
import { projectDual } from "../../prox/dual-ball";
import { Norms } from "./norms";
import {
  DRIFT,
  FAST_RATE,
  FEW_STEPS,
  FIRST_PENALTY,
  MANY_STEPS,
  PENALTY_GROWTH,
  ROUNDING,
  SLOW_RATE,
} from "./parameters";

/**
 * The two extremes of ConEx's dual step. With θ / τ = ρ and 1 / τ → 0 it only extrapolates, and the steps
 * sum to y = [λ + ρF]₊. With θ = 0 and 1 / τ = ρ it moves λ to y. While λ stands still, the primal steps
 * descend one function, the augmented Lagrangian φ = max over ‖y‖ ≤ B of f + ⟨y, F⟩ - ‖y - λ‖² / 2ρ.
 */
@final
export class AugmentedLagrangian {
  B: f64 = 1;
  /** φ, whether y is on the ball, and ‖y - λ‖² / ρ, at the point last measured. */
  value: f64 = 0;
  isBinding: bool = false;
  gain: f64 = 0;
  /** y by function, in the user's units, and the smooth part of ∇φ. */
  readonly multipliers: Vec;
  readonly G: Vec;
  /** The norm of the objective's gradient, which every side is scaled to have. */
  slope: f64 = 0;
  rho: f64 = 0;
  private lastResidual: f64 = 0;
  private readonly problem: Problem;
  private readonly rowNorm: Vec;

  // By side.
  private readonly scale: Vec;
  private readonly floor: Vec;
  private readonly F: Vec;
  private readonly lambda: Vec;
  private readonly y: Vec;
  private readonly shift: Vec;

  constructor(
    private readonly iterate: Iterate,
    private readonly sides: Sides,
  ) {
    const problem = iterate.problem;
    this.problem = problem;
    this.multipliers = zeros(problem.m + 1);
    this.rowNorm = zeros(problem.m + 1);
    this.G = zeros(problem.n);
    this.scale = filled(sides.count, 1);
    this.floor = zeros(sides.count);
    this.F = zeros(sides.count);
    this.lambda = zeros(sides.count);
    this.y = zeros(sides.count);
    this.shift = zeros(sides.count);
    for (let s = 0; s < sides.count; s++) this.floor[s] = sides.isEquality[s] ? -Infinity : 0;
  }

  begin(norms: Norms): void {
    fill(this.rowNorm, 0, this.problem.m + 1);
    this.rescale(norms);
    this.takeMultipliers();
    this.rho = FIRST_PENALTY / this.slope;
    this.lastResidual = Infinity;
  }

  /** Follows the gradients' norms, but only by large factors, since each change of φ ages what is known of its curvature. */
  rescale(norms: Norms): void {
    const problem = this.problem;
    for (let i = 0; i <= problem.m; i++) {
      let norm = norms.ofRow(i);
      if (!(norm > 1e-100)) norm = this.iterate.fScale[i];
      const isNear = i > 0 && problem.violation(i, this.iterate.point.values[i]) <= norm;
      if (norm > DRIFT * this.rowNorm[i]) this.rowNorm[i] = norm;
      else if (isNear && DRIFT * norm < this.rowNorm[i]) this.rowNorm[i] /= DRIFT;
    }
    this.rho *= this.slope / this.rowNorm[0];
    this.slope = this.rowNorm[0];
    for (let s = 0; s < this.sides.count; s++) {
      const scale = this.slope / this.rowNorm[this.sides.row[s]];
      this.lambda[s] *= this.scale[s] / scale;
      this.scale[s] = scale;
    }
  }

  /** λ ← the iterate's multipliers. */
  takeMultipliers(): void {
    const sides = this.sides;
    for (let s = 0; s < sides.count; s++)
      this.lambda[s] = max((sides.sign[s] * this.iterate.y[sides.row[s]]) / this.scale[s], this.floor[s]);
  }

  /** λ ← y, after so many primal steps. ρ balances the two: a larger one needs fewer of these moves, and more steps between them. */
  moveMultipliers(steps: i32, mayAdapt: bool): void {
    const residual = sqrt(this.gain / this.rho) / this.slope;
    const rate = residual / this.lastResidual;
    copy(this.lambda, this.y, this.sides.count);
    this.lastResidual = residual;
    if (!mayAdapt || this.isBinding) return;
    if (rate > (steps <= FEW_STEPS ? SLOW_RATE : 1)) this.rho *= PENALTY_GROWTH;
    else if (rate < FAST_RATE && steps > MANY_STEPS) this.rho /= PENALTY_GROWTH;
  }

  /** Finds y and φ at a point. */
  measure(point: Point): void {
    const m = this.sides.count;
    for (let s = 0; s < m; s++) this.F[s] = this.scale[s] * this.sides.value(s, point.values);
    this.isBinding = projectDual(this.y, this.lambda, this.F, 1 / this.rho, this.floor, this.B, m) > this.B;
    subtract(this.shift, this.y, this.lambda, m);
    this.gain = dot(this.shift, this.shift, m) / this.rho;
    this.value = point.values[0] + dot(this.y, this.F, m) - this.gain / 2;
  }

  /** G = ∇p + Σ y_s ∇ψ_s at the point just measured. Also weighs the simple terms. */
  differentiate(point: Point): void {
    const sides = this.sides;
    fill(this.multipliers, 0, this.problem.m + 1);
    this.multipliers[0] = 1;
    for (let s = 0; s < sides.count; s++)
      if (this.y[s] != 0) this.multipliers[sides.row[s]] += sides.sign[s] * this.scale[s] * this.y[s];
    this.problem.lagrangianGradient(this.G, point, this.multipliers);
    this.problem.convex.weigh(this.multipliers);
  }

  /** The error of φ at the point just differentiated. */
  rounding(point: Point): f64 {
    const pattern = this.problem.pattern;
    let error: f64 = 0;
    for (let i = 0; i < pattern.rows; i++) {
      if (this.multipliers[i] == 0) continue;
      let size = abs(point.values[i]) + point.conditioning[i];
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
        size += abs(point.jacobian[p] * point.x[pattern.columns[p]]);
      error += abs(this.multipliers[i]) * (ROUNDING * size + this.problem.noise(i));
    }
    return error;
  }
}
