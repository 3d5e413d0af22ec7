import { Order, Progress } from "../codes";
import { Vec, zeros } from "../memory";
import { accumulate, dot, larger, smaller, subtract } from "../linalg/vector";
import { MAX_BOUND, Method } from "../method/method";
import { LimitedMemory } from "../sqp/hessian/limited-memory";
import { Certificate, largestResidual } from "../termination/certificate";
import { Barrier } from "./barrier";
import { enterInterior, estimateMultipliers } from "./entry";
import { FilterSearch } from "./line-search";
import { NewtonSystem } from "./newton";
import {
  COOLING,
  GAIN_LEFT,
  MOST_ATTEMPTS,
  NEARLY_MET,
  PATIENCE,
  ROOMY_STEP,
  WARM,
  WARMEST,
} from "./parameters";
import { Path } from "./path";
import { publishMultipliers, purify } from "./purify";
import { RestorationPhase } from "./restoration-phase";

/** A primal-dual barrier method with a filter line search, after Wächter and Biegler (2006). */
@host
export class Interior extends Method {
  private readonly barrier: Barrier;
  private readonly pairs: LimitedMemory;
  private readonly system: NewtonSystem;
  private readonly search: FilterSearch;
  private readonly path: Path;
  private readonly restoration: RestorationPhase;
  private hasEntered: bool = false;
  /** Whether the iterate has left the barrier's state for a purer point. */
  private isPurified: bool = false;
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
    const search = new FilterSearch(barrier, system, certificate.units, memory == 0);
    this.barrier = barrier;
    this.pairs = pairs;
    this.system = system;
    this.search = search;
    this.path = new Path(barrier, search, certificate);
    this.restoration = new RestorationPhase(barrier);
    this.s = zeros(n);
    this.gamma = zeros(n);
    this.Hs = zeros(n);
    this.learnsCurvature = memory > 0;
    this.patience = PATIENCE;
    // Restoration gives the objective no weight, as a dual bound without limit would.
    this.B = MAX_BOUND;
  }

  begin(): void {
    this.hasEntered = this.isPurified = this.isBinding = this.isSettled = false;
    this.restoration.begin();
  }

  /** One step. It needs no T or B. */
  advance(_T: f64, _B: f64): Progress {
    if (!this.hasEntered && !this.enter()) return Progress.Stuck;
    if (this.isPurified) this.resume();

    // Lower μ for as long as its barrier problem is solved.
    for (let attempt = 0; attempt < MOST_ATTEMPTS && this.path.follow(); attempt++) {
      // Direction: Newton's, with the inertia corrected.
      const hasDirection = this.system.factorise(this.restoration.damping);
      if (!this.system.ldl.fits) break;

      // Globalisation: the filter, and restoration where that fails.
      const alpha = hasDirection ? this.search.find() : 0;
      if (alpha == 0) {
        this.recover();
        continue;
      }

      // Update.
      this.accept(alpha);
      this.publish();
      return Progress.Moved;
    }
    publishMultipliers(this.barrier, this.certificate.tolerance);
    return Progress.Stuck;
  }

  /** A warm start moves inside the bounds by as little as leaves room for Newton's step. */
  private enter(): bool {
    const barrier = this.barrier;
    const search = this.search;
    const isWarm = this.iterate.isWarm || largestResidual(this.certificate.residuals) < WARM;
    for (let coldness = isWarm ? WARMEST : 1; ; coldness = smaller(1, COOLING * coldness)) {
      if (!enterInterior(barrier, coldness)) return false;
      if (!this.iterate.isWarm) estimateMultipliers(barrier, this.system, search.dw, search.dy);
      this.startPhase();
      barrier.linearise();
      if (coldness == 1 || !this.system.factorise(0) || search.aim() >= ROOMY_STEP) break;
    }
    search.begin();
    return (this.hasEntered = true);
  }

  private startPhase(): void {
    this.pairs.forget(this.barrier.sigma);
    this.system.begin();
    this.path.begin();
    this.restate();
  }

  /** Brings all that depends on y up to date. */
  private restate(): void {
    const barrier = this.barrier;
    barrier.measure(barrier.now);
    barrier.differentiate();
    if (!this.learnsCurvature) this.problem.updateHessian(this.iterate.point, barrier.now.y, false);
  }

  private resume(): void {
    this.isPurified = false;
    this.barrier.evaluate(this.barrier.now);
    this.problem.differentiate(this.iterate.trial, Order.Gradients);
    this.iterate.acceptTrial();
    this.restate();
  }

  private accept(alpha: f64): void {
    const barrier = this.barrier;
    barrier.bounds.moveMultipliers(
      barrier.now.gap,
      this.search.dw,
      barrier.trial.gap,
      barrier.mu,
      barrier.tau,
    );
    this.path.idleSteps = this.search.isIdle ? this.path.idleSteps + 1 : 0;
    if (this.learnsCurvature) this.learn();
    barrier.acceptTrial();
    if (this.restoration.isDue(alpha, this.search.share)) this.changePhase();
  }

  /** Adds the pair of the step to the trial point. Only one that shows no curvature is damped. */
  private learn(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    problem.lagrangianGradient(this.gamma, iterate.trial, this.barrier.trial.y);
    problem.lagrangianGradient(this.s, iterate.point, this.barrier.trial.y);
    accumulate(this.gamma, -1, this.s, problem.n);
    subtract(this.s, iterate.trial.x, iterate.point.x, problem.n);
    for (let j = 0; j < problem.n; j++) this.Hs[j] = (this.pairs.theta * this.s[j]) / iterate.xScale[j] ** 2;
    this.pairs.add(this.s, this.gamma, dot(this.s, this.gamma, problem.n) > 0 ? this.gamma : this.Hs);
  }

  /** Tells the termination test how things stand. */
  private publish(): void {
    const barrier = this.barrier;
    const certificate = this.certificate;
    const gap = dot(barrier.now.gap, barrier.bounds.z, barrier.bounds.count);
    publishMultipliers(barrier, certificate.tolerance);
    this.isBinding = barrier.isRestoring;
    this.isSettled =
      !barrier.isRestoring && larger(gap, GAIN_LEFT * abs(this.search.slope)) <= this.path.wantedGap;
    if (this.isSettled && certificate.measure() <= certificate.tolerance)
      this.isPurified = purify(barrier, certificate);
  }

  /** After a search that failed. */
  private recover(): void {
    const barrier = this.barrier;
    if (this.pairs.count > 0) this.pairs.forget(this.pairs.theta);
    else if (barrier.isRestoring || barrier.now.theta <= NEARLY_MET * this.search.thetaNoise)
      this.path.idleSteps++;
    else this.changePhase();
  }

  private changePhase(): void {
    const now = this.barrier.now;
    if (!this.barrier.isRestoring) this.search.bar();
    this.restoration.toggle();
    this.startPhase();
    if (!this.barrier.isRestoring && !this.search.allows(now.theta, now.phi)) this.search.begin();
  }
}
