import { Coupling, Order } from "../codes";
import { Vec, zeros } from "../memory";
import { Basis } from "../linalg/basis";
import { accumulate, blend, clamp, copy, dot, fill, larger, multiply, scale } from "../linalg/vector";
import { Random } from "../math/random";
import { Iterate } from "../method/iterate";
import { Problem } from "../oracle/problem";
import { Certificate } from "./certificate";
import { LEAST_PRODUCTS, LONGEST_ESCAPE, MOST_PRODUCTS, PRODUCT_BUDGET, SHORTEST_ESCAPE } from "./parameters";

/** The step of a gradient difference, relative to the size of x. */
const DIFFERENCE: f64 = 1e-4;
/** The most multiplications and entries to spend on the active constraints' normals. */
const MOST_WORK: f64 = 2e8;
const MOST_ENTRIES: f64 = 4e6;

export function mostNormals(problem: Problem): i32 {
  const n = problem.n;
  const affordable = min(sqrt(MOST_WORK / f64(n)), MOST_ENTRIES / f64(n)) as i32;
  return min(min(n, problem.m + problem.convex.blocks.length), affordable);
}

enum Curvature {
  Negative,
  Nonnegative,
  Unknown,
}

/**
 * Looks for negative curvature of the Lagrangian along the active constraints, by conjugate
 * gradients from a random vector: they meet it within as many steps as Lanczos would.
 * Variables are measured in `size`, which is 0 for those that a bound or a kink holds.
 */
