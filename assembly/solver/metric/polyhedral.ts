import { larger } from "../../linalg/vector";
import { Hinges } from "./hinges";
import { Model } from "./model";

/** How much stiffer than H the anchors are, in the order tried. */
const SOFT: f64 = 10;
const STIFF: f64 = 1e4;
const MARGIN: f64 = 1.2;

/** A model whose X is a box, and whose only simple terms are l1 terms of the objective. */
export abstract class PolyhedralModel extends Model {
  protected hinges!: Hinges;
  /** The μ that convexity last needed. */
  private needed: f64 = 0;

  /** Takes the curvature at the iterate, and returns its largest entry in units. */
  protected abstract load(): f64;
  /** Factors H with this μ and the hinges' anchors. False if it is not positive definite. */
  protected abstract factorise(mu: f64): bool;

  prepare(mu: f64, mayAnchor: bool): f64 {
    const hinges = this.hinges;
    hinges.measure();
    const size = this.load();
    if (!isFinite(size)) return -1;
    const scale = larger(size, mu);
    hinges.setAnchors(0);
    if (this.factorise(mu)) return mu;

    // At a minimum H is only sure to be convex along the active constraints. Anchors supply the
    // rest without changing the step, and so keep Newton's rate, which a larger μ would lose.
    if (mayAnchor && hinges.setAnchors(SOFT * scale)) {
      if (this.factorise(mu)) return mu;
      hinges.setAnchors(STIFF * scale);
      if (this.factorise(mu)) return mu;
    }
    let trial = larger(larger(4 * mu, 1e-10 * size), this.needed > 0 ? this.needed / 8 : 1e-5 * size);
    for (let round = 0; round < 60 && trial > 0; round++, trial *= 4) {
      if (!this.factorise(trial)) continue;
      // Barely convex would mean a step of any length, and far more would crawl away from a saddle.
      this.needed = round > 0 && this.factorise(trial / 2) ? trial / 2 : trial;
      return this.factorise(MARGIN * this.needed) ? MARGIN * this.needed : -1;
    }
    return -1;
  }
}
