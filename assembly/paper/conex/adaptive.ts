import { Vec, zeros } from "../../memory";
import {
  clamp,
  copy,
  dot,
  fill,
  larger,
  multiply,
  scale,
  subtract,
  weightedSquares,
} from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Conex } from "./conex";
import { Norms } from "./norms";
import {
  AIM,
  BALANCED,
  DUAL_SHARE,
  FORGETTING,
  GENTLE_REFUSALS,
  GROWTH,
  LEAST_STEPS,
  LOPSIDED,
  MAX_REFUSALS,
  PENALTY_MARGIN,
  PLAIN_PATIENCE,
  POWER_ROUNDS,
  SHRINKAGE,
  SOLVED_SHARE,
  STEEP_SHRINKAGE,
  STEPS_PER_CENTRE,
  STRICTNESS,
} from "./parameters";
import { WayBack } from "./way-back";

/** Steps by backtracking on the inequality behind (4.3), with μ from secants. No constant is needed. */
@host
export class AdaptiveConex extends Conex {
  /** The primal step 1 / η: now, as last accepted, at the centre, and at most. */
  private length: f64 = 0;
  private acceptedLength: f64 = 0;
  private centreLength: f64 = 0;
  private longest: f64 = 1e150;
  /** The dual step 1 / τ over the primal one. */
  private balance: f64 = 1;
  private refusals: i32 = 0;
  private firstResidual: f64 = 0;
  private objectiveSlope: f64 = 0;
  private readonly norms: Norms;
  private readonly way: WayBack;
  private readonly firstY: Vec;
  /** The most negative curvature of each function in this subproblem. */
  private readonly concavity: Vec;
  private readonly nextF: Vec;
  private readonly move: Vec;
  private readonly mirrored: Vec;
  private readonly power: Vec;
  private readonly rowNorm: Vec;

  constructor(
    iterate: Iterate,
    /** Whether the user vouches for convexity, so that μ stays 0. */
    private readonly isConvex: bool,
  ) {
    super(iterate, zeros(iterate.problem.m + 1), false);
    this.firstLength = STEPS_PER_CENTRE;
    this.aim = AIM;
    this.patience = PLAIN_PATIENCE;
    this.way = new WayBack(iterate);
    const problem = iterate.problem;
    this.concavity = zeros(problem.m + 1);
    this.rowNorm = zeros(problem.m + 1);
    this.norms = new Norms(iterate);
    this.firstY = zeros(2 * problem.m);
    this.nextF = zeros(2 * problem.m);
    this.move = zeros(problem.n);
    this.mirrored = zeros(problem.n);
    this.power = zeros(2 * problem.m);
    this.isLocal = !problem.geometry.isEntropic && !problem.convex.hosted;
  }

  begin(): void {
    const m = this.problem.m;
    super.begin();
    this.length = this.objectiveSlope = 0;
    this.longest = 1e150;
    this.refusals = 0;
    this.remembersF = false;
    fill(this.mu, 0, m + 1);
    fill(this.concavity, 0, m + 1);
    fill(this.rowNorm, 0, m + 1);
    fill(this.power, 0, 2 * m);
    this.way.forget();
  }

  /** Forgets the way from the centre, but not the curvature. */
  retreat(): bool {
    if (!this.way.goBack()) return false;
    this.length = min(this.length, this.centreLength) / 2;
    this.remembersF = false;
    return true;
  }

  protected prepare(): void {
    const isFirst = this.length == 0;
    this.way.leave();
    if (this.remembersF) this.rebalance();
    this.measureFunctions(isFirst);
    this.objectiveSlope = larger(this.objectiveSlope, this.rowNorm[0]);
    if (isFirst) this.length = 1 / this.objectiveSlope;
    this.centreLength = this.acceptedLength = this.length;
    for (let s = 0; s < this.sides.count; s++) {
      const scale = this.objectiveSlope / this.rowNorm[this.sides.row[s]];
      this.previousF[s] *= scale / this.scale[s];
      this.scale[s] = scale;
    }
    this.takeMultipliers();
    copy(this.firstY, this.y, this.sides.count);
    this.balance = DUAL_SHARE / (this.jacobianNorm() * (this.length * this.objectiveSlope) ** 2);
  }

