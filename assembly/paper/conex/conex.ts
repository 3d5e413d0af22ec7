// Algorithm 4, constraint extrapolation, on the subproblem
//   min f + 2μ₀W(·, centre)   s.t.   ψ_s = scale_s (sign_s (c - limit_s) + 2μ_s W(·, centre)) ≤ 0.
// Subclasses choose the steps.
import { Order } from "../../codes";
import { filled, Vec, zeros } from "../../memory";
import { average, copy, fill } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Point } from "../../oracle/term";
import { extrapolate, projectDual } from "../../prox/dual-ball";
import { FirstOrderMethod } from "../first-order";

export abstract class Conex extends FirstOrderMethod {
  protected gamma: f64 = 1;
  protected theta: f64 = 1;
  protected eta: f64 = 1;
  protected tau: f64 = 1;
  /** Whether a constraint's W covers only the variables that it depends on. */
  protected isLocal: bool = false;
  /** Whether a step's values and gradients come from one sample, in place of the paper's two. */
  protected sharesSample: bool = false;
  /** Whether F₋₁ carries over from the last subproblem, in place of line 1's F₋₁ = F₀. */
  protected remembersF: bool = false;

  // By side.
  protected readonly scale: Vec;
  protected readonly y: Vec;
  protected readonly nextY: Vec;
  protected readonly F: Vec;
  protected readonly previousF: Vec;
  protected readonly s: Vec;
  protected readonly floor: Vec;
  /** y_{t+1} by function, in the user's units. */
  protected readonly multipliers: Vec;

  // By variable.
  protected readonly G: Vec;
  protected readonly step: Vec;
  /** μ₀ + Σ y_s μ_s, over the sides that cover the variable. */
  protected readonly modulus: Vec;

  constructor(iterate: Iterate, mu: Vec, returnsMean: bool) {
    super(iterate, mu, returnsMean);
    this.boundGrowth = 2;
    const n = iterate.problem.n;
    const room = 2 * iterate.problem.m;
    this.scale = filled(room, 1);
    this.y = zeros(room);
    this.nextY = zeros(room);
    this.F = zeros(room);
    this.previousF = zeros(room);
    this.s = zeros(room);
    this.floor = zeros(room);
    this.multipliers = zeros(iterate.problem.m + 1);
    this.G = zeros(n);
    this.step = zeros(n);
    this.modulus = zeros(n);
    for (let s = 0; s < this.sides.count; s++) this.floor[s] = this.sides.isEquality[s] ? -Infinity : 0;
  }

  protected takeSteps(): bool {
    const iterate = this.iterate;
    const problem = this.problem;
    const m = this.sides.count;
    const isSampled = problem.hasSampledGradients;
    iterate.dualBounds.note(this.B);
    this.prepare();
    this.constraintValues(this.F, iterate.point);

    while (this.t < this.T) {
      problem.pause();
      if (isSampled && !this.drawSamples()) return false;
      // Line 1: F₋₁ = F₀.
      if (this.t == 0 && !this.remembersF) copy(this.previousF, this.F, m);
      this.choose();

      // Line 3: s = (1 + θ) F_t - θ F_{t-1}.
      extrapolate(this.s, this.F, this.previousF, this.theta, m);
      this.weighDualStep();

      // Line 4: y_{t+1} = [y_t + s / τ]₊, within the ball of radius B.
      this.isBinding = projectDual(this.nextY, this.y, this.s, this.tau, this.floor, this.B, m) > this.B;

      // Line 5: x_{t+1} = prox(y_{t+1}, G, x_t, η).
      this.accumulateGradient(iterate.point);
      this.sizeSteps();
      problem.convex.weigh(this.multipliers);
      problem.prox(iterate.trial.x, iterate.point.x, this.G, this.step, true);

      if (isSampled || (problem.evaluate(iterate.trial, Order.Gradients) && this.accepts())) this.moveOn();
      else if (!this.shortens()) return false;
    }
    return true;
  }

  /** Sets `scale`, `y` and whatever else the rule fixes for a subproblem. */
  protected abstract prepare(): void;
  /** Sets γ_t, θ_t, η_t and τ_t. */
  protected abstract choose(): void;

  /** May give each side its own share of the dual step, by scaling s. */
  protected weighDualStep(): void {}

  /** Whether to keep the step to the trial point, where the functions are finite. */
  protected accepts(): bool {
    return true;
  }