@final
export class Saddle {
  private readonly size: Vec;
  private readonly p: Vec;
  private readonly r: Vec;
  private readonly Hp: Vec;
  private readonly base: Vec;
  private readonly baseGradient: Vec;
  private readonly inside: Vec;
  private readonly basis: Basis;
  private readonly random: Random = new Random(1);
  private largest: f64 = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly certificate: Certificate,
  ) {
    const problem = iterate.problem;
    const n = problem.n;
    const capacity = mostNormals(problem);
    this.size = zeros(n);
    this.p = zeros(n);
    this.r = zeros(n);
    this.Hp = zeros(n);
    this.base = zeros(n);
    this.baseGradient = zeros(n);
    this.inside = zeros(capacity);
    this.basis = new Basis(n, capacity);
  }

  /** At a point just certified: whether negative curvature leads to a lower Lagrangian, at the trial point. */
  find(): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const dimension = this.begin(this.certificate.tolerance);
    // At a kink the gradient is that of one side, so a step is worth trying whatever the curvature.
    if (dimension <= 0 || (!this.findDirection(dimension) && problem.isSmooth)) return false;
    const noise = 1e-12 * (abs(iterate.point.values[0]) + 1e-3 * this.certificate.variation[0]);
    for (let length = LONGEST_ESCAPE; abs(length) > SHORTEST_ESCAPE / 2; length /= length > 0 ? -1 : -10) {
      this.placeEscape(length);
      if (problem.evaluate(iterate.trial, Order.Values) && iterate.lagrangianRise() < -noise) return true;
    }
    return false;
  }

  private findDirection(dimension: i32): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const isExact = problem.query.hessian.n > 0 && problem.isSmooth;
    const affordable = isExact
      ? MOST_PRODUCTS
      : clamp(PRODUCT_BUDGET / problem.cost, LEAST_PRODUCTS, MOST_PRODUCTS);
    if (isExact) problem.updateHessian(iterate.point, iterate.y);
    else {
      const base = this.placeBase() ? iterate.trial : iterate.point;
      if (base == iterate.trial && !problem.evaluate(base, Order.Gradients)) return false;
      problem.lagrangianGradient(this.baseGradient, base, iterate.y);
    }
    let outcome = Curvature.Unknown;
    for (let k = 1; k <= min(dimension, affordable as i32) && outcome == Curvature.Unknown; k++) {
      problem.pause();
      if (!isExact) this.placeProbe();
      if (!isExact && !problem.evaluate(iterate.trial, Order.Gradients)) return false;
      outcome = this.takeStep(isExact);
    }
    return outcome == Curvature.Negative;
  }

  /** Returns the dimension to search, or 0. */
  private begin(tolerance: f64): i32 {
    const problem = this.iterate.problem;
    const convex = problem.convex;
    const certificate = this.certificate;
    const point = this.iterate.point;
    const n = problem.n;
    for (let j = 0; j < n; j++) {
      const isHeld = abs(certificate.boundMultipliers[j]) > 100 * tolerance * certificate.gradientUnit[j];
      const width = convex.upper[j] - convex.lower[j];
      const isKink = point.x[j] == 0 && convex.l1[j] > 0;
      this.size[j] = isHeld || isKink ? 0 : min(larger(abs(point.x[j]), this.iterate.xScale[j]), width);
    }
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      const hasKinks =
        block.coupling == Coupling.Group || (block.coupling == Coupling.L1Ball && block.kappa != 0);
      for (let k = 0; k < block.count && hasKinks; k++)
        if (block.slope[k] == 0) this.size[block.members[k]] = 0;
    }

    this.basis.size = 0;
    let active = 0;
    for (let i = 1; i <= problem.m; i++) active += i32(this.isActive(i, tolerance));
    if (active > this.basis.capacity && this.basis.capacity < n) return 0;
    for (let i = 1; i <= problem.m; i++) {
      if (!this.isActive(i, tolerance)) continue;
      fill(this.Hp, 0, n);
      problem.pattern.addRow(this.Hp, 1, point.jacobian, i);
      convex.addSubgradient(this.Hp, 1, i, point.x);
      if (!this.exclude(this.Hp)) return 0;
    }
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      if (block.coupling == Coupling.Group || (block.coupling != Coupling.Simplex && block.kappa == 0))
        continue;
      fill(this.Hp, 0, n);
      for (let k = 0; k < block.count; k++) {
        const x = point.x[block.members[k]];
        this.Hp[block.members[k]] = block.coupling == Coupling.L2Ball ? x : x < 0 ? -1 : 1;
      }
      if (!this.exclude(this.Hp)) return 0;
    }

    let free = 0;
    for (let j = 0; j < n; j++) {
      free += i32(this.size[j] > 0);
      this.r[j] = this.size[j] > 0 ? this.random.next() - 0.5 : 0;
    }
    this.basis.split(this.r, this.inside);
    copy(this.p, this.r, n);
    this.largest = 0;
    return free - this.basis.size;
  }

  private isActive(i: i32, tolerance: f64): bool {
    const iterate = this.iterate;
    const pull = abs(iterate.y[i]) * iterate.fScale[i];
    return iterate.problem.lower[i] == iterate.problem.upper[i] || pull > tolerance * iterate.fScale[0];
  }

  /** Keeps the search orthogonal to a normal. False if there is no room for it. */
  private exclude(normal: Vec): bool {
    const n = this.iterate.problem.n;
    multiply(normal, normal, this.size, n);
    const length = dot(normal, normal, n);
    const squares = this.basis.split(normal, this.inside);
    if (squares <= 1e-16 * length) return true;
    if (this.basis.size == this.basis.capacity) return false;
    this.basis.add(0, normal, this.inside, squares);
    return true;
  }

  /** Chooses where differences start: clear of the bounds. True if that is the trial point, not x. */
  private placeBase(): bool {
    const problem = this.iterate.problem;
    const x = this.iterate.point.x;
    let hasMoved = false;
    for (let j = 0; j < problem.n; j++) {
      const room = DIFFERENCE * this.size[j];
      this.base[j] = clamp(x[j], problem.convex.lower[j] + room, problem.convex.upper[j] - room);
      if (this.base[j] != x[j]) hasMoved = true;
    }
    copy(this.iterate.trial.x, this.base, problem.n);
    return hasMoved;
  }

  private extent(): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++) most = larger(most, abs(this.p[j]));
    return most;
  }

  /** Puts the trial point a difference step from the base, along the search direction. */
  private placeProbe(): void {
    const problem = this.iterate.problem;
    const h = DIFFERENCE / this.extent();
    for (let j = 0; j < problem.n; j++) {
      const x = this.base[j] + h * this.size[j] * this.p[j];
      this.iterate.trial.x[j] = clamp(x, problem.convex.lower[j], problem.convex.upper[j]);
    }
  }

  /** One step of conjugate gradients, with the exact Hessian or the gradient at the probe. */
  private takeStep(isExact: bool): Curvature {
    const problem = this.iterate.problem;
    const n = problem.n;
    const p = this.p;
    const Hp = this.Hp;
    if (isExact) {
      multiply(this.base, p, this.size, n);
      problem.query.hessian.times(Hp, this.base);
    } else {
      const inverse = this.extent() / DIFFERENCE;
      problem.lagrangianGradient(Hp, this.iterate.trial, this.iterate.y);
      blend(Hp, inverse, Hp, -inverse, this.baseGradient, n);
    }
    this.addSetCurvature();
    multiply(Hp, Hp, this.size, n);
    this.basis.split(Hp, this.inside);

    const curvature = dot(p, Hp, n);
    const squares = dot(p, p, n);
    this.largest = larger(this.largest, abs(curvature) / squares);
    if (curvature < -1e-7 * this.largest * squares) return Curvature.Negative;
    if (!(curvature > 1e-12 * this.largest * squares)) return Curvature.Nonnegative;
    const before = dot(this.r, this.r, n);
    accumulate(this.r, -before / curvature, Hp, n);
    const after = dot(this.r, this.r, n);
    if (after < 1e-20 * before) return Curvature.Nonnegative;
    scale(p, after / before, p, n);
    accumulate(p, 1, this.r, n);
    return Curvature.Unknown;
  }

  /** An active l2 ball, or a group norm, curves by its multiplier. */
  private addSetCurvature(): void {
    const blocks = this.iterate.problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      const block = blocks[b];
      for (let k = 0; k < block.count && block.coupling >= Coupling.L2Ball; k++) {
        const j = block.members[k];
        this.Hp[j] += block.s * this.size[j] * this.p[j];
      }
    }
  }

  /** Puts the trial point `length` sizes from x along the direction found, and inside X. */
  private placeEscape(length: f64): void {
    const problem = this.iterate.problem;
    const out = this.iterate.trial.x;
    const t = length / this.extent();
    for (let j = 0; j < problem.n; j++) out[j] = this.iterate.point.x[j] + t * this.size[j] * this.p[j];
    problem.convex.project(out, out);
  }
}
