import { Order, Signal } from "../codes";
import { Vec, zeros } from "../memory";
import { clamp, copy, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Problem } from "../oracle/problem";
import { Merit } from "./merit";
import {
  ARMIJO,
  DATA_REACH,
  EXTENSION,
  FIRST_REACH,
  FRACTION_FROM_BOUND,
  LEAST_CUT,
  LONGEST_CORRECTION,
  MAX_BACKTRACKS,
  MOST_CUT,
  NEARLY_LINEAR,
  PLAIN_DECREASE,
  STRICT_ARMIJO,
  UNDEFINED_CUT,
  VIOLATION_GROWTH,
} from "./parameters";
import { Step } from "./step";

/** A non-monotone backtracking search on the merit function, with a second-order correction. */
@final
export class LineSearch {
  /** The derivatives that an accepted point needs. */
  order: Order = Order.Gradients;
  private readonly iterate: Iterate;
  private readonly problem: Problem;
  /** The end of the full step, and its multipliers. A correction overwrites the QP's own. */
  private readonly target: Vec;
  private readonly targetY: Vec;
  /** With constraints on data, a trial is dear and a long step saturates the losses. So steps start short, and stay short after a cut. */
  private readonly isCautious: bool;
  private reach: f64 = 0;
  /** Whether a function has proved singular on a bound. */
  private staysInside: bool = false;
  private reference: f64 = 0;
  private mostViolation: f64 = 0;

  constructor(
    private readonly step: Step,
    private readonly merit: Merit,
    /** Whether to try beyond a full step. It pays where H is learnt, and values are much cheaper than gradients. */
    private readonly mayExtend: bool,
    /** Whether each step must gain a fair share. Newton's method otherwise hops to and fro across a rounded kink, or a steep loss. */
    private readonly isStrict: bool,
  ) {
    const problem = step.qp.problem;
    this.iterate = step.qp.iterate;
    this.problem = problem;
    this.isCautious = problem.m > 0 && problem.data.passes.length > 0;
    this.target = zeros(problem.n);
    this.targetY = zeros(problem.m + 1);
  }

  begin(): void {
    this.reach = this.isCautious ? DATA_REACH : FIRST_REACH;
    this.staysInside = false;
  }

  /** Returns the share α of the QP's step to take, or 0. The trial point is then there, with its derivatives. */
  find(): f64 {
    const iterate = this.iterate;
    const length = this.step.relativeLength;
    const violation = this.step.violation;
    const decrease = larger(this.merit.decrease, 0);
    copy(this.target, this.step.qp.next, this.problem.n);
    copy(this.targetY, this.step.qp.y, this.problem.m + 1);
    this.reference = (this.isStrict ? 0 : this.merit.reference()) + this.merit.noise;
    this.mostViolation = VIOLATION_GROWTH * larger(violation, 1);

    let alpha = smaller(1, this.reach / length);
    if (alpha < 1) this.reach *= 2;
    for (let trials = 0; (trials == 0 || alpha * length > 1e-16) && trials < MAX_BACKTRACKS; trials++) {
      // The first trial usually stands, so its derivatives come from the same pass.
      const order = trials == 0 ? this.order : trials == 1 ? this.orderOfRetrial : Order.Values;
      const isFinite = this.tryPoint(this.target, alpha, order);
      if (isFinite && !this.passes(alpha * decrease)) {
        const parabola = (decrease * alpha) / (2 * (this.merit.rise() + decrease * alpha));
        if (alpha == 1 && iterate.violationAt(iterate.trial) > violation && this.correct(decrease)) return 1;
        alpha *= parabola > 0 ? clamp(parabola, LEAST_CUT, MOST_CUT) : MOST_CUT;
        this.reach = this.isCautious ? smaller(DATA_REACH, 2 * alpha * length) : FIRST_REACH;
        // Any step would pass once it is short enough for noise to hide it.
        if (alpha * decrease < this.merit.noise && decrease > PLAIN_DECREASE * this.merit.noise) break;
      } else if (
        isFinite &&
        (alpha < 1 || this.extend(decrease)) &&
        this.problem.differentiate(iterate.trial, this.order)
      )
        return alpha;
      else if (alpha == 1 && !this.staysInside) this.staysInside = true;
      else alpha *= UNDEFINED_CUT;
    }
    return 0;
  }

  /** A second trial stands often enough for its gradients, which cost less than another pass, but not for its Hessian. */
  private get orderOfRetrial(): Order {
    return this.order == Order.Gradients ? Order.Gradients : Order.Values;
  }

  /** out = the multipliers a share α of the way to the step's. */
  blendMultipliers(out: Vec, alpha: f64): void {
    const y = this.iterate.y;
    for (let i = 0; i <= this.problem.m; i++) {
      out[i] = alpha == 1 || this.targetY[i] == 0 ? this.targetY[i] : y[i] + alpha * (this.targetY[i] - y[i]);
    }
  }

  /** Armijo's condition against the reference value. */
  private passes(decrease: f64): bool {
    const iterate = this.iterate;
    return (
      this.merit.rise() <= this.reference - (this.isStrict ? STRICT_ARMIJO : ARMIJO) * decrease &&
      iterate.violationAt(iterate.trial) <= this.mostViolation
    );
  }

  /** From a full step that passes, goes further while the merit falls as if it were linear. False if the end is not finite after all. */
  private extend(decrease: f64): bool {
    const merit = this.merit;
    let rise = merit.rise();
    let alpha: f64 = 1;
    if (!this.mayExtend || this.step.violation > 0 || decrease <= merit.noise) return true;
    while (rise <= -NEARLY_LINEAR * alpha * decrease && alpha * this.step.relativeLength < 1) {
      const isLower =
        this.tryPoint(this.target, EXTENSION * alpha, Order.Values) &&
        merit.rise() < rise &&
        this.iterate.violationAt(this.iterate.trial) == 0;
      if (!isLower) return this.tryPoint(this.target, alpha, this.order);
      rise = merit.rise();
      alpha *= EXTENSION;
    }
    return true;
  }

  /** The constraints' curvature can spoil a good step. The correction bends it back towards them. */
  private correct(decrease: f64): bool {
    const step = this.step;
    const length = step.length;
    step.correct();
    return (
      step.length <= LONGEST_CORRECTION * length &&
      this.tryPoint(step.qp.next, 1, this.orderOfRetrial) &&
      this.passes(decrease) &&
      this.problem.differentiate(this.iterate.trial, this.order)
    );
  }

  private tryPoint(target: Vec, alpha: f64, order: Order): bool {
    const problem = this.problem;
    problem.coroutine.suspend(Signal.Checkpoint);
    this.place(target, alpha);
    if (this.order == Order.Hessian) this.blendMultipliers(problem.query.hessian.weights, alpha);
    return problem.evaluateValues(this.iterate.trial, order);
  }

  /** Puts the trial point a share α of the way to the target. */
  private place(target: Vec, alpha: f64): void {
    const convex = this.problem.convex;
    const x = this.iterate.point.x;
    const out = this.iterate.trial.x;
    copy(out, target, convex.n);
    for (let j = 0; j < convex.n && alpha != 1; j++) {
      out[j] = clamp(x[j] + alpha * (out[j] - x[j]), convex.lower[j], convex.upper[j]);
    }
    for (let j = 0; j < convex.n && this.staysInside && convex.blocks.length == 0; j++) {
      if (out[j] == convex.lower[j] || out[j] == convex.upper[j])
        out[j] += FRACTION_FROM_BOUND * (x[j] - out[j]);
    }
  }
}
