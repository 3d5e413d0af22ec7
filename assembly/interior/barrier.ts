import { Order } from "../codes";
import { filled, Vec, zeros } from "../memory";
import { clamp, copy, fill, larger, scale, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Bounds } from "./bounds";
import { DRIFT_DAMPING, LARGE_MULTIPLIER, LEAST_TAU, MOST_TAU, ROW_DIV } from "./parameters";
import { StandardForm } from "./standard-form";

/** A point of the barrier problem. Gaps are kept apart from w, whose rounding they may be smaller than. */
@final
export class State {
  readonly w: Vec;
  readonly gap: Vec;
  /** By function. y₀ weighs the objective. */
  readonly y: Vec;
  readonly c: Vec;
  /** c - s - δy, and θ, its scaled 1-norm. */
  readonly residual: Vec;
  theta: f64 = 0;
  phi: f64 = 0;

  constructor(form: StandardForm, bounds: Bounds) {
    this.w = zeros(form.size);
    this.gap = zeros(bounds.count);
    this.y = zeros(form.m + 1);
    this.c = zeros(form.m + 1);
    this.residual = zeros(form.m + 1);
  }
}

/**
 * The barrier problem: min φ = y₀ c₀ - μ Σ log gap + Σ δ_i y_i² / 2 subject to c - s = δy.
 * A δ that vanishes with μ gives it an interior and bounded multipliers, however degenerate the constraints.
 * In the restoration phase y₀ = 0 and δ is large, so that φ is the squared violation.
 * All is in the user's units; scales enter only norms and regularisation.
 */
@final
export class Barrier {
  readonly form: StandardForm;
  readonly bounds: Bounds;
  now: State;
  trial: State;
  mu: f64 = 0;
  isRestoring: bool = false;
  readonly delta: Vec;
  /** The objective's scale σ, and that of each entry of w. A slack's is its function's. */
  sigma: f64 = 1;
  readonly scale: Vec;
  /** ∇φ + Jᵀy in w, and the barrier's curvature Σ = z / gap. */
  readonly gradient: Vec;
  readonly stiffness: Vec;
  /** The smooth part of that gradient. */
  readonly force: Vec;

  constructor(readonly iterate: Iterate) {
    const form = new StandardForm(iterate.problem);
    const bounds = new Bounds(form);
    this.form = form;
    this.bounds = bounds;
    this.now = new State(form, bounds);
    this.trial = new State(form, bounds);
    this.delta = zeros(form.m + 1);
    this.scale = filled(form.size, 1);
    this.gradient = zeros(form.size);
    this.stiffness = zeros(form.size);
    this.force = zeros(form.size);
  }

  /** τ, the share of a gap that one step may use. */
  get tau(): f64 {
    return clamp(1 - this.mu / this.sigma, LEAST_TAU, MOST_TAU);
  }

  /** Takes the scales from the iterate's. A gradient that happens to be small does not make its function weighty. */
  rescale(): void {
    const iterate = this.iterate;
    const form = this.form;
    const n = iterate.problem.n;
    copy(this.scale, iterate.xScale, n);
    for (let t = n; t < form.columns; t++) this.scale[t] = iterate.xScale[form.kinked[t - n]];
    for (let i = 1; i <= form.m; i++) {
      const s = form.slackOf(i);
      const c = this.now.c[i];
      const room = smaller(1, smaller(abs(c - form.lower[s]), abs(c - form.upper[s])));
      this.scale[s] =
        i > iterate.problem.m
          ? form.pattern.largest(form.J, i, this.scale)
          : larger(iterate.fScale[i] / ROW_DIV, room);
    }
  }

  /** Sets δ to `give` in the scales. A simplex is part of X, and gives nothing. */
  relax(give: f64): void {
    for (let i = 1; i < this.form.firstSimplex; i++)
      this.delta[i] = (give * this.scale[this.form.slackOf(i)] ** 2) / this.sigma;
  }

