import { Order, Progress } from "../codes";
import { Vec, zeros } from "../memory";
import {
  accumulate,
  clamp,
  copy,
  dot,
  fill,
  larger,
  smaller,
  subtract,
  weightedL1,
  weightedMax,
} from "../linalg/vector";
import { MAX_BOUND, Method } from "../method/method";
import { LimitedMemory } from "../sqp/hessian/limited-memory";
import { Certificate, largestResidual } from "../termination/certificate";
import { Barrier } from "./barrier";
import { enterInterior } from "./entry";
import { FilterSearch } from "./line-search";
import { NewtonSystem } from "./newton";
import {
  GIVE,
  LAST_MU_FALL,
  LEAST_COLDNESS,
  LEAST_MU,
  LEAST_OBJECTIVE,
  MOST_ATTEMPTS,
  MOST_IDLE,
  MU_FALL,
  NEARLY_MET,
  PATH_WIDTH,
  PATIENCE,
  PLAUSIBLE_MULTIPLIER,
  RESCALE,
  RESTORATION_DAMPING,
  RESTORATION_MU,
  RESTORED,
  SLOPE_SHARE,
  SLOW_FALL,
  WARM,
} from "./parameters";
import { publishMultipliers, purify } from "./purify";

/** A primal-dual barrier method with a filter line search, after Wächter and Biegler (2006). */
@host
export class Interior extends Method {
  private readonly barrier: Barrier;
  private readonly pairs: LimitedMemory;
  private readonly system: NewtonSystem;
  private readonly search: FilterSearch;
  private readonly isExact: bool;
  private hasEntered: bool = false;
  /** Whether the iterate has left the barrier's state for a purer point. */
  private isPurified: bool = false;
  /** E_μ before the last step, and steps in a row that were lost in rounding. */
  private lastError: f64 = 0;
  private idleSteps: i32 = 0;
  /** μ and the violation where the restoration phase began. */
  private savedMu: f64 = 0;
  private savedViolation: f64 = 0;
  private readonly s: Vec;
  private readonly gamma: Vec;
  private readonly Hs: Vec;

  /** H is the exact Hessian, unless it is given `memory` BFGS pairs. */
  constructor(
    private readonly certificate: Certificate,
    memory: i32,
  ) {
    super(certificate.iterate);
    const iterate = certificate.iterate;
    const n = memory > 0 ? iterate.problem.n : 0;
    const barrier = new Barrier(iterate);
    const pairs = new LimitedMemory(n, memory, iterate.xScale);
    const system = new NewtonSystem(barrier, pairs);
    this.barrier = barrier;
    this.pairs = pairs;
    this.system = system;
    this.search = new FilterSearch(barrier, system, certificate.units, memory == 0);
    this.isExact = memory == 0;
    this.s = zeros(n);
    this.gamma = zeros(n);
    this.Hs = zeros(n);
    this.learnsCurvature = memory > 0;
    this.patience = PATIENCE;
    this.B = MAX_BOUND;
  }

  begin(): void {
    this.hasEntered = this.isPurified = this.isBinding = this.isSettled = false;
    this.idleSteps = 0;
    this.system.begin();
  }

