import { Order } from "../../codes";
import { Vec, zeros } from "../../memory";
import { blend, clamp, copy, dot, scale, smaller, subtract, weightedSquares } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { MAX_BOUND } from "../../method/method";
import { FirstOrderMethod } from "../first-order";
import { AugmentedLagrangian } from "./augmented";
import { Norms } from "./norms";
import {
  AIM,
  ARMIJO,
  DAMPING,
  INEXACTNESS,
  LEAST_PAIRS,
  LEAST_STEPS,
  MAX_BACKTRACKS,
  MOST_PAIRS,
  PAIR_ENTRIES,
  PATIENCE,
  PENALTY_GROWTH,
  STEEP_FALL,
  STEEP_SHRINKAGE,
  STEPS_PER_CENTRE,
} from "./parameters";
import { Secants } from "./secants";
import { WayBack } from "./way-back";

/** ConEx for exact oracles and a diagonal W. Each prox step is lengthened by limited-memory BFGS, under a line search on φ. */
@host
export class QuasiNewtonConex extends FirstOrderMethod {
  private readonly phi!: AugmentedLagrangian;
  private readonly secants!: Secants;
  private readonly norms: Norms;
  private readonly way: WayBack;
  private isFirst: bool = true;
  private stepsSinceDualMove: i32 = 0;

  /** The prox step's lengths, its point u, and the gradient mapping g = (x - u) / step. */
  private readonly step: Vec;
  private readonly u: Vec;
  private readonly g: Vec;
  /** 0 for a variable that the prox holds on a bound or a kink. */
  private readonly freedom: Vec;
  /** The direction, and the fall of φ that it promises. */
  private readonly d: Vec;
  private fall: f64 = 0;
  private readonly move: Vec;
  private readonly change: Vec;

  constructor(iterate: Iterate, isFrugal: bool) {
    super(iterate, zeros(iterate.problem.m + 1), false);
    const n = iterate.problem.n;
    this.firstLength = STEPS_PER_CENTRE;
    this.boundGrowth = 2;
    this.aim = AIM;
    this.patience = PATIENCE;
    this.norms = new Norms(iterate);
    this.way = new WayBack(iterate);
    this.step = zeros(n);
    this.u = zeros(n);
    this.g = zeros(n);
    this.freedom = zeros(n);
    this.d = zeros(n);
    this.move = zeros(n);
    this.change = zeros(n);
    this.phi = new AugmentedLagrangian(iterate, this.sides);
    this.secants = new Secants(
      n,
      isFrugal ? LEAST_PAIRS : max(LEAST_PAIRS, min(MOST_PAIRS, PAIR_ENTRIES / n)),
      this.norms.inverse,
    );
  }

  begin(): void {
    super.begin();
    this.isFirst = true;
    this.stepsSinceDualMove = this.secants.count = 0;
    this.way.forget();
  }

  retreat(): bool {
    if (!this.way.goBack()) return false;
    this.phi.rho *= PENALTY_GROWTH;
    this.phi.takeMultipliers();
    this.secants.count = 0;
    return true;
  }

  protected takeSteps(): bool {
    const phi = this.phi;
    let firstResidual: f64 = 0;
    let hasFailed = false;
    this.prepare();

    while (this.t < this.T) {
      this.problem.pause();
      const primal = weightedSquares(this.norms.inverse, this.g, this.problem.n);
      const dual = phi.gain * phi.rho * phi.slope ** 2;
      if (this.t == 0) firstResidual = primal + dual;
      else if (this.t >= LEAST_STEPS && primal + dual < STEEP_FALL * firstResidual) break;

      // Lines 3 and 4: λ ← y, once x has little left to gain beside it.
      if (dual > 0 && (hasFailed || (this.fall <= INEXACTNESS * phi.gain && primal <= INEXACTNESS * dual))) {
        phi.moveMultipliers(this.stepsSinceDualMove, !hasFailed);
        this.stepsSinceDualMove = 0;
        this.restate();
      }

      // Line 5: x_{t+1} = prox(y_{t+1}, G, x_t + α (d + x_t - u), η / α).
      const alpha = this.search();
      if (alpha == 0) {
        this.secants.count = 0;
        this.restate();
        if (hasFailed) return this.isBinding && this.B < MAX_BOUND;
      } else this.moveOn(alpha);
      hasFailed = alpha == 0;
    }
    return true;
  }

  private prepare(): void {
    this.iterate.dualBounds.note(this.B);
    this.phi.B = this.B;
    this.way.leave();
    if (this.isFirst) {
      this.norms.chooseWeights();
      this.phi.begin(this.norms);
      this.secants.length = 1 / this.phi.slope;
    } else this.phi.rescale(this.norms);
    this.isFirst = false;
    this.restate();
  }

  /** Takes up the iterate under a new φ. */
  private restate(): void {
    this.phi.measure(this.iterate.point);
    this.phi.differentiate(this.iterate.point);
    this.direct();
  }

