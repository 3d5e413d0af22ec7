import { Order } from "../codes";
import { Vec, zeros } from "../memory";
import { blend, copy, dot, larger, smaller } from "../linalg/vector";
import { Units } from "../termination/units";
import { Barrier } from "./barrier";
import { Filter } from "./filter";
import { NewtonSystem } from "./newton";
import {
  ARMIJO_SHARE,
  BACKTRACK,
  CORRECTION_GAIN,
  CORRECTIONS,
  LARGEST_RISE,
  LARGEST_THETA,
  LEAST_LENGTH_SHARE,
  MOST_BLOCKED_STEPS,
  NOISE_MARGIN,
  PHI_MARGIN,
  PHI_POWER,
  SHORTEST_STEP,
  SMALL_THETA,
  THETA_MARGIN,
  THETA_POWER,
  TINY_SIZE,
  TINY_STEP,
} from "./parameters";

/** Wächter and Biegler's filter line search, with second-order corrections. */
@final
export class FilterSearch {
  /** The step that was taken, before its length α. */
  readonly dw: Vec;
  readonly dy: Vec;
  /** ∇φ · d of Newton's step, and whether that step was within rounding of w. */
  slope: f64 = 0;
  isTiny: bool = false;
  /** The errors of θ and φ. */
  thetaNoise: f64 = 0;
  phiNoise: f64 = 0;
  private readonly filter: Filter = new Filter();
  private smallTheta: f64 = 0;
  private largestTheta: f64 = 0;
  /** Steps in a row that the filter's old entries have cut short. */
  private blockedSteps: i32 = 0;
  private wasBlocked: bool = false;
  private readonly correctedW: Vec;
  private readonly correctedY: Vec;
  private readonly target: Vec;

  constructor(
    private readonly barrier: Barrier,
    private readonly system: NewtonSystem,
    private readonly units: Units,
    private readonly isExact: bool,
  ) {
    const form = barrier.form;
    this.dw = zeros(form.size);
    this.dy = zeros(form.m + 1);
    this.correctedW = zeros(form.size);
    this.correctedY = zeros(form.m + 1);
    this.target = zeros(form.m + 1);
  }

  /** For a new barrier problem. */
  begin(): void {
    const size = larger(1, this.barrier.now.theta);
    this.smallTheta = SMALL_THETA * size;
    this.largestTheta = LARGEST_THETA * size;
    this.blockedSteps = 0;
    this.filter.clear();
  }

  /** Bars a return to the present point. */
  bar(): void {
    const now = this.barrier.now;
    this.filter.add((1 - THETA_MARGIN) * now.theta + this.thetaNoise, this.phiToBeat() + this.phiNoise);
  }

  allows(theta: f64, phi: f64): bool {
    return this.filter.allows(theta, phi);
  }

  /** Leaves the new state in the barrier's trial, with its derivatives. Returns its α, or 0 if there is none. */
  find(): f64 {
    const barrier = this.barrier;
    if (!this.system.solve(this.dw, this.dy, barrier.now.residual)) return 0;
    this.measureStep();
    const longest = barrier.bounds.longestStep(barrier.now.gap, this.dw, barrier.tau);
    this.wasBlocked = false;
    for (
      let alpha = longest, least = this.leastLength();
      alpha == longest || alpha > least;
      alpha *= BACKTRACK
    ) {
      barrier.form.problem.pause();
      if (!this.tryStep(this.dw, this.dy, alpha)) continue;
      if (this.isTiny || this.accepts(alpha)) {
        if (this.completes(alpha)) return alpha;
      } else if (alpha == longest && barrier.trial.theta >= barrier.now.theta && this.corrects(alpha))
        return alpha;
    }
    return 0;
  }

  private measureStep(): void {
    const barrier = this.barrier;
    const form = barrier.form;
    const now = barrier.now;
    // `gradient` holds Jᵀy too, whose product with the step is known from the linearised constraints.
    this.slope = dot(barrier.gradient, this.dw, form.size) + dot(now.y.from(1), now.residual.from(1), form.m);
    this.thetaNoise = 0;
    this.phiNoise = now.y[0] * this.units.noise(0) + f64.EPSILON * abs(now.phi);
    for (let i = 1; i <= form.m; i++) {
      const noise = i <= form.problem.m ? this.units.noise(i) : f64.EPSILON * barrier.scale[form.slackOf(i)];
      this.thetaNoise += noise / barrier.scale[form.slackOf(i)];
      this.phiNoise += abs(now.y[i]) * noise;
    }
    this.thetaNoise *= NOISE_MARGIN;
    this.phiNoise *= NOISE_MARGIN;
    let j = 0;
    while (j < form.size && abs(this.dw[j]) <= TINY_STEP * (abs(now.w[j]) + TINY_SIZE * barrier.scale[j]))
      j++;
    this.isTiny = j == form.size;
  }

