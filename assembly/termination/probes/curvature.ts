import { Coupling, Order } from "../../codes";
import { ints, Ints, Vec, zeros } from "../../memory";
import { accumulate, blend, clamp, copy, dot, larger, multiply } from "../../linalg/vector";
import { Random } from "../../math/random";
import { Iterate } from "../../method/iterate";
import { Method } from "../../method/method";
import { Certificate } from "../certificate";
import {
  DIFFERENCE,
  FLAT,
  LEAST_PRODUCTS,
  LONGEST_ESCAPE,
  MOST_PRODUCTS,
  PRODUCT_BUDGET,
  SHORTEST_ESCAPE,
} from "../parameters";
import { Tangents } from "./tangents";

export enum Finding {
  /** The curvature confirms a minimum. */
  Minimum,
  /** Newton's step would still gain. */
  Slope,
  /** The trial point is lower. */
  Lower,
}

/**
 * Measures the Lagrangian's curvature along the active constraints, by conjugate gradients from a
 * random vector. They meet negative curvature within as many steps as Lanczos would, and their
 * directions give the gain of Newton's step besides.
 */
@final
export class CurvatureProbe {
  /** 1 for each variable that is free, and on which the gradient does not depend. */
  readonly isFlat: Ints;
  private readonly iterate: Iterate;
  private readonly tangents: Tangents;
  private readonly p: Vec;
  private readonly r: Vec;
  private readonly Hp: Vec;
  /** p in the user's units, or a short step along it. */
  private readonly s: Vec;
  private readonly base: Vec;
  private readonly baseGradient: Vec;
  private readonly random: Random = new Random(1);

  constructor(private readonly certificate: Certificate) {
    const n = certificate.iterate.problem.n;
    this.iterate = certificate.iterate;
    this.tangents = new Tangents(certificate);
    this.isFlat = ints(n);
    this.p = zeros(n);
    this.r = zeros(n);
    this.Hp = zeros(n);
    this.s = zeros(n);
    this.base = zeros(n);
    this.baseGradient = zeros(n);
  }

  /** At the iterate just measured. The method learns what curvature is found. */
  search(method: Method): Finding {
    const problem = this.iterate.problem;
    const n = problem.n;
    // A callback's Hessian may be wrong, so it has no say in a verdict.
    const hessian = problem.query.hessian;
    const isTooDear = hessian.isDense && method.learnsCurvature;
    const isExact = hessian.n > 0 && problem.isSmooth && !problem.isHosted && !isTooDear;
    const affordable = isExact
      ? MOST_PRODUCTS
      : clamp(PRODUCT_BUDGET / problem.cost, LEAST_PRODUCTS, MOST_PRODUCTS);
    const products = min(this.tangents.find(), affordable as i32);
    this.chooseStart();
    if (products <= 0 || !this.prepareProducts(isExact)) return Finding.Minimum;

    let largest = this.certificate.units.objective;
    let gain: f64 = 0;
    let hasStepped = false;
    for (let k = 0; k < products && this.multiply(isExact, method); k++) {
      if (k == 0) this.findFlatVariables();
      this.tangents.project(this.Hp);
      const curvature = dot(this.p, this.Hp, n);
      const squares = dot(this.p, this.p, n);
      largest = larger(largest, abs(curvature) / squares);
      // At a kink the gradient is that of one side, so a step is worth trying whatever the curvature.
      if (curvature < 0 || (!hasStepped && (curvature < FLAT * largest * squares || !problem.isSmooth))) {
        if (this.stepsDown()) return Finding.Lower;
        hasStepped = true;
      }
      // Differences of gradients cannot resolve a flat direction's curvature, so its slope may last a whole length.
      multiply(this.s, this.p, this.tangents.size, n);
      const slope = abs(dot(this.s, this.certificate.gradient, n));
      const isResolved = curvature > (isExact ? 0 : FLAT * largest * squares);
      gain += isResolved ? slope ** 2 / (2 * curvature) : slope / this.extent();
      if (!(curvature > 0) || !this.conjugate(curvature)) break;
    }
    const isPlain = problem.convex.l1Terms.length + problem.convex.blocks.length == 0;
    return isPlain && gain > this.certificate.leastGain() ? Finding.Slope : Finding.Minimum;
  }