  /** d = -H g in the free variables, and the prox step in the others. */
  private direct(): void {
    const n = this.problem.n;
    const x = this.iterate.point.x;
    this.isBinding = this.phi.isBinding;
    copy(this.iterate.y, this.phi.multipliers, this.problem.m + 1);
    scale(this.step, this.secants.length, this.norms.inverse, n);
    this.mapGradient(this.g, x);
    for (let j = 0; j < n; j++) this.move[j] = this.freedom[j] == 0 ? 0 : this.g[j];
    this.secants.descend(this.d, this.move);
    for (let j = 0; j < n; j++) if (this.freedom[j] == 0) this.d[j] = this.u[j] - x[j];
    this.fall = -dot(this.g, this.d, n);
  }

  /** Sets u, `freedom` and out = (x - u) / step, which for a free variable outside any set is known without cancellation. */
  private mapGradient(out: Vec, x: Vec): void {
    const convex = this.problem.convex;
    const u = this.u;
    convex.prox(u, x, this.phi.G, this.step, false);
    convex.slopes(this.freedom, u, this.step);
    for (let j = 0; j < convex.n; j++)
      out[j] = this.freedom[j] == 0 ? (x[j] - u[j]) / this.step[j] : this.slopeAt(j, u[j]);
    for (let b = 0; b < convex.blocks.length; b++) {
      const members = convex.blocks[b].members;
      for (let k = 0; k < convex.blocks[b].count; k++)
        out[members[k]] = (x[members[k]] - u[members[k]]) / this.step[members[k]];
    }
  }

  /** ∂φ / ∂x_j on this side of 0. */
  private slopeAt(j: i32, side: f64): f64 {
    return this.phi.G[j] + copysign(this.problem.convex.l1[j], side);
  }

  /** Backtracks to Armijo's condition. Returns the α of the trial point, or 0 if there is none. */
  private search(): f64 {
    const problem = this.problem;
    const weights = problem.geometry.weights;
    const point = this.iterate.point;
    const start = this.phi.value;
    // A step may at most double x: further out, φ can fall for ever.
    const reach = 1 + sqrt(weightedSquares(weights, point.x, problem.n));
    let alpha = smaller(1, reach / sqrt(weightedSquares(weights, this.d, problem.n)));
    for (let k = 0; k < MAX_BACKTRACKS && this.fall > 0 && this.placeTrial(alpha); k++) {
      let rise = Infinity;
      if (problem.evaluate(this.iterate.trial, Order.Gradients)) {
        this.phi.measure(this.iterate.trial);
        rise = this.phi.value - start;
      }
      const excess = rise + ARMIJO * alpha * this.fall;
      if (excess <= 0 || excess <= this.phi.rounding(point)) return alpha;
      alpha *= clamp((alpha * this.fall) / (2 * (rise + alpha * this.fall)), STEEP_SHRINKAGE, 0.5);
    }
    return 0;
  }

  /** In the free variables this is x + αd. False if that is x. */
  private placeTrial(alpha: f64): bool {
    const convex = this.problem.convex;
    const x = this.iterate.point.x;
    const trial = this.iterate.trial.x;
    for (let j = 0; j < convex.n; j++) {
      this.move[j] = x[j] + alpha * (this.d[j] + this.step[j] * this.g[j]);
      this.change[j] = alpha * this.step[j];
    }
    convex.prox(trial, this.move, this.phi.G, this.change, false);
    if (convex.l1Terms.length > 0) {
      // H knows nothing of the far side of a kink.
      for (let j = 0; j < convex.n; j++) if (convex.l1[j] > 0 && trial[j] * this.u[j] < 0) trial[j] = 0;
      convex.project(trial, trial);
    }
    subtract(this.move, trial, x, convex.n);
    return dot(this.move, this.move, convex.n) > 0;
  }

  /** Learns the secant to the trial point, and goes there. */
  private moveOn(alpha: f64): void {
    const n = this.problem.n;
    const trial = this.iterate.trial;
    const change = this.change;
    const isSeparable = this.problem.convex.blocks.length == 0;
    // Within a set, only the gradient mapping shows the curvature along it.
    const before = this.d;
    for (let j = 0; j < n; j++) before[j] = isSeparable ? this.slopeAt(j, trial.x[j]) : this.g[j];
    this.phi.differentiate(trial);
    if (!isSeparable) this.mapGradient(change, trial.x);
    for (let j = 0; j < n; j++)
      change[j] = this.move[j] == 0 ? 0 : (isSeparable ? this.slopeAt(j, trial.x[j]) : change[j]) - before[j];

    // Powell's damping, with H⁻¹ move = -α g.
    const curvature = dot(this.move, change, n);
    const expected = -alpha * dot(this.move, this.g, n);
    if (curvature < DAMPING * expected) {
      const share = ((1 - DAMPING) * expected) / (expected - curvature);
      blend(change, share, change, (share - 1) * alpha, this.g, n);
    }
    if (dot(this.move, change, n) > 0) this.secants.add(this.move, change);

    this.iterate.acceptTrial();
    this.include(trial.x, 1);
    this.t++;
    this.stepsSinceDualMove++;
    this.direct();
  }
}