  /** Finds θ and φ from the rest of a state. */
  measure(state: State): void {
    const form = this.form;
    const bounds = this.bounds;
    let theta: f64 = 0;
    let squares: f64 = 0;
    for (let i = 1; i <= form.m; i++) {
      const s = form.slackOf(i);
      const violation = state.c[i] - state.w[s];
      if (this.isRestoring && this.delta[i] > 0) state.y[i] = violation / this.delta[i];
      state.residual[i] = violation - this.delta[i] * state.y[i];
      theta += abs(state.residual[i]) / this.scale[s];
      squares += this.delta[i] * state.y[i] ** 2;
    }
    let terms: f64 = 0;
    let product: f64 = 1;
    for (let k = 0; k < bounds.count; k++) {
      terms += (DRIFT_DAMPING * bounds.isLone[k] * state.gap[k]) / this.scale[bounds.index[k]];
      // One logarithm serves many gaps.
      product *= state.gap[k];
      if (product > 1e-100 && product < 1e100) continue;
      terms -= Math.log(product);
      product = 1;
    }
    state.y[0] = f64(!this.isRestoring);
    state.theta = theta;
    state.phi = state.y[0] * state.c[0] + this.mu * (terms - Math.log(product)) + squares / 2;
  }

  /** Sets `force`. The iterate is at `now`, with its gradients. */
  differentiate(): void {
    const form = this.form;
    form.differentiate(this.iterate.point);
    fill(this.force, 0, form.columns);
    form.pattern.addRows(this.force, this.now.y, form.J);
    scale(this.force.from(form.columns), -1, this.now.y.from(1), form.m);
  }

  /** Sets `gradient` and `stiffness`, and returns E_μ: the largest error in the barrier problem's KKT conditions, scaled. */
  linearise(): f64 {
    const form = this.form;
    const bounds = this.bounds;
    const now = this.now;
    const dual = this.stiffness;
    copy(this.gradient, this.force, form.size);
    copy(dual, this.force, form.size);
    let multipliers: f64 = 0;
    let error: f64 = 0;
    for (let k = 0; k < bounds.count; k++) {
      const j = bounds.index[k];
      const damping = (this.mu * DRIFT_DAMPING * bounds.isLone[k]) / this.scale[j];
      this.gradient[j] += bounds.sign[k] * (damping - this.mu / now.gap[k]);
      dual[j] += bounds.sign[k] * (damping - bounds.z[k]);
      multipliers += bounds.z[k] * this.scale[j];
      error = larger(error, abs(now.gap[k] * bounds.z[k] - this.mu));
    }
    for (let j = 0; j < form.size; j++) {
      if (form.isFixed(j)) this.gradient[j] = 0;
      else error = larger(error, abs(dual[j]) * this.scale[j]);
    }
    let primal: f64 = 0;
    for (let i = 1; i <= form.m; i++) {
      multipliers += abs(now.y[i]) * this.scale[form.slackOf(i)];
      primal = larger(primal, abs(now.residual[i]) / this.scale[form.slackOf(i)]);
    }
    fill(this.stiffness, 0, form.size);
    for (let k = 0; k < bounds.count; k++) this.stiffness[bounds.index[k]] += bounds.z[k] / now.gap[k];
    const typical = multipliers / f64(1 + form.m + bounds.count);
    return larger(primal, error / larger(this.sigma, typical / LARGE_MULTIPLIER));
  }

  /** Puts a state's x in the iterate's trial point, and evaluates it. False if something is not finite. */
  evaluate(state: State): bool {
    const problem = this.iterate.problem;
    const point = this.iterate.trial;
    copy(point.x, state.w, problem.n);
    problem.convex.project(point.x, point.x);
    if (!problem.evaluateValues(point, Order.Values)) return false;
    this.form.evaluate(state.c, point, state.w);
    return true;
  }

  /** Σ |c_i - s_i| in the scales. */
  violation(state: State): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.form.m; i++) {
      const s = this.form.slackOf(i);
      total += abs(state.c[i] - state.w[s]) / this.scale[s];
    }
    return total;
  }
}
