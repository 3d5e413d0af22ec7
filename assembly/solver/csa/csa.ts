// Algorithm 3, cooperative stochastic approximation, on the subproblem
//   min p = f + 2μ₀W(·, centre)   s.t.   ψ = max_s scale_s (sign_s (c - limit_s) + 2μ_s W(·, centre)) ≤ 0.
// Subclasses choose the steps.
import { Order, Signal } from "../../codes";
import { filled, Vec, zeros } from "../../memory";
import { accumulate, fill, scale } from "../../linalg/vector";
import { InnerSolver } from "../inner";
import { Iterate } from "../iterate";

enum Phase {
  Evaluate,
  Step,
  Move,
}

export abstract class Csa extends InnerSolver {
  /** By side. */
  protected readonly scale: Vec;
  protected readonly h: Vec;
  protected readonly step: Vec;
  /** ψ(x_k), and the side that attains it, or -1 if there are no constraints. */
  protected psi: f64 = 0;
  protected worst: i32 = -1;
  private worstSign: f64 = 1;
  private readonly pull: Vec;
  private readonly nothing: Vec;

  constructor(iterate: Iterate, mu: Vec) {
    super(iterate, mu);
    this.scale = filled(2 * iterate.problem.m, 1);
    this.h = zeros(iterate.problem.n);
    this.step = zeros(iterate.problem.n);
    this.pull = zeros(iterate.problem.n);
    this.nothing = zeros(iterate.problem.m + 1);
  }

  protected abstract prepare(): void;
  /** η_k for side s. */
  protected abstract threshold(s: i32): f64;
  /** Fills `step` for the subgradient h, and returns γ_k. */
  protected abstract sizeSteps(isAccepted: bool): f64;

  begin(T: f64, _B: f64): void {
    this.restart(T);
    this.prepare();
  }

  protected proceed(): Signal {
    if (this.phase == Phase.Step) return this.takeStep();
    if (this.phase == Phase.Move) {
      this.iterate.acceptTrial();
      if (++this.t >= this.T) return this.finish();
    }
    this.phase = Phase.Step;
    return this.request(this.iterate.point, Order.Gradients);
  }

  private takeStep(): Signal {
    const problem = this.problem;
    const point = this.iterate.point;
    if (!problem.complete()) return Signal.Failed;
    const k = this.t + 1;

    // Follow the objective if x_k is feasible enough, and otherwise the worst constraint.
    const isAccepted = this.measureConstraints() <= 0;
    const i = isAccepted ? 0 : this.sides.row[this.worst];
    const size = isAccepted ? 1 : this.scale[this.worst];
    const sign = isAccepted ? 1 : this.worstSign;
    fill(this.h, 0, problem.n);
    problem.pattern.addRow(this.h, sign * size, point.jacobian, i);
    problem.convex.addSubgradient(this.h, sign * size, i, point.x);
    accumulate(this.h, 2 * this.mu[i] * size, this.pull, problem.n);

    // ρ_k = k. The steps spent on each function, so weighted, estimate its multiplier.
    if (isAccepted) this.include(point.x, k);
    this.meanY[i] += k * k * this.sizeSteps(isAccepted) * sign * size;

    problem.convex.weigh(this.nothing);
    problem.convex.prox(this.iterate.trial.x, point.x, this.h, this.step, true);
    this.phase = Phase.Move;
    return Signal.Paused;
  }

  /** Sets `psi` and `worst`, and returns ψ(x_k) - η_k. */
  private measureConstraints(): f64 {
    const sides = this.sides;
    const point = this.iterate.point;
    const W = this.problem.geometry.difference(this.pull, point.x, this.centre);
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

  private finish(): Signal {
    const objectiveSteps = this.meanY[0];
    scale(this.meanY, objectiveSteps > 0 ? 1 / objectiveSteps : 0, this.meanY, this.problem.m + 1);
    this.meanY[0] = 1;
    return Signal.Done;
  }
}