  /** The two steps share one budget. Where y did most of the travelling, it gets more. */
  private rebalance(): void {
    let primal: f64 = 0;
    let dual: f64 = 0;
    // `pull` still holds the way from the last centre.
    for (let j = 0; j < this.problem.n; j++) primal += this.pull[j] ** 2 * this.norms.inverse[j];
    for (let s = 0; s < this.sides.count; s++) dual += (this.y[s] - this.firstY[s]) ** 2;
    const ratio = (primal * this.balance) / dual / BALANCED;
    if (ratio < LOPSIDED && !this.isBinding) this.length *= larger(sqrt(ratio / LOPSIDED), 0.5);
    // With linear functions nothing else bounds the step: the constraints' pull must not fling x about.
    const size = 1 + sqrt(weightedSquares(this.problem.geometry.weights, this.centre, this.problem.n));
    const pull = this.objectiveSlope * sqrt(dot(this.y, this.y, this.sides.count));
    this.longest = min(ratio < 1 ? this.length : 1e150, larger(this.length / 2, size / pull));
    // Concave constraints make the Lagrangian a saddle, which only a short step in x and a long one in y can hold.
    let modulus: f64 = 0;
    for (let j = 0; j < this.problem.n; j++) modulus = larger(modulus, this.modulus[j] - this.mu[0]);
    this.longest = min(this.longest, larger(this.length / 2, 1 / (PENALTY_MARGIN * modulus)));
    this.length = min(this.length, this.longest);
  }

  /** Sets W's weights the first time, and then μ and the norm of each gradient. */
  private measureFunctions(isFirst: bool): void {
    const problem = this.problem;
    if (isFirst) this.norms.chooseWeights();
    // The entropy's curvature is 1 / x_j.
    for (let b = 0; b < problem.convex.blocks.length; b++) {
      const block = problem.convex.blocks[b];
      for (let k = 0; k < block.count && block.shift > 0; k++) {
        this.norms.inverse[block.members[k]] = this.centre[block.members[k]] + block.shift;
      }
    }
    for (let i = 0; i <= problem.m; i++) {
      // 2μW convexifies a constraint with μ at half its concavity. The objective must be strongly convex too.
      this.mu[i] = this.isConvex ? 0 : larger(this.mu[i] / FORGETTING, this.concavity[i] / (i > 0 ? 2 : 1));
      this.concavity[i] = 0;
      this.rowNorm[i] = larger(this.norms.ofRow(i), this.rowNorm[i] / FORGETTING);
      if (!(this.rowNorm[i] > 1e-100)) this.rowNorm[i] = this.iterate.fScale[i];
    }
  }

  /** ‖Ĵ‖² by a few power steps, where Ĵ has the unit rows of the sides in play. At least 1. */
  private jacobianNorm(): f64 {
    const sides = this.sides;
    const pattern = this.problem.pattern;
    const point = this.iterate.point;
    const v = this.power;
    let norm: f64 = 1;
    for (let round = 0; round < POWER_ROUNDS && sides.count > 1; round++) {
      fill(this.move, 0, this.problem.n);
      for (let s = 0; s < sides.count; s++) {
        const isInPlay = this.y[s] != 0 || sides.value(s, point.values) > this.floor[s];
        v[s] = isInPlay ? v[s] + 1e-3 * (1 + f64(s % 7)) : 0;
        if (isInPlay)
          pattern.addRow(this.move, v[s] / this.rowNorm[sides.row[s]], point.jacobian, sides.row[s]);
      }
      const before = dot(v, v, sides.count);
      if (before == 0) break;
      multiply(this.move, this.move, this.norms.inverse, this.problem.n);
      for (let s = 0; s < sides.count; s++) {
        if (v[s] != 0)
          v[s] = pattern.dot(point.jacobian, sides.row[s], this.move) / this.rowNorm[sides.row[s]];
      }
      const after = dot(v, v, sides.count);
      norm = larger(1, sqrt(after / before));
      if (after > 0) scale(v, 1 / sqrt(after), v, sides.count);
    }
    return norm;
  }

