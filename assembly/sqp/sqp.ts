import { Kkt, Order, Progress, Storage } from "../codes";
import { Vec, zeros } from "../memory";
import { accumulate, copy, larger, smaller, subtract } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Certificate, largestResidual } from "../termination/certificate";
import { Lag } from "./hessian/lag";
import { LineSearch } from "./line-search";
import { Merit } from "./merit";
import {
  CURVATURE_SHARE,
  DAMPING_FALL,
  DEEP_CUT,
  FAR_FROM_STATIONARY,
  FIRST_BOUND,
  FIRST_DAMPING,
  GAUSS_NEWTON_GAIN,
  IDLE_DAMPING_FALL,
  IDLE_GAIN,
  LEAST_DAMPING,
  MAX_ATTEMPTS,
  MAX_IDLE,
  MOST_LEARNING_STEPS,
  NEGLIGIBLE_LENGTH,
  PATIENCE,
  RETRY_DAMPING,
  SHORT_LENGTH,
  SUPERLINEAR,
  WARM_DAMPING,
} from "./parameters";
import { binds, steerPenalty } from "./penalty-update";
import { DenseQp } from "./qp/dense";
import { LowRankQp } from "./qp/low-rank";
import { Qp } from "./qp/qp";
import { SparseQp } from "./qp/sparse";
import { Step } from "./step";

function newQp(iterate: Iterate, storage: Storage, isExact: bool, memory: i32): Qp {
  if (storage == Storage.Dense) return new DenseQp(iterate, isExact);
  if (storage == Storage.Sparse) return new SparseQp(iterate, memory);
  return new LowRankQp(iterate, memory);
}

/** Sequential quadratic programming with an l1 penalty (Sl1QP), which the option `method` calls "metric". */
@host
export class Sqp extends Method {
  private readonly firstQp: Qp;
  private readonly step: Step;
  private readonly merit: Merit;
  private readonly search: LineSearch;
  /** The proximal term μ over the objective's scale. */
  private damping: f64 = 0;
  /** Whether the last step was a full one, after which no more is to be gained. */
  private hasConverged: bool = false;
  private hasCovered: bool = false;
  private idleSteps: i32 = 0;
  private errorAtGain: f64 = 0;
  private objectiveAtGain: f64 = 0;
  private lastDecrease: f64 = 0;
  private lastLength: f64 = 0;
  private readonly lag: Lag;
  /** The QP that holds a lagged Hessian. */
  private dense: DenseQp | null = null;
  /** Whether H is that of a minimum of a sample of the rows, which was probed, and has served ever since. */
  private isRehearsed: bool = false;
  private readonly s: Vec;
  private readonly gamma: Vec;

  /** H is the exact Hessian, or else BFGS: with `memory` pairs, unless it is dense. */
  constructor(
    private readonly certificate: Certificate,
    storage: Storage,
    private readonly isExact: bool,
    memory: i32,
    /** If not 0, BFGS may start again from a dense Hessian, which costs this many evaluations. */
    price: f64,
    hasRoundedKinks: bool,
  ) {
    super(certificate.iterate);
    const n = certificate.iterate.problem.n;
    const qp = newQp(certificate.iterate, storage, isExact, memory);
    const step = new Step(certificate, qp);
    const merit = new Merit(certificate, step);
    this.firstQp = qp;
    this.lag = new Lag(price);
    this.step = step;
    this.merit = merit;
    this.search = new LineSearch(
      step,
      merit,
      storage == Storage.Dense && certificate.iterate.problem.isHosted,
      hasRoundedKinks || (isExact && certificate.iterate.problem.data.passes.length > 0),
    );
    this.s = zeros(n);
    this.gamma = zeros(n);
    this.learnsCurvature = !isExact;
    this.patience = PATIENCE + (isExact ? 0 : f64(min(n, MOST_LEARNING_STEPS)));
  }

  private get qp(): Qp {
    return this.step.qp;
  }

  begin(): void {
    this.B = FIRST_BOUND;
    this.damping = !this.isExact ? 0 : this.iterate.isWarm ? WARM_DAMPING : FIRST_DAMPING;
    this.isBinding = this.hasCovered = this.hasConverged = false;
    this.isSettled = true;
    this.idleSteps = 0;
    this.lastDecrease = this.lastLength = 0;
    this.errorAtGain = this.objectiveAtGain = Infinity;
    this.search.begin();
    this.forget();
  }