  private phiToBeat(): f64 {
    return this.barrier.now.phi - PHI_MARGIN * this.barrier.sigma * this.barrier.now.theta;
  }

  /** The α from which on the step promises more in φ than there is to gain in θ: the switching condition. */
  private switchingLength(): f64 {
    const theta = this.barrier.now.theta;
    if (this.barrier.isRestoring) return 0;
    if (!(this.slope < 0) || theta > this.smallTheta) return Infinity;
    return (
      Math.pow(larger(theta - this.thetaNoise, 0), THETA_POWER) /
      Math.pow(-this.slope / this.barrier.sigma, PHI_POWER)
    );
  }

  /** Below this α, no test could be passed by the linear models. */
  private leastLength(): f64 {
    const gain = this.barrier.now.phi - this.phiToBeat();
    const least = smaller(THETA_MARGIN, this.slope < 0 ? gain / -this.slope : Infinity);
    return larger(SHORTEST_STEP, LEAST_LENGTH_SHARE * smaller(least, this.switchingLength()));
  }

  private tryStep(dw: Vec, dy: Vec, alpha: f64): bool {
    const barrier = this.barrier;
    const bounds = barrier.bounds;
    const now = barrier.now;
    const trial = barrier.trial;
    blend(trial.w, 1, now.w, alpha, dw, barrier.form.size);
    blend(trial.y, 1, now.y, alpha, dy, barrier.form.m + 1);
    for (let k = 0; k < bounds.count; k++)
      trial.gap[k] = now.gap[k] + alpha * bounds.sign[k] * dw[bounds.index[k]];
    if (!barrier.evaluate(trial)) return false;
    barrier.measure(trial);
    return true;
  }

  private isArmijo(alpha: f64): bool {
    return this.barrier.trial.phi <= this.barrier.now.phi + ARMIJO_SHARE * alpha * this.slope + this.phiNoise;
  }

  private accepts(alpha: f64): bool {
    const now = this.barrier.now;
    const trial = this.barrier.trial;
    if (this.barrier.isRestoring) return this.isArmijo(alpha);
    const rise = (trial.phi - now.phi) / (this.barrier.sigma + abs(now.phi));
    if (!(trial.theta <= this.largestTheta && rise <= LARGEST_RISE)) return false;
    const gains =
      alpha > this.switchingLength()
        ? this.isArmijo(alpha)
        : trial.theta <= (1 - THETA_MARGIN) * now.theta + this.thetaNoise ||
          trial.phi <= this.phiToBeat() + this.phiNoise;
    const isAllowed = gains && this.filter.allows(trial.theta, trial.phi);
    if (!isAllowed) this.wasBlocked = gains;
    return isAllowed;
  }

  /** Solves again with the constraints' values at the trial point, which bends the step along them. */
  private corrects(alpha: f64): bool {
    const barrier = this.barrier;
    const form = barrier.form;
    const trial = barrier.trial;
    if (barrier.isRestoring || trial.theta <= this.thetaNoise) return false;
    copy(this.target, barrier.now.residual, form.m + 1);
    let length = alpha;
    for (
      let round = 0, theta = Infinity;
      round < CORRECTIONS && trial.theta < CORRECTION_GAIN * theta;
      round++
    ) {
      theta = trial.theta;
      blend(this.target, length, this.target, 1, trial.residual, form.m + 1);
      if (!this.system.solve(this.correctedW, this.correctedY, this.target)) break;
      length = barrier.bounds.longestStep(barrier.now.gap, this.correctedW, barrier.tau);
      if (!this.tryStep(this.correctedW, this.correctedY, length)) break;
      if (!this.accepts(alpha) || !this.completes(alpha)) continue;
      copy(this.dw, this.correctedW, form.size);
      return true;
    }
    return false;
  }

  /** Finds the accepted point's derivatives, and updates the filter. False if they are not finite. */
  private completes(alpha: f64): bool {
    const barrier = this.barrier;
    const problem = barrier.form.problem;
    if (this.isExact) copy(problem.query.hessian.weights, barrier.trial.y, problem.m + 1);
    if (!problem.differentiate(barrier.iterate.trial, this.isExact ? Order.Hessian : Order.Gradients))
      return false;
    if (barrier.isRestoring) return true;
    this.blockedSteps = this.wasBlocked ? this.blockedSteps + 1 : 0;
    if (this.blockedSteps >= MOST_BLOCKED_STEPS) {
      this.largestTheta = larger(this.largestTheta / 10, barrier.trial.theta);
      this.blockedSteps = 0;
      this.filter.clear();
    }
    if (!(alpha > this.switchingLength() && this.isArmijo(alpha))) this.bar();
    return true;
  }
}
