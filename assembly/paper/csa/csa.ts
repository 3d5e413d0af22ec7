// Algorithm 3, cooperative stochastic approximation, on the subproblem
//   min p = f + 2μ₀W(·, centre)   s.t.   ψ = max_s scale_s (sign_s (c - limit_s) + 2μ_s W(·, centre)) ≤ 0.
// Subclasses choose the steps.
import { Order } from "../../codes";
import { filled, Vec, zeros } from "../../memory";
import { accumulate, fill, scale } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { FirstOrderMethod } from "../first-order";

export abstract class Csa extends FirstOrderMethod {
  /** By side. */
  protected readonly scale: Vec;
  protected readonly h: Vec;
  protected readonly step: Vec;
  /** ψ(x_k), and the side that attains it, or -1 if there are no constraints. */
  protected psi: f64 = 0;
  protected worst: i32 = -1;
  private worstSign: f64 = 1;
  private readonly nothing: Vec;

  constructor(iterate: Iterate, mu: Vec) {
    super(iterate, mu, true);
    this.scale = filled(2 * iterate.problem.m, 1);
    this.h = zeros(iterate.problem.n);
    this.step = zeros(iterate.problem.n);
    this.nothing = zeros(iterate.problem.m + 1);
  }

  protected takeSteps(): bool {
    const iterate = this.iterate;
    const problem = this.problem;
    this.prepare();

    for (; this.t < this.T; this.t++) {
      const k = this.t + 1;
      problem.pause();
      if (!problem.evaluate(iterate.point, Order.Gradients, problem.hasSampledGradients)) break;

      // h_k = P'(x_k, ξ_k) if ψ(x_k) ≤ η_k, and otherwise ψ'(x_k).
      const isAccepted = this.measureConstraints() <= 0;
      const i = isAccepted ? 0 : this.sides.row[this.worst];
      const factor = isAccepted ? 1 : this.worstSign * this.scale[this.worst];
      this.findSubgradient(i, factor);

      // x_{k+1} = prox(γ_k h_k, x_k).
      const gamma = this.sizeSteps(isAccepted);
      problem.convex.weigh(this.nothing);
      problem.prox(iterate.trial.x, iterate.point.x, this.h, this.step, true);

      // The output is the average of the accepted x_k, with ρ_k = k.
      if (isAccepted) this.include(iterate.point.x, k);
      this.meanY[i] += k * k * gamma * factor;
      iterate.acceptTrial();
    }
    this.estimateMultipliers();
    return this.t >= this.T;
  }

  protected abstract prepare(): void;
  /** η_k for side s. */
  protected abstract threshold(s: i32): f64;
  /** Fills `step` for the subgradient h, and returns γ_k. */
  protected abstract sizeSteps(isAccepted: bool): f64;

  /** h = a subgradient of factor · c_i + 2 |factor| μ_i W. */
  private findSubgradient(i: i32, factor: f64): void {
    const problem = this.problem;
    const point = this.iterate.point;
    fill(this.h, 0, problem.n);
    problem.pattern.addRow(this.h, factor, point.jacobian, i);
    problem.convex.addSubgradient(this.h, factor, i, point.x);
    accumulate(this.h, 2 * this.mu[i] * abs(factor), this.pull, problem.n);
  }

  /** Sets `psi` and `worst`, and returns ψ(x_k) - η_k. */
  private measureConstraints(): f64 {
    const sides = this.sides;
    const point = this.iterate.point;
    const W = this.distance();
    let excess: f64 = -Infinity;
    for (let s = 0; s < sides.count; s++) {
      const value = sides.value(s, point.values);
      const flip: f64 = sides.isEquality[s] && value < 0 ? -1 : 1;
      const psi = this.scale[s] * (flip * value + 2 * this.mu[sides.row[s]] * W);
      if (psi - this.threshold(s) <= excess) continue;
      excess = psi - this.threshold(s);
      this.psi = psi;
      this.worst = s;
      this.worstSign = flip * sides.sign[s];
    }
    return excess;
  }

  /** The weighted steps spent on each constraint, over those spent on the objective. */
  private estimateMultipliers(): void {
    const objectiveSteps = this.meanY[0];
    scale(this.meanY, objectiveSteps > 0 ? 1 / objectiveSteps : 0, this.meanY, this.problem.m + 1);
    this.meanY[0] = 1;
  }
}
