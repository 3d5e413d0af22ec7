import { Order } from "../codes";
import { larger, smaller } from "../linalg/vector";
import { Random } from "../math/random";
import { Iterate } from "../method/iterate";
import { Certificate } from "../termination/certificate";

/** How far inside a bound to try, as a share of the variable's size. */
const PUSH: f64 = 0.01;
/** The step of the host's prox that takes a start into its domain, and hardly further. */
const DOMAIN_STEP: f64 = 1e-8;
/** An objective below this size gets a second look, within this share of the variables' sizes. */
const TINY_OBJECTIVE: f64 = 1e-3;
const NEARBY: f64 = 0.1;

/** From a point of X to an iterate that a method can begin at: finite, and with its scales chosen. */
@final
export class Start {
  private readonly iterate: Iterate;
  private readonly random: Random = new Random(3);

  constructor(private readonly certificate: Certificate) {
    this.iterate = certificate.iterate;
  }

  /** If it fails, the iterate is still the point given, with the values that are at fault. */
  enter(isScaled: bool, mayProbe: bool): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    // A warm start's multiplier may name a limit that its constraint lacks.
    for (let i = 1; i <= problem.m; i++) {
      if (!isFinite(iterate.y[i] > 0 ? problem.upper[i] : problem.lower[i])) iterate.y[i] = 0;
    }
    if (!iterate.evaluate() && !this.stepInside()) return false;
    iterate.chooseScales(isScaled);
    this.certificate.observe(iterate.point);
    if (mayProbe) this.observeNearby();
    return true;
  }

  /** Functions such as log and sqrt are singular on the bound that guards them, so try just inside. */
  private stepInside(): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const convex = problem.convex;
    const inside = iterate.trial.x;
    let hasMoved = convex.hosted;
    for (let j = 0; j < problem.n; j++) {
      const x = iterate.point.x[j];
      const push = PUSH * smaller(larger(1, abs(x)), convex.upper[j] - convex.lower[j]);
      inside[j] = x == convex.lower[j] ? x + push : x == convex.upper[j] ? x - push : x;
      if (inside[j] != x) hasMoved = true;
    }
    if (convex.hosted) problem.applyHostProx(inside, DOMAIN_STEP);
    convex.project(inside, inside);
    if (!hasMoved || !problem.evaluate(iterate.trial, Order.Gradients)) return false;
    iterate.acceptTrial();
    return true;
  }

  /** An objective that is tiny and flat here may be so everywhere, or the start may be the answer. A point nearby tells. */
  private observeNearby(): void {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const trial = iterate.trial;
    const size = larger(10 * abs(iterate.point.values[0]), this.certificate.variation[0] / 100);
    if (size >= TINY_OBJECTIVE || (problem.hasSampledGradients && problem.isHosted)) return;
    for (let j = 0; j < problem.n; j++)
      trial.x[j] = iterate.point.x[j] + NEARBY * (2 * this.random.next() - 1) * iterate.sizeOf(j);
    problem.convex.project(trial.x, trial.x);
    if (problem.evaluate(trial, Order.Gradients)) this.certificate.observe(trial);
  }
}
