import { larger } from "../../linalg/vector";
import { Certificate } from "../../termination/certificate";
import { HOLDING } from "../../termination/parameters";
import {
  FIRST_SHIFT,
  LEAST_SHIFT,
  MAX_SHIFTS,
  RIGID_AUGMENTATION,
  SHIFT_FALL,
  SHIFT_GROWTH,
  SHIFT_MARGIN,
  SOFT_AUGMENTATION,
  STIFF_AUGMENTATION,
  STRICT_CURVATURE,
} from "../parameters";
import { Hinges } from "./hinges";
import { Qp } from "./qp";

/** A QP whose X is a box, and whose only simple terms are l1 terms of the objective. */
export abstract class PolyhedralQp extends Qp {
  protected hinges!: Hinges;
  /** The μ that convexity last needed. */
  private needed: f64 = 0;

  /** Takes the curvature at the iterate, and returns its largest entry in the variables' scales. */
  protected abstract load(): f64;
  /** Factors H with this μ and the hinges' augmentation. False if it is not positive definite. */
  protected abstract factorise(mu: f64): bool;

  isStrictlyConvex(certificate: Certificate): bool {
    const hinges = this.hinges;
    hinges.measure();
    const size = larger(this.load(), this.iterate.fScale[0]);
    hinges.augment(RIGID_AUGMENTATION * size);
    // A hinge whose multiplier is near a limit may let go at no cost.
    const least = HOLDING * certificate.tolerance * this.iterate.fScale[0];
    for (let s = 0; s < hinges.count; s++) if (!hinges.isFirm(s, least)) hinges.rho[s] = 0;
    return this.factorise(-STRICT_CURVATURE * size);
  }

  prepare(mu: f64, mayAugment: bool): f64 {
    const hinges = this.hinges;
    hinges.measure();
    const size = this.load();
    if (!isFinite(size)) return -1;
    const scale = larger(size, mu);
    hinges.augment(0);
    if (this.factorise(mu)) return mu;

    // At a minimum H is only sure to be convex along the active constraints. Augmented-Lagrangian terms
    // supply the rest without changing the step, and so keep Newton's rate, which a larger μ would lose.
    if (mayAugment && hinges.augment(SOFT_AUGMENTATION * scale)) {
      if (this.factorise(mu)) return mu;
      hinges.augment(STIFF_AUGMENTATION * scale);
      if (this.factorise(mu)) return mu;
    }
    let trial = larger(
      larger(SHIFT_GROWTH * mu, LEAST_SHIFT * size),
      this.needed > 0 ? this.needed / SHIFT_FALL : FIRST_SHIFT * size,
    );
    for (let round = 0; round < MAX_SHIFTS && trial > 0; round++, trial *= SHIFT_GROWTH) {
      if (!this.factorise(trial)) continue;
      this.needed = round > 0 && this.factorise(trial / 2) ? trial / 2 : trial;
      return this.factorise(SHIFT_MARGIN * this.needed) ? SHIFT_MARGIN * this.needed : -1;
    }
    return -1;
  }
}
