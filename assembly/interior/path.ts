import { clamp, larger, smaller } from "../linalg/vector";
import { Certificate } from "../termination/certificate";
import { Barrier } from "./barrier";
import { FilterSearch } from "./line-search";
import {
  CRAWL_ERROR,
  CRAWL_GAIN,
  CRAWL_STEPS,
  FASTEST_MU_FALL,
  LAST_MU_FALL,
  LEAST_MU,
  LEAST_OBJECTIVE,
  MOST_IDLE,
  PATH_WIDTH,
  SLOWEST_MU_FALL,
} from "./parameters";

/** Fiacco and McCormick's rule: μ falls whenever its barrier problem is solved well enough. */
@final
export class Path {
  /** Steps in a row that were lost in rounding. */
  idleSteps: i32 = 0;
  /** E_μ when it last fell by much, and the steps since. */
  private error: f64 = 0;
  private slowSteps: i32 = 0;

  constructor(
    private readonly barrier: Barrier,
    private readonly search: FilterSearch,
    private readonly certificate: Certificate,
  ) {}

  begin(): void {
    this.idleSteps = this.slowSteps = 0;
    this.error = Infinity;
  }

  /** The sum of gap · z at which the objective is within the tolerance. On a fine mesh, small residuals alone do not show that. */
  get wantedGap(): f64 {
    const size = larger(abs(this.barrier.now.c[0]), LEAST_OBJECTIVE * this.certificate.units.objective);
    return this.certificate.tolerance * size;
  }

  /** Leaves the barrier linearised for the next step. False if the path has ended. */
  follow(): bool {
    const barrier = this.barrier;
    const wanted = barrier.isRestoring
      ? 0
      : (SLOWEST_MU_FALL * this.wantedGap) / f64(1 + barrier.bounds.count);
    const error = barrier.linearise();
    if (error <= CRAWL_GAIN * this.error) this.note(error);
    else this.slowSteps++;
    const isSpent =
      this.slowSteps > (this.idleSteps > 0 ? 0 : CRAWL_STEPS) && (this.idleSteps > 0 || error < CRAWL_ERROR);

    for (let isDue = isSpent || this.isNear(error); isDue && barrier.mu >= LEAST_MU * barrier.sigma;) {
      const fall = clamp(sqrt(barrier.mu / barrier.sigma), FASTEST_MU_FALL, SLOWEST_MU_FALL);
      this.moveTo(larger(fall * barrier.mu, smaller(wanted, LAST_MU_FALL * barrier.mu)));
      this.note(barrier.linearise());
      isDue = barrier.mu > wanted && this.isNear(this.error);
    }
    return barrier.mu >= LEAST_MU * barrier.sigma && this.idleSteps <= MOST_IDLE;
  }

  private isNear(error: f64): bool {
    return error <= (PATH_WIDTH * this.barrier.mu) / this.barrier.sigma;
  }

  private note(error: f64): void {
    this.error = error;
    this.slowSteps = 0;
  }

  /** A new barrier problem has a new filter, so this is where the scales can change. */
  private moveTo(mu: f64): void {
    const barrier = this.barrier;
    if (!barrier.isRestoring) {
      barrier.iterate.growVariableScales();
      barrier.iterate.scaleFunctions();
      barrier.rescale();
    }
    barrier.setMu(mu);
    barrier.measure(barrier.now);
    if (!barrier.isRestoring) this.search.begin();
  }
}
