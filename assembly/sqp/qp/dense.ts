import { ints, Ints, Vec, zeros } from "../../memory";
import { Basis } from "../../linalg/basis";
import { cholesky, solveLower, solveUpper } from "../../linalg/cholesky";
import { accumulate, blend, clamp, copy, dot, fill, larger, scale } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Bfgs } from "../hessian/bfgs";
import { DEPENDENT, PIVOTS_PER_HINGE, PIVOTS_PER_SLICE, POWELL, SPARE_PIVOTS } from "../parameters";
import { Hinges } from "./hinges";
import { PolyhedralQp } from "./polyhedral";

/**
 * A dense H = L Lᵀ, exact or by damped BFGS, and Goldfarb and Idnani's dual active-set method with
 * bounded multipliers. The basis holds L⁻¹ a for each tight hinge.
 */
export class DenseQp extends PolyhedralQp {
  private readonly H: Vec;
  private readonly bfgs: Bfgs;
  private readonly L: Vec;
  private readonly basis: Basis;
  private readonly d: Vec;
  private readonly normal: Vec;
  private readonly rest: Vec;
  private readonly inside: Vec;
  private readonly rates: Vec;
  /** Hinges that depend on the tight ones, and whose violation is only rounding error. */
  private readonly isIgnored: Ints;
  private isWarm: bool = false;
  private pivots: i32 = 0;

  constructor(
    iterate: Iterate,
    private readonly isExact: bool,
  ) {
    super(iterate);
    const n = iterate.problem.n;
    const H = zeros(n, n);
    this.H = H;
    if (!isExact) this.learnt = H;
    this.bfgs = new Bfgs(H, n, iterate.xScale);
    this.L = zeros(n, n);
    this.basis = new Basis(n, n);
    this.d = zeros(n);
    this.normal = zeros(n);
    this.rest = zeros(n);
    this.inside = zeros(n);
    this.rates = zeros(n);
    this.isIgnored = ints(2 * iterate.problem.m + 3 * n);
    this.hinges = new Hinges(this);
  }

  forget(theta: f64): void {
    this.hinges.forget();
    // With no constraints, finite differences have measured the diagonal of the very matrix that is wanted.
    const differences = this.problem.m == 0 ? this.problem.differences : null;
    if (this.keepsLearnt) this.bfgs.isFirst = false;
    else if (differences && !this.isExact) this.bfgs.startFrom(differences.curvature, theta);
    else this.bfgs.forget(theta);
    this.keepsLearnt = false;
  }