  /** After a refusal: whether a shorter step is worth trying. */
  protected shortens(): bool {
    return false;
  }

  /** t ← t + 1, and line 7's average with weights γ. */
  private moveOn(): void {
    const iterate = this.iterate;
    iterate.acceptTrial();
    copy(this.y, this.nextY, this.sides.count);
    copy(iterate.y, this.multipliers, this.problem.m + 1);
    copy(this.previousF, this.F, this.sides.count);
    if (!this.problem.hasSampledGradients) this.constraintValues(this.F, iterate.point);
    this.include(iterate.point.x, this.gamma);
    average(this.meanY, this.gamma / this.weight, iterate.y, this.problem.m + 1);
    this.t++;
  }

  /** In the paper, sampled values F_t come from a sample λ_t of their own, independent of the gradients' ξ_t. */
  private drawSamples(): bool {
    const problem = this.problem;
    const point = this.iterate.point;
    const needsTwo = problem.hasSampledValues && !this.sharesSample;
    if (!problem.evaluate(point, needsTwo ? Order.Values : Order.Gradients, true)) return false;
    this.constraintValues(this.F, point);
    if (!needsTwo) return true;
    // Both samples are of one point, which counts once.
    problem.evaluations--;
    return problem.evaluate(point, Order.Gradients, true);
  }

  /** out = ψ(point.x). Leaves `pull` at that point. */
  protected constraintValues(out: Vec, point: Point): void {
    const sides = this.sides;
    const pattern = this.problem.pattern;
    const W = this.problem.geometry.difference(this.pull, point.x, this.centre);
    for (let s = 0; s < sides.count; s++) {
      const i = sides.row[s];
      let twiceW = 2 * W;
      if (sides.isEquality[s] || this.mu[i] == 0) twiceW = 0;
      else if (this.covers(i)) {
        twiceW = 0;
        for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++) {
          const j = pattern.columns[p];
          twiceW += this.pull[j] * (point.x[j] - this.centre[j]);
        }
      }
      out[s] = this.scale[s] * (sides.value(s, point.values) + this.mu[i] * twiceW);
    }
  }

  /** Whether function i's W leaves some variables out. */
  protected covers(i: i32): bool {
    return this.isLocal && this.problem.pattern.count(i) < this.problem.n;
  }

  /** G = ∇p + Σ y_s ∇ψ_s. Of each 2μW, one half is linearised and the other stays in the prox. */
  private accumulateGradient(point: Point): void {
    const problem = this.problem;
    const pattern = problem.pattern;
    const sides = this.sides;
    fill(this.multipliers, 0, problem.m + 1);
    fill(this.modulus, 0, problem.n);
    this.multipliers[0] = 1;
    let shared = this.mu[0];
    for (let s = 0; s < sides.count; s++) {
      const i = sides.row[s];
      const y = this.scale[s] * this.nextY[s];
      const mu = abs(y) * this.mu[i];
      this.multipliers[i] += sides.sign[s] * y;
      if (mu == 0 || !this.covers(i)) shared += mu;
      else
        for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
          this.modulus[pattern.columns[p]] += mu;
    }
    problem.lagrangianGradient(this.G, point, this.multipliers);
    for (let j = 0; j < problem.n; j++) {
      this.modulus[j] += shared;
      this.G[j] += 2 * this.modulus[j] * this.pull[j];
    }
  }

  /** step_j = 1 / ((η + μ) w_j + ridge_j) */
  protected sizeSteps(): void {
    const problem = this.problem;
    const geometry = problem.geometry;
    fill(this.step, 0, problem.n);
    if (this.hasExactRidges()) problem.convex.addRidges(this.step, this.multipliers);
    for (let j = 0; j < problem.n; j++) {
      this.step[j] = 1 / (this.step[j] + (this.eta + this.modulus[j]) * geometry.weights[j]);
    }
  }

  /** Entropy and a host's prox have no room for squared l2 terms, which then count as smooth. */
  protected hasExactRidges(): bool {
    return !this.problem.geometry.isEntropic && !this.problem.convex.hosted;
  }

  /** Sets y from the iterate's multipliers, after a change of `scale`. */
  protected takeMultipliers(): void {
    for (let s = 0; s < this.sides.count; s++) {
      this.y[s] = max(
        (this.sides.sign[s] * this.iterate.y[this.sides.row[s]]) / this.scale[s],
        this.floor[s],
      );
    }
  }
}
