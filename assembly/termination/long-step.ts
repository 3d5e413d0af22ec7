import { Order } from "../codes";
import { Vec, zeros } from "../memory";
import { fill, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Certificate } from "./certificate";

/** A variable is weak if a step of its size changes no function by this share. */
const WEAK: f64 = 1e-5;

/**
 * A variable whose scale is 1e9 looks stationary at 0, where nothing tells its size. Such variables
 * have tiny derivatives throughout, and one long step downhill tells them from flat ones.
 */
@final
export class LongStep {
  private readonly influence: Vec;
  private readonly xScale: Vec;

  constructor(
    private readonly iterate: Iterate,
    private readonly certificate: Certificate,
  ) {
    this.influence = zeros(iterate.problem.n);
    this.xScale = zeros(iterate.problem.n);
  }

  /** Whether such a step leads lower, to the trial point. If so, the weak variables take its scales. */
  find(): bool {
    const iterate = this.iterate;
    const certificate = this.certificate;
    const fall = this.place();
    const size = larger(abs(iterate.point.values[0]), certificate.variation[0]);
    if (!(fall > (certificate.tolerance * size) / 100)) return false;
    if (!iterate.problem.evaluate(iterate.trial, Order.Values) || iterate.lagrangianRise() > -fall / 2)
      return false;
    for (let j = 0; j < iterate.problem.n; j++) iterate.xScale[j] = larger(iterate.xScale[j], this.xScale[j]);
    return true;
  }

  /** Puts the trial point a long step along the weak variables. Returns the Lagrangian's predicted fall. */
  private place(): f64 {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const convex = problem.convex;
    const x = iterate.point.x;
    const out = iterate.trial.x;
    const g = this.xScale;
    this.measureInfluence();
    problem.lagrangianGradient(g, iterate.point, iterate.y);
    convex.weigh(iterate.y);
    let fall: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const slope = abs(g[j]) - convex.l1[j];
      const room = g[j] > 0 ? x[j] - convex.lower[j] : convex.upper[j] - x[j];
      const size = larger(abs(x[j]), iterate.xScale[j]);
      const xScale = smaller(0.1 / this.influence[j], room);
      const isWeak =
        slope > 0 && this.influence[j] * size < WEAK && xScale > 100 * size && xScale < 1e18 * size;
      out[j] = isWeak ? x[j] - copysign(1e-3 * xScale, g[j]) : x[j];
      if (isWeak) fall += 1e-3 * xScale * slope;
      this.xScale[j] = isWeak ? xScale / 10 : 0;
    }
    if (fall > 0) convex.project(out, out);
    return fall;
  }

  /** The largest relative change of any function, for a change of 1 in each variable. */
  private measureInfluence(): void {
    const pattern = this.iterate.problem.pattern;
    const point = this.iterate.point;
    fill(this.influence, 0, this.iterate.problem.n);
    for (let i = 0; i < pattern.rows; i++) {
      const limit = smaller(abs(this.iterate.problem.lower[i]), abs(this.iterate.problem.upper[i]));
      const size = larger(
        this.certificate.variation[i],
        abs(point.values[i]) + (limit < Infinity ? limit : 0),
      );
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++) {
        const j = pattern.columns[p];
        // The objective's derivatives vanish at a minimum, so its steepest so far count.
        const slope = i == 0 ? this.certificate.steepest[j] : abs(point.jacobian[p]);
        this.influence[j] = larger(this.influence[j], slope / size);
      }
    }
  }
}
