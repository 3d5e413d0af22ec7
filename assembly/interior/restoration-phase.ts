import { fill, larger } from "../linalg/vector";
import { Barrier } from "./barrier";
import {
  DAMPING_STEP,
  DEEP_CUT,
  JAMMED_STEP,
  MOST_GIVEN,
  MOST_JAMMED_STEPS,
  RESTORATION_DAMPING,
  RESTORATION_MU,
  RESTORED,
} from "./parameters";

/** Turns the barrier problem into that of the least squared violation, and back. */
@final
export class RestorationPhase {
  /** The least δ_w. */
  damping: f64 = 0;
  /** μ and the violation where it began. */
  private mu: f64 = 0;
  private violation: f64 = 0;
  private worst: f64 = 0;
  private jammedSteps: i32 = 0;

  constructor(private readonly barrier: Barrier) {}

  begin(): void {
    this.damping = 0;
    this.jammedSteps = 0;
  }

  /** After a step of length α, which is this share of the longest: whether it is time to change the phase. */
  isDue(alpha: f64, share: f64): bool {
    if (this.barrier.isRestoring) {
      this.damping *= alpha == 1 ? 1 / DAMPING_STEP : share < DEEP_CUT ? DAMPING_STEP : 1;
      return this.measureViolation() <= RESTORED * this.violation;
    }
    this.jammedSteps = alpha < JAMMED_STEP ? this.jammedSteps + 1 : 0;
    const isJammed = this.jammedSteps > MOST_JAMMED_STEPS && this.barrier.now.given < this.barrier.now.theta;
    return isJammed || this.barrier.now.given > MOST_GIVEN;
  }

  /** Changes the phase. Multipliers of the one mean nothing to the other. */
  toggle(): void {
    const barrier = this.barrier;
    this.begin();
    barrier.isRestoring = !barrier.isRestoring;
    if (barrier.isRestoring) {
      this.mu = barrier.mu;
      this.violation = this.measureViolation();
      barrier.relax(this.worst, this.worst);
      barrier.setMu(RESTORATION_MU * this.worst * barrier.sigma);
      this.damping = RESTORATION_DAMPING * sqrt(barrier.mu / barrier.sigma);
    } else barrier.setMu(this.mu);
    fill(barrier.now.y, 0, barrier.form.m + 1);
    for (let k = 0; k < barrier.bounds.count; k++) barrier.bounds.z[k] = barrier.mu / barrier.now.gap[k];
  }

  /** Σ |c_i - s_i| in the scales. Notes the largest. */
  private measureViolation(): f64 {
    const barrier = this.barrier;
    let total: f64 = 0;
    this.worst = 0;
    for (let i = 1; i <= barrier.form.m; i++) {
      const s = barrier.form.slackOf(i);
      const violation = abs(barrier.now.c[i] - barrier.now.w[s]) / barrier.scale[s];
      this.worst = larger(this.worst, violation);
      total += violation;
    }
    return total;
  }
}