  /** A random direction, which leaves each bound that x is on. */
  private chooseStart(): void {
    const size = this.tangents.size;
    for (let j = 0; j < this.iterate.problem.n; j++) {
      this.r[j] =
        size[j] > 0
          ? this.iterate.inwards(j, DIFFERENCE * size[j] * this.random.signed()) / size[j] / DIFFERENCE
          : 0;
      this.isFlat[j] = 0;
    }
    this.tangents.project(this.r);
    copy(this.p, this.r, this.iterate.problem.n);
  }

  /** Differences of gradients start clear of the bounds. */
  private prepareProducts(isExact: bool): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    if (isExact) {
      problem.updateHessian(iterate.point, iterate.y, false);
      return true;
    }
    let base = iterate.point;
    for (let j = 0; j < problem.n; j++) {
      const room = DIFFERENCE * this.tangents.size[j];
      iterate.trial.x[j] = this.base[j] = clamp(
        iterate.point.x[j],
        problem.convex.lower[j] + room,
        problem.convex.upper[j] - room,
      );
      if (this.base[j] != iterate.point.x[j]) base = iterate.trial;
    }
    if (base == iterate.trial && !problem.evaluate(base, Order.Gradients)) return false;
    problem.lagrangianGradient(this.baseGradient, base, iterate.y);
    return true;
  }

  /** Hp = H p, with the exact Hessian or from the gradient a short step along p. */
  private multiply(isExact: bool, method: Method): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const n = problem.n;
    problem.pause();
    multiply(this.s, this.p, this.tangents.size, n);
    if (isExact) problem.query.hessian.times(this.Hp, this.s);
    else {
      const h = DIFFERENCE / this.extent();
      for (let j = 0; j < n; j++)
        iterate.trial.x[j] = clamp(
          this.base[j] + h * this.s[j],
          problem.convex.lower[j],
          problem.convex.upper[j],
        );
      if (!problem.evaluate(iterate.trial, Order.Gradients)) return false;
      problem.lagrangianGradient(this.Hp, iterate.trial, iterate.y);
      blend(this.Hp, 1 / h, this.Hp, -1 / h, this.baseGradient, n);
      method.learnCurvature(this.s, this.Hp);
    }
    this.addSetCurvature();
    multiply(this.Hp, this.Hp, this.tangents.size, n);
    return true;
  }

  /** An active l2 ball, or a group norm, curves by its multiplier. */
  private addSetCurvature(): void {
    const blocks = this.iterate.problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      const block = blocks[b];
      for (let k = 0; k < block.count && block.coupling >= Coupling.L2Ball; k++)
        this.Hp[block.members[k]] += block.s * this.s[block.members[k]];
    }
  }

  private findFlatVariables(): void {
    const n = this.iterate.problem.n;
    const size = this.certificate.units.objective + this.iterate.weightedViolation();
    const flat = FLAT * larger(size, sqrt(dot(this.Hp, this.Hp, n)));
    for (let j = 0; j < n; j++)
      this.isFlat[j] = i32(abs(this.p[j]) > SHORTEST_ESCAPE && abs(this.Hp[j]) <= flat);
  }

  /** The next direction. False if there is none. */
  private conjugate(curvature: f64): bool {
    const n = this.iterate.problem.n;
    const before = dot(this.r, this.r, n);
    accumulate(this.r, -before / curvature, this.Hp, n);
    const after = dot(this.r, this.r, n);
    blend(this.p, after / before, this.p, 1, this.r, n);
    return after > 1e-20 * before;
  }

  private extent(): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++) most = larger(most, abs(this.p[j]));
    return most;
  }

  /** Whether some step along p or against it lowers the Lagrangian. */
  private stepsDown(): bool {
    const iterate = this.iterate;
    const n = iterate.problem.n;
    const least = this.certificate.leastGain();
    const extent = this.extent();
    let longest: f64 = 1;
    for (let j = 0; j < n; j++) {
      this.s[j] = (this.tangents.size[j] * this.p[j]) / extent;
      longest = larger(longest, abs(this.s[j]));
    }
    for (let t = LONGEST_ESCAPE; abs(t) * longest > SHORTEST_ESCAPE / 2; t /= t > 0 ? -1 : -10) {
      blend(iterate.trial.x, 1, iterate.point.x, t, this.s, n);
      if (
        iterate.tryTrial(Order.Values) &&
        iterate.lagrangianRise() < -least &&
        iterate.keepsSlackConstraints()
      )
        return true;
    }
    return false;
  }
}
