import { Vec, zeros } from "../../memory";
import { Iterate } from "../../method/iterate";
import { Problem } from "../../oracle/problem";
import { Certificate } from "../../termination/certificate";

/**
 * SQP's subproblem, a proximal step on linearised functions:
 *   min over x + d in X of  g·d + dᵀHd / 2 + h(x + d) + Σ B_i dist(v_i + J_i·d + H_i(x + d), limits_i).
 * The penalty is the bounded dual |y_i| ≤ B_i, so a solution always exists.
 */
export abstract class Qp {
  readonly problem: Problem;
  /** The solution: x + d, exactly on the bounds that hold it, and the multipliers by function. */
  readonly next: Vec;
  readonly y: Vec;
  /** v, B, and the violation of each constraint that is too small to act on. The caller fills them. */
  readonly values: Vec;
  readonly bound: Vec;
  readonly slack: Vec;
  /** H, if it is dense and learnt, and whether the next `forget` is to spare it. */
  learnt: Vec = changetype<Vec>(0);
  keepsLearnt: bool = false;

  constructor(readonly iterate: Iterate) {
    const problem = iterate.problem;
    this.problem = problem;
    this.next = zeros(problem.n);
    this.y = zeros(problem.m + 1);
    this.values = zeros(problem.m + 1);
    this.bound = zeros(problem.m + 1);
    this.slack = zeros(problem.m + 1);
  }

  /**
   * Sets H to the curvature plus μ / unit², with μ raised until the subproblem is convex. With
   * `mayAugment`, H need only be convex along the last active constraints. Returns μ, or -1.
   */
  abstract prepare(mu: f64, mayAugment: bool): f64;
  /** Starts a solve. It may follow another with the same H, after a change of v or B. */
  abstract begin(): void;
  /** Does a bounded amount of work. True once `next` and `y` are set. */
  abstract proceed(): bool;
  /** Learns from a step s, and the change γ in the Lagrangian's gradient, which it may overwrite. */
  abstract learn(s: Vec, gamma: Vec): void;
  /** Takes Hs as H times s, undamped, since it was measured at the iterate. */
  adoptCurvature(_s: Vec, _Hs: Vec): void {}
  /** The second-order sufficient condition, at the iterate just certified. False if it cannot tell. */
  isStrictlyConvex(_certificate: Certificate): bool {
    return false;
  }
  /** Forgets the active constraints, and replaces learnt curvature by θ / unit². */
  abstract forget(theta: f64): void;
}