  protected choose(): void {
    this.eta = 1 / this.length;
    this.tau = 1 / (this.balance * this.length);
    this.theta = this.acceptedLength / this.length;
    this.gamma = this.length;
  }

  /** max(⟨∇L(x⁺, y⁺) - ∇L(x, y⁺), Δx⟩, 0) + ‖ΔF‖² / τ < η ‖Δx‖² */
  protected accepts(): bool {
    const problem = this.problem;
    const point = this.iterate.point;
    const trial = this.iterate.trial;
    subtract(this.move, trial.x, point.x, problem.n);
    problem.geometry.difference(this.mirrored, trial.x, point.x);
    const distance = dot(this.mirrored, this.move, problem.n);
    const curvature = this.measureCurvature(distance);

    this.constraintValues(this.nextF, trial);
    let coupling: f64 = 0;
    let dualMove: f64 = 0;
    for (let s = 0; s < this.sides.count; s++) {
      const isInPlay = this.nextY[s] != 0 || this.nextF[s] > this.floor[s];
      if (isInPlay) coupling += (this.nextF[s] - this.F[s]) ** 2 / this.tau;
      dualMove += this.tau * (this.nextY[s] - this.y[s]) ** 2;
    }
    if (!(larger(curvature, 0) + coupling <= STRICTNESS * this.eta * distance)) return false;

    const residual = (this.eta * distance + dualMove) / this.length;
    if (this.t == 0) this.firstResidual = residual;
    else if (this.t >= LEAST_STEPS && residual <= SOLVED_SHARE * this.firstResidual) this.T = this.t + 1;
    this.grow(distance > 0);
    return true;
  }

  private grow(hasMoved: bool): void {
    this.acceptedLength = this.length;
    if (hasMoved) this.length = clamp(this.length * GROWTH, 1e-150, this.longest);
    this.refusals = 0;
    this.remembersF = true;
  }

  /** The secant curvature of what the prox linearises. Also notes each function's concavity. */
  private measureCurvature(distance: f64): f64 {
    const problem = this.problem;
    const pattern = problem.pattern;
    let total: f64 = 0;
    for (let i = 0; i <= problem.m; i++) {
      const y = this.multipliers[i];
      if (y == 0) continue;
      const secant =
        pattern.dot(this.iterate.trial.jacobian, i, this.move) -
        pattern.dot(this.iterate.point.jacobian, i, this.move);
      total += y * secant;
      if (y * secant >= 0) continue;
      let own = distance;
      if (i > 0 && this.covers(i)) {
        own = 0;
        for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++) {
          own += this.mirrored[pattern.columns[p]] * this.move[pattern.columns[p]];
        }
      }
      if (own > 0) this.concavity[i] = larger(this.concavity[i], abs(secant) / own);
    }
    // The prox holds 1 / step_j, of which all beyond η is exact curvature or the other half of μ.
    for (let j = 0; j < problem.n; j++) {
      const held = 1 / (this.step[j] * problem.geometry.weights[j]) - this.eta;
      total += (2 * this.modulus[j] - held) * this.mirrored[j] * this.move[j];
    }
    return total;
  }

  protected shortens(): bool {
    this.problem.geometry.difference(this.pull, this.iterate.point.x, this.centre);
    this.length *= this.refusals < GENTLE_REFUSALS ? SHRINKAGE : STEEP_SHRINKAGE;
    return ++this.refusals < MAX_REFUSALS;
  }
}
