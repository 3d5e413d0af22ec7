import { Order } from "../codes";
import { copy, larger, smaller } from "../linalg/vector";
import { Random } from "../math/random";
import { Iterate } from "../method/iterate";

/** How far from a singular start to try, as a share of each variable's size, and how often. */
const PUSH: f64 = 0.01;
const TRIALS = 4;
/** The step of the host's prox that takes a start into its domain, and hardly further. */
const DOMAIN_STEP: f64 = 1e-8;

/** From a point of X to an iterate that a method can begin at: finite, and with its scales chosen. */
@final
export class Start {
  private readonly random: Random = new Random(3);

  constructor(private readonly iterate: Iterate) {}

  /** If it fails, the iterate is still the point given, with the values that are at fault. */
  enter(isScaled: bool): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    // A warm start's multiplier may name a limit that its constraint lacks.
    for (let i = 1; i <= problem.m; i++) {
      if (!isFinite(iterate.y[i] > 0 ? problem.upper[i] : problem.lower[i])) iterate.y[i] = 0;
    }
    // A warm solve is so short that it counts to have the Hessian from the same pass.
    const hessian = problem.query.hessian;
    const isNewton = iterate.isWarm && hessian.n > 0 && !problem.isHosted;
    if (isNewton) copy(hessian.weights, iterate.y, problem.m + 1);
    let isDefined = problem.evaluate(iterate.point, isNewton ? Order.Hessian : Order.Gradients);
    for (let trial = 0; trial < TRIALS && !isDefined; trial++) isDefined = this.stepAside(trial > 0);
    if (isDefined) iterate.chooseScales(isScaled);
    return isDefined;
  }

  /** log and sqrt are singular on the bound that guards them, so try just inside. 0 / 0 needs all variables to move. */
  private stepAside(movesAll: bool): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const convex = problem.convex;
    const aside = iterate.trial.x;
    let hasMoved = convex.hosted;
    for (let j = 0; j < problem.n; j++) {
      const x = iterate.point.x[j];
      const push =
        PUSH *
        smaller(
          x != 0 && abs(x) < 1 && movesAll ? abs(x) : larger(1, abs(x)),
          convex.upper[j] - convex.lower[j],
        );
      const isOnBound = x == convex.lower[j] || x == convex.upper[j];
      aside[j] = x + iterate.inwards(j, movesAll ? push * this.random.signed() : isOnBound ? push : 0);
      if (aside[j] != x) hasMoved = true;
    }
    if (convex.hosted) problem.applyHostProx(aside, DOMAIN_STEP);
    if (!hasMoved || !iterate.tryTrial(Order.Gradients)) return false;
    iterate.acceptTrial();
    return true;
  }
}