  /** One step. */
  advance(_T: f64, _B: f64): Progress {
    const barrier = this.barrier;
    if (!this.hasEntered && !this.enter()) return Progress.Stuck;
    if (this.isPurified) this.resume();

    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      // Lower μ for as long as the barrier problem is solved well enough.
      this.followPath();
      if (barrier.mu < LEAST_MU * barrier.sigma || this.idleSteps > MOST_IDLE) break;

      // Newton's step with the right inertia, and its length.
      const damping = barrier.isRestoring ? RESTORATION_DAMPING * sqrt(barrier.mu / barrier.sigma) : 0;
      const alpha = this.system.factorise(damping) ? this.search.find() : 0;
      if (alpha > 0) {
        this.accept(alpha);
        return Progress.Moved;
      }
      if (!this.system.ldl.fits) break;
      this.recover();
    }
    publishMultipliers(barrier, this.certificate.tolerance);
    return Progress.Stuck;
  }

  private enter(): bool {
    const barrier = this.barrier;
    const isWarm = weightedL1(this.iterate.fScale.from(1), this.iterate.y.from(1), this.problem.m) > 0;
    const coldness = clamp(largestResidual(this.certificate.residuals), LEAST_COLDNESS, isWarm ? WARM : 1);
    if (!enterInterior(barrier, isWarm || coldness < WARM ? coldness : 1)) return false;
    this.hasEntered = true;
    this.pairs.forget(barrier.sigma);
    barrier.relax((GIVE * barrier.mu) / barrier.sigma);
    if (!isWarm) this.estimateMultipliers();
    this.restate();
    this.search.begin();
    return true;
  }

  /** y by least squares, unless that is implausibly large. */
  private estimateMultipliers(): void {
    const barrier = this.barrier;
    const form = barrier.form;
    const bounds = barrier.bounds;
    const y = barrier.now.y;
    if (form.m == 0) return;
    fill(y.from(1), 0, form.m);
    y[0] = 1;
    barrier.differentiate();
    copy(barrier.gradient, barrier.force, form.size);
    for (let k = 0; k < bounds.count; k++) barrier.gradient[bounds.index[k]] -= bounds.sign[k] * bounds.z[k];
    const dy = this.search.dy;
    if (!this.system.factoriseForMultipliers() || !this.system.solve(this.search.dw, dy, y)) return;
    if (
      weightedMax(barrier.scale.from(form.columns), dy.from(1), form.m) <=
      PLAUSIBLE_MULTIPLIER * barrier.sigma
    )
      copy(y.from(1), dy.from(1), form.m);
  }

  /** Brings all that depends on y up to date. */
  private restate(): void {
    const barrier = this.barrier;
    barrier.measure(barrier.now);
    barrier.differentiate();
    if (this.isExact) this.problem.updateHessian(this.iterate.point, barrier.now.y, false);
    this.lastError = Infinity;
  }

  private resume(): void {
    this.isPurified = false;
    this.barrier.evaluate(this.barrier.now);
    this.problem.differentiate(this.iterate.trial, Order.Gradients);
    this.iterate.acceptTrial();
    this.restate();
  }

  /** The sum of gap · z at which the objective is within the tolerance. On a fine mesh, small residuals alone do not show that. */
  private get wantedGap(): f64 {
    return (
      this.certificate.tolerance *
      larger(abs(this.barrier.now.c[0]), LEAST_OBJECTIVE * this.certificate.units.objective)
    );
  }

  private followPath(): void {
    const barrier = this.barrier;
    let error = barrier.linearise();
    let isSpent = this.idleSteps > 0 && error > SLOW_FALL * this.lastError;
    const wanted = barrier.isRestoring ? 0 : (MU_FALL * this.wantedGap) / f64(1 + barrier.bounds.count);
    while (isSpent || error <= PATH_WIDTH * (barrier.mu / barrier.sigma)) {
      const mu = barrier.mu;
      barrier.mu = larger(
        mu * smaller(MU_FALL, sqrt(mu / barrier.sigma)),
        smaller(wanted, LAST_MU_FALL * mu),
      );
      if (!barrier.isRestoring) this.openProblem();
      else barrier.measure(barrier.now);
      error = barrier.linearise();
      isSpent = false;
      if (barrier.mu <= wanted || barrier.mu < LEAST_MU * barrier.sigma) break;
    }
    this.lastError = error;
  }

  /** A new barrier problem, for the present μ. */
  private openProblem(): void {
    const barrier = this.barrier;
    if (RESCALE > 0) {
      this.iterate.growVariableScales();
      this.iterate.scaleFunctions();
      barrier.rescale();
    }
    barrier.relax((GIVE * barrier.mu) / barrier.sigma);
    barrier.measure(barrier.now);
    this.search.begin();
  }

  private accept(alpha: f64): void {
    const barrier = this.barrier;
    const search = this.search;
    const before = barrier.now;
    barrier.bounds.moveMultipliers(before.gap, search.dw, barrier.trial.gap, barrier.mu, barrier.tau);
    barrier.now = barrier.trial;
    barrier.trial = before;
    if (!this.isExact) this.learn();
    this.iterate.acceptTrial();
    barrier.differentiate();
    const isIdle =
      search.isTiny || (abs(search.slope) <= search.phiNoise && before.theta <= search.thetaNoise);
    this.idleSteps = isIdle ? this.idleSteps + 1 : 0;
    if (barrier.isRestoring) this.leaveRestoration();
    this.isBinding = barrier.isRestoring;
    publishMultipliers(barrier, this.certificate.tolerance);

    const gap = dot(barrier.now.gap, barrier.bounds.z, barrier.bounds.count);
    this.isSettled = !barrier.isRestoring && larger(gap, abs(search.slope) * SLOPE_SHARE) <= this.wantedGap;
    if (this.isSettled && this.certificate.measure() <= this.certificate.tolerance)
      this.isPurified = purify(barrier, this.certificate);
  }

  /** Adds the pair of the step to the trial point. */
  private learn(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    problem.lagrangianGradient(this.gamma, iterate.trial, this.barrier.now.y);
    problem.lagrangianGradient(this.s, iterate.point, this.barrier.now.y);
    accumulate(this.gamma, -1, this.s, problem.n);
    subtract(this.s, iterate.trial.x, iterate.point.x, problem.n);
    for (let j = 0; j < problem.n; j++) this.Hs[j] = (this.pairs.theta * this.s[j]) / iterate.xScale[j] ** 2;
    this.pairs.add(this.s, this.gamma, dot(this.s, this.gamma, problem.n) > 0 ? this.gamma : this.Hs);
  }

  /** After a search that failed. */
  private recover(): void {
    const barrier = this.barrier;
    if (this.pairs.count > 0) this.pairs.forget(this.pairs.theta);
    else if (barrier.isRestoring || barrier.now.theta <= NEARLY_MET * this.search.thetaNoise) {
      this.idleSteps++;
      this.lastError = 0;
    } else this.enterRestoration();
  }

  private enterRestoration(): void {
    const barrier = this.barrier;
    const form = barrier.form;
    this.search.bar();
    this.savedMu = barrier.mu;
    this.savedViolation = barrier.violation(barrier.now);
    let worst: f64 = 0;
    for (let i = 1; i <= form.m; i++)
      worst = larger(
        worst,
        abs(barrier.now.c[i] - barrier.now.w[form.slackOf(i)]) / barrier.scale[form.slackOf(i)],
      );
    barrier.isRestoring = true;
    barrier.relax(worst);
    barrier.mu = RESTORATION_MU * worst * barrier.sigma;
    this.recentre();
  }

  /** Goes back to the barrier problem, if the violation has fallen and the filter allows the point. */
  private leaveRestoration(): void {
    const barrier = this.barrier;
    const violation = barrier.violation(barrier.now);
    if (violation > RESTORED * this.savedViolation) return;
    barrier.isRestoring = false;
    barrier.mu = this.savedMu;
    barrier.relax((GIVE * barrier.mu) / barrier.sigma);
    fill(barrier.now.y, 0, barrier.form.m + 1);
    this.recentre();
    if (!this.search.allows(barrier.now.theta, barrier.now.phi)) this.search.begin();
  }

  private recentre(): void {
    const barrier = this.barrier;
    for (let k = 0; k < barrier.bounds.count; k++) barrier.bounds.z[k] = barrier.mu / barrier.now.gap[k];
    this.pairs.forget(barrier.sigma);
    this.system.begin();
    this.idleSteps = 0;
    this.restate();
  }
}