  /** One step. It steers its own penalty, so it takes no T or B. */
  advance(_T: f64, _B: f64): Progress {
    const iterate = this.iterate;
    const step = this.step;
    const merit = this.merit;
    if (this.isExact) iterate.growVariableScales();
    // The scales enter the bounds B_i, which must hold still while they shape the step.
    if (!this.isBinding) iterate.scaleFunctions();
    if (!this.isBinding) this.hasCovered = false;
    const isDue = this.lag.isDue(largestResidual(this.certificate.residuals) / this.certificate.tolerance);
    if (isDue) this.problem.query.hessian.isGaussNewton = true;
    this.search.order = this.isExact || isDue ? Order.Hessian : Order.Gradients;

    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (attempt > 0) this.startOver(attempt);

      // Direction: convexify H, solve the QP, and update the penalties.
      const mu = this.findDirection();
      if (mu < 0) continue;
      const curvature = merit.decrease / step.squares;
      if (step.isRounding || this.isIdle()) {
        // x cannot move, but the QP's multipliers may still certify it.
        copy(iterate.y, this.qp.y, this.problem.m + 1);
        break;
      }

      // Globalisation.
      const alpha = this.search.find();
      if (alpha == 0) continue;

      // Update.
      this.isSettled = this.isLastStep(alpha);
      this.hasConverged = this.isSettled && alpha == 1;
      this.accept(alpha);
      this.adaptDamping(alpha, mu, curvature);
      if (isDue) this.adoptHessian();
      return Progress.Moved;
    }
    return Progress.Stuck;
  }

  provesMinimum(): bool {
    const problem = this.problem;
    if (this.isRehearsed) return true;
    if (!this.isExact || !problem.isSmooth || !this.hasConverged) return false;
    problem.updateHessian(this.iterate.point, this.iterate.y, false);
    return this.qp.isStrictlyConvex(this.certificate);
  }

  /** The dense BFGS matrix, or null. */
  @host get curvature(): Vec {
    return this.qp.learnt;
  }

  /** Makes the next start take `curvature` as the host leaves it. */
  @host keepCurvature(isRehearsed: bool): void {
    if (this.lag.price > 0) this.useDense();
    this.qp.keepsLearnt = true;
    this.isRehearsed = isRehearsed;
  }

  learnCurvature(s: Vec, Hs: Vec): void {
    if (!this.isExact) this.qp.adoptCurvature(s, Hs);
  }

  /** Whether steps have long gained nothing: not in the merit, nor in the residuals, nor in room from a singular bound. */
  private isIdle(): bool {
    const error = largestResidual(this.certificate.residuals);
    const objective = this.iterate.point.values[0];
    const noise = this.merit.noise;
    const isGain =
      this.merit.decrease > noise ||
      objective < this.objectiveAtGain - noise ||
      error < IDLE_GAIN * this.errorAtGain ||
      this.step.leavesBound;
    if (isGain) {
      this.errorAtGain = this.merit.decrease > noise ? error : smaller(error, this.errorAtGain);
      this.objectiveAtGain = objective;
    }
    this.idleSteps = isGain ? 0 : this.idleSteps + 1;
    return this.idleSteps > MAX_IDLE;
  }

  /** Whether the step to the trial point leaves nothing worth another. */
  private isLastStep(alpha: f64): bool {
    const iterate = this.iterate;
    const units = this.certificate.units;
    const decrease = this.merit.decrease;
    let length: f64 = 0;
    for (let j = 0; j < this.problem.n; j++)
      length = larger(length, abs(iterate.trial.x[j] - iterate.point.x[j]) / units.length[j]);
    // The gain goes as the square of the error. Only Newton's own steps are as long as the error.
    const rate = smaller(this.isExact ? length / this.lastLength : 1, sqrt(decrease / this.lastDecrease));
    this.lastDecrease = decrease;
    this.lastLength = length;
    return (
      length <= NEGLIGIBLE_LENGTH ||
      (alpha == 1 && rate <= SUPERLINEAR && rate * length <= SHORT_LENGTH) ||
      // A Hessian, unlike BFGS, keeps its rate.
      (this.isRehearsed && alpha == 1 ? smaller(rate * rate, 1) : 1) * decrease <=
        10 * this.certificate.leastGain()
    );
  }

  /** Returns the μ used, or -1 if the step does not descend. */
  private findDirection(): f64 {
    // Augmentation is sound only if the active set holds, so an exact H gets a second try without it.
    for (let round = 0; round <= i32(this.usesHessian); round++) {
      const mu = this.qp.prepare(this.damping * this.iterate.fScale[0], round == 0);
      if (mu < 0) break;
      this.steer();
      if (this.isBoundSpent && !this.hasCovered) {
        // From here on it is the violation that is minimised, so the constraints' weights must be fair.
        this.hasCovered = true;
        if (this.iterate.scaling.coverViolations(this.iterate.point)) this.steer();
      }
      this.merit.choosePenalties();
      if (this.merit.decrease >= -this.merit.noise) return mu;
    }
    return -1;
  }

  private steer(): void {
    this.B = steerPenalty(this.step, this.B);
    this.isBinding = binds(this.step);
  }

  /** Moves to the trial point, and learns from s and the change γ in the Lagrangian's gradient. */
  private accept(alpha: f64): void {
    const problem = this.problem;
    const iterate = this.iterate;
    this.search.blendMultipliers(iterate.y, alpha);
    this.merit.remember();
    if (!this.isExact) {
      problem.lagrangianGradient(this.gamma, iterate.trial, iterate.y);
      problem.lagrangianGradient(this.s, iterate.point, iterate.y);
      accumulate(this.gamma, -1, this.s, problem.n);
      subtract(this.s, iterate.trial.x, iterate.point.x, problem.n);
      this.qp.learn(this.s, this.gamma);
    }
    const before = iterate.point.values[0];
    iterate.acceptTrial();
    if (this.isExact && problem.query.hessian.isLeastSquares) {
      const isGaussNewton = before - iterate.point.values[0] >= GAUSS_NEWTON_GAIN * abs(before);
      problem.updateHessian(iterate.point, iterate.y, isGaussNewton);
    }
  }

  /** As in Levenberg and Marquardt's method: less after a full step, and after a cut one enough to have cut it. */
  private adaptDamping(alpha: f64, mu: f64, curvature: f64): void {
    if (!this.usesHessian) this.damping /= DAMPING_FALL;
    else if (alpha == 1 && this.isOverdamped()) this.damping /= IDLE_DAMPING_FALL;
    else if (alpha == 1)
      this.damping = larger(this.damping / DAMPING_FALL, smaller(this.damping, LEAST_DAMPING));
    else if (alpha < DEEP_CUT) {
      const needed = min(mu / alpha, max(mu, (CURVATURE_SHARE * curvature) / alpha));
      this.damping = max(this.damping, needed / this.iterate.fScale[0]);
    }
  }

  private isOverdamped(): bool {
    return this.idleSteps > 0 && this.certificate.residuals[Kkt.Stationarity] > FAR_FROM_STATIONARY;
  }

  /** After a failure: a shorter step, and no trust in what was learnt. */
  private startOver(attempt: i32): void {
    if (!this.isExact) this.iterate.growVariableScales();
    this.damping = larger(RETRY_DAMPING * this.damping, attempt == 1 ? 1 / RETRY_DAMPING : 0);
    this.forget();
  }

  private get usesHessian(): bool {
    return this.isExact || this.qp == this.dense;
  }

  /** Goes over to the dense QP. */
  private useDense(): DenseQp {
    let dense = this.dense;
    if (!dense) this.dense = dense = new DenseQp(this.iterate, false);
    this.step.qp = dense;
    return dense;
  }

  /** Starts BFGS again, from the Hessian at the iterate. */
  @host adoptHessian(): void {
    if (this.qp != this.dense) this.damping = FIRST_DAMPING;
    this.problem.updateHessian(this.iterate.point, this.iterate.y, true);
    this.useDense().adoptHessian();
    this.isRehearsed = false;
  }

  private forget(): void {
    if (!this.qp.keepsLearnt) {
      this.step.qp = this.firstQp;
      this.isRehearsed = false;
    }
    this.qp.forget(this.iterate.fScale[0]);
    this.lag.begin();
    this.merit.forget();
    if (this.isExact)
      this.problem.updateHessian(
        this.iterate.point,
        this.iterate.y,
        this.problem.query.hessian.isLeastSquares,
      );
  }
}
