import type { Point, ProximalTerms } from "../../../bindings/engine.js";
import { InputError } from "../../model/check.js";
import type { Task } from "../../model/host/task.js";
import type { Model } from "../../model/model.js";
import { certify } from "../certificate.js";
import { Stop } from "../outcome.js";
import { type Ending, proximalPoint } from "../proximal-point.js";
import type { Run } from "../run.js";
import type { Measure } from "../snapshot.js";
import type { MethodName } from "../types.js";
import type { Method } from "./method.js";

/** Subproblems are solved to this share of the tolerance, with their limits drawn in by as much. */
const ACCURACY = 1e-3;
/** Where the error of a solution hides the objective's fall, that share shrinks by this, down to the finest. */
const REFINEMENT = 0.03;
const FINEST = 1e-8;
/** A constraint's μ, against the objective's, in units of their slopes. */
const CONSTRAINT_SHARE = 0.01;
/** μ₀ over the objective's slope, for a first step of about one unit. */
const FIRST_STRENGTH = 0.5;

export function checkKeepsFeasible(model: Model, field: string): void {
  const { lowerLimits, upperLimits } = model.layout;
  const isAffine = model.findAffine();
  const row = lowerLimits.findIndex((lower, i) => lower === upperLimits[i] && !isAffine[i]);
  if (row < 0) return;
  throw new InputError(
    field,
    `${model.labels[row]} is an equality that is not known to be linear, and iterates cannot stay on such a surface. ` +
      'Use method "metric" or "conex", without keepFeasible, or write a linear one as a formula or with linear().',
  );
}

/**
 * Algorithm 1. Each subproblem (3.3) is solved to full accuracy by `inner`, so every iterate is
 * feasible and the objective never rises. Both are checked: a step that fails them is taken again,
 * more accurately if it failed narrowly, and otherwise with a larger μ, unless the μ_i are given.
 */
export class Exact implements Method {
  readonly patience = 100;
  private readonly terms: ProximalTerms;
  private readonly isAffine: boolean[];
  /** μ₀ over the objective's slope. */
  private strength = FIRST_STRENGTH;
  private accuracy = ACCURACY;

  constructor(
    private readonly run: Run,
    readonly name: MethodName,
    private readonly inner: Method,
    private readonly givenMu?: number[],
  ) {
    this.terms = run.engine.addProximalTerms();
    this.isAffine = run.model.findAffine();
  }

  restart(): void {
    const { run } = this;
    const { engine } = run;
    this.strength = FIRST_STRENGTH;
    this.accuracy = ACCURACY;
    this.terms.weights.view.set(
      run.settings.diagonal ?? engine.unit.view.map((unit) => (this.givenMu ? 1 : unit ** -2)),
    );
  }

  /** Finds a feasible point. */
  *enter(): Task {
    const { run } = this;
    yield* certify(run);
    for (let attempt = 0; attempt < 3 && !this.isFeasible(); attempt++, this.strength *= 100) {
      const { status } = yield* this.solveSubproblem(false);
      if (status === "infeasible") break;
    }
    this.strength = FIRST_STRENGTH;
    if (this.isFeasible()) return;
    const measure = yield* certify(run);
    run.consider(measure, this.name);
    throw new Stop(
      "infeasible",
      "No strictly feasible point was found to start from. x is the least violation found; another x0 may do better.",
    );
  }

  *step({ objective }: Measure): Task<boolean> {
    const { run } = this;
    const { engine } = run;
    const centre = engine.point.x.view.slice();
    for (let attempt = 0; attempt < 6; attempt++) {
      const { status } = yield* this.solveSubproblem(true);
      const { x } = engine.point;
      if (this.allows(engine.point, objective)) {
        this.strength = Math.max(this.strength / 4, 1e-12);
        return x.view.some((value, j) => value !== centre[j]);
      }
      const isNarrow =
        engine.point.values.view[0] - objective <= this.worthOfMargins() && status === "solved";
      // The subproblem's multipliers are kept: they may certify the centre.
      yield* run.moveTo({ x: centre });
      if (status === "solved" && (yield* certify(run)).error <= run.settings.tolerance) break;
      if (isNarrow && this.accuracy > FINEST) this.accuracy *= REFINEMENT;
      else if (this.givenMu) break;
      else this.strength *= 10;
    }
    return false;
  }