  /** Sets H to the Hessian at the iterate, for BFGS to go on from. */
  adoptHessian(): void {
    const n = this.problem.n;
    const H = this.H;
    this.problem.query.hessian.expand(H);
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) H[j * n + i] = H[i * n + j];
    this.bfgs.isFirst = false;
  }

  learn(s: Vec, gamma: Vec): void {
    this.bfgs.update(s, gamma, POWELL);
  }

  adoptCurvature(s: Vec, Hs: Vec): void {
    if (dot(s, Hs, this.problem.n) > 0) this.bfgs.update(s, Hs, 0);
  }

  protected load(): f64 {
    const n = this.problem.n;
    const xScale = this.iterate.xScale;
    if (this.isExact) this.problem.query.hessian.expand(this.H);
    let size: f64 = 0;
    for (let i = 0; i < n; i++) {
      for (let j = this.isExact ? 0 : i; j <= i; j++)
        size = max(size, abs(this.H[i * n + j]) * xScale[i] * xScale[j]);
    }
    this.isWarm = false;
    return size;
  }

  protected factorise(mu: f64): bool {
    const n = this.problem.n;
    const hinges = this.hinges;
    const pattern = this.problem.pattern;
    const J = this.iterate.point.jacobian;
    const L = this.L;
    copy(L, this.H, n * n);
    for (let j = 0; j < n; j++) L[j * n + j] += mu / this.iterate.xScale[j] ** 2;
    for (let s = 0; s < hinges.count; s++) {
      const i = hinges.index[s];
      const rho = hinges.rho[s];
      if (rho == 0) continue;
      if (s >= hinges.general) L[i * n + i] += rho;
      else
        for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++) {
          if (J[p] != 0) pattern.addRow(L.from(pattern.columns[p] * n), rho * J[p], J, i);
        }
    }
    return cholesky(L, n, this.rest, 1e-14);
  }

  begin(): void {
    const hinges = this.hinges;
    const basis = this.basis;
    hinges.aim();
    if (!this.isWarm) basis.size = 0;
    for (let s = 0; s < hinges.count; s++) {
      this.isIgnored[s] = 0;
      if (!hinges.isTight[s])
        hinges.z[s] = s < hinges.general ? 0 : clamp(hinges.z[s], hinges.low[s], hinges.high[s]);
      if (!hinges.isTight[s] || this.isWarm) continue;
      // Start from what was tight last time.
      const length = this.loadNormal(s);
      const squares = this.splitNormal();
      if (squares > 1e-12 * length) basis.add(s, this.rest, this.inside, squares);
      else hinges.z[s] = f64((hinges.isTight[s] = 0));
    }
    this.isWarm = true;
    this.pivots = 0;
    this.solveOnBasis();
  }

  /** normal = L⁻¹ a_s. Returns its squared norm. */
  private loadNormal(s: i32): f64 {
    const n = this.problem.n;
    fill(this.normal, 0, n);
    this.hinges.addNormal(this.normal, 1, s);
    solveLower(this.L, n, n, this.normal);
    return dot(this.normal, this.normal, n);
  }

  private splitNormal(): f64 {
    copy(this.rest, this.normal, this.problem.n);
    return this.basis.split(this.rest, this.inside);
  }

  /** Solves for d and the tight hinges' z, and releases those whose z leaves its interval. */
  private solveOnBasis(): void {
    const n = this.problem.n;
    const hinges = this.hinges;
    const basis = this.basis;
    const d = this.d;
    const z = this.inside;
    for (let worst = 0; worst >= 0;) {
      hinges.objectiveGradient(d);
      for (let s = 0; s < hinges.count; s++) {
        const force = (hinges.isTight[s] ? 0 : hinges.z[s]) - hinges.rho[s] * hinges.b[s];
        if (force != 0) hinges.addNormal(d, force, s);
      }
      solveLower(this.L, n, n, d);
      if (basis.split(d, z) == 0) fill(d, 0, n);
      for (let k = 0; k < basis.size; k++) this.rates[k] = hinges.b[basis.labels[k]];
      basis.fromProducts(this.rates);
      scale(d, -1, d, n);
      basis.addCombination(d, this.rates);
      blend(z, -1, z, -1, this.rates, basis.size);
      basis.toCoefficients(z);

      worst = -1;
      let most: f64 = 0;
      for (let k = 0; k < basis.size; k++) {
        const s = basis.labels[k];
        hinges.z[s] = clamp(z[k], hinges.low[s], hinges.high[s]);
        const excess = abs(z[k] - hinges.z[s]) * hinges.norm[s];
        if (excess > most) {
          most = excess;
          worst = k;
        }
      }
      if (worst >= 0) this.release(worst);
    }
    solveUpper(this.L, n, n, d);
    this.refine();
  }

  /** Puts d back on the tight hinges, which an ill-conditioned H lets it drift from. */
  private refine(): void {
    const n = this.problem.n;
    const basis = this.basis;
    if (basis.size == 0) return;
    for (let k = 0; k < basis.size; k++) {
      this.rates[k] = this.hinges.b[basis.labels[k]] - this.hinges.dot(basis.labels[k], this.d);
    }
    basis.fromProducts(this.rates);
    fill(this.rest, 0, n);
    basis.addCombination(this.rest, this.rates);
    solveUpper(this.L, n, n, this.rest);
    accumulate(this.d, 1, this.rest, n);
  }

  private release(position: i32): void {
    this.hinges.isTight[this.basis.labels[position]] = 0;
    this.basis.remove(position);
  }

  proceed(): bool {
    const hinges = this.hinges;
    for (let round = 0; round < PIVOTS_PER_SLICE; round++) {
      const s = this.pivots++ < SPARE_PIVOTS + PIVOTS_PER_HINGE * hinges.count ? this.mostViolated() : -1;
      if (s >= 0) this.enforce(s);
      else {
        if (this.pivots > 1) this.refine();
        hinges.publish(this.d);
        return true;
      }
    }
    return false;
  }

  /** The hinge furthest from a·d = b, among those whose z can still push it there. */
  private mostViolated(): i32 {
    const hinges = this.hinges;
    const length = hinges.lengthOf(this.d);
    let worst = -1;
    let most: f64 = 1e-13 * length;
    for (let s = 0; s < hinges.count; s++) {
      if (hinges.isTight[s] || this.isIgnored[s]) continue;
      const residual = hinges.dot(s, this.d) - hinges.b[s];
      if (hinges.z[s] == (residual > 0 ? hinges.high[s] : hinges.low[s])) continue;
      const distance = abs(residual) / larger(hinges.norm[s], 1e-100);
      if (distance > most) {
        most = distance;
        worst = s;
      }
    }
    return worst;
  }

  /** Moves z_s until hinge s is tight or z_s reaches its limit, releasing others on the way. */
  private enforce(s: i32): void {
    const n = this.problem.n;
    const hinges = this.hinges;
    const basis = this.basis;
    const length = this.loadNormal(s);
    const start = hinges.dot(s, this.d) - hinges.b[s];
    const sign: f64 = start > 0 ? 1 : -1;
    const negligible =
      1e-9 * hinges.norm[s] * hinges.lengthOf(this.d) +
      (s < hinges.general ? this.slack[hinges.index[s]] : 1e-14 * hinges.norm[s]);

    for (let left = abs(start); ;) {
      let squares = this.splitNormal();
      if (squares <= 1e-14 * length && abs(start) <= negligible) {
        this.isIgnored[s] = 1;
        return;
      }
      if (squares <= DEPENDENT * length) squares = 0;
      copy(this.rates, this.inside, basis.size);
      basis.toCoefficients(this.rates);

      // The first of: hinge s becomes tight, z_s meets its limit, another z meets its own.
      const full = squares > 0 ? left / squares : Infinity;
      const own = sign > 0 ? hinges.high[s] - hinges.z[s] : hinges.z[s] - hinges.low[s];
      let t = min(full, own);
      let blocking = -1;
      for (let k = 0; k < basis.size; k++) {
        const other = basis.labels[k];
        const rate = -sign * this.rates[k];
        if (abs(rate) * hinges.norm[other] <= 1e-13 * hinges.norm[s]) continue;
        const room = ((rate > 0 ? hinges.high[other] : hinges.low[other]) - hinges.z[other]) / rate;
        if (room < t) {
          t = larger(room, 0);
          blocking = k;
        }
      }
      if (!(t < Infinity)) {
        this.isIgnored[s] = 1;
        return;
      }

      hinges.z[s] += sign * t;
      for (let k = 0; k < basis.size; k++) {
        const other = basis.labels[k];
        const change = -sign * this.rates[k];
        hinges.z[other] = clamp(
          hinges.z[other] + (k == blocking ? change * Infinity : change * t),
          hinges.low[other],
          hinges.high[other],
        );
      }
      const becomesTight = blocking < 0 && full < own;
      if (becomesTight) basis.add(s, this.rest, this.inside, squares);
      if (squares > 0) {
        solveUpper(this.L, n, n, this.rest);
        accumulate(this.d, -sign * t, this.rest, n);
        left -= t * squares;
      }
      if (blocking < 0) {
        if (becomesTight) hinges.isTight[s] = 1;
        else hinges.z[s] = sign > 0 ? hinges.high[s] : hinges.low[s];
        return;
      }
      this.release(blocking);
    }
  }
}