  /** How far the objective can move as the constraints move within the first margins. */
  private worthOfMargins(): number {
    const { engine } = this.run;
    const values = engine.point.values.view;
    return engine.y.view.reduce(
      (total, y, i) => (i > 0 ? total + 2 * Math.abs(y) * this.margin(i, values[i], ACCURACY) : 0),
      0,
    );
  }

  private margin(i: number, limit: number, accuracy: number): number {
    const { engine, settings } = this.run;
    return (
      accuracy * settings.tolerance * engine.unitOfConstraint(i, limit) + 1e-14 * engine.variation.view[i]
    );
  }

  allows(point: Point, objective: number): boolean {
    return this.isFeasible(point) && point.values.view[0] <= objective;
  }

  /** Inequalities hold exactly. Linear equalities hold to the subproblems' accuracy. */
  private isFeasible(point: Point = this.run.engine.point): boolean {
    const { lowerLimits, upperLimits } = this.run.engine.layout;
    return point.values.view.every((value, i) => {
      const [lower, upper] = [lowerLimits[i], upperLimits[i]];
      if (lower < upper) return value >= lower && value <= upper;
      return Math.abs(value - lower) <= this.margin(i, lower, ACCURACY);
    });
  }

  /**
   * Draws function i's limits in, so that an inexact solution meets the true ones. Each refinement
   * gives some of that back, which lowers the objective. So that it does on an equality too, that
   * moves within its allowance, the way that its multiplier pushes.
   */
  private drawIn(i: number, lower: number, upper: number): void {
    const { lowerLimits, upperLimits, y } = this.run.engine;
    const margin = (limit: number): number => this.margin(i, limit, this.accuracy);
    if (lower === upper) {
      const shift = Math.sign(y.view[i]) * (this.margin(i, lower, ACCURACY) - margin(lower));
      lowerLimits.view[i] = upperLimits.view[i] = lower + shift;
      return;
    }
    if (lower > -Infinity) lowerLimits.view[i] = lower + Math.min(margin(lower), (upper - lower) / 4);
    if (upper < Infinity) upperLimits.view[i] = upper - Math.min(margin(upper), (upper - lower) / 4);
  }

  private *solveSubproblem(curvesConstraints: boolean): Task<Ending> {
    const { run, terms } = this;
    const { engine } = run;
    const { lowerLimits, upperLimits, m } = engine.layout;
    const { tolerance } = run.settings;
    engine.growUnits();
    engine.measureSlopes();
    terms.centre.view.set(engine.point.x.view);
    for (let i = 0; i <= m; i++) {
      const [lower, upper] = [lowerLimits[i], upperLimits[i]];
      // A function with two limits cannot be made convex for both.
      const sign = lower === -Infinity ? 1 : upper === Infinity ? -1 : 0;
      const share = i === 0 ? 1 : this.isAffine[i] ? 0 : CONSTRAINT_SHARE;
      const mu = this.givenMu?.[i] ?? share * this.strength * engine.slope.view[i];
      terms.mu.view[i] = i === 0 || curvesConstraints ? sign * mu : 0;
      this.drawIn(i, lower, upper);
    }
    yield* run.evaluate(engine.point);
    this.inner.restart();
    const ending = yield* proximalPoint(run, this.inner, {
      tolerance: ACCURACY * tolerance,
      feasibility: (this.accuracy * tolerance) / 2,
      isReported: false,
    });

    terms.mu.view.fill(0);
    engine.lowerLimits.view.set(lowerLimits);
    engine.upperLimits.view.set(upperLimits);
    yield* run.evaluate(engine.point);
    return ending;
  }
}
