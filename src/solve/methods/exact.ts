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
 * feasible and the objective never rises. Both are checked: a step that fails them is taken again
 * with a larger μ, unless the μ_i are given.
 */
export class Exact implements Method {
  readonly patience = 100;
  private readonly terms: ProximalTerms;
  private readonly isAffine: boolean[];
  /** μ₀ over the objective's slope. */
  private strength = FIRST_STRENGTH;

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
    for (let attempt = 0; attempt < (this.givenMu ? 1 : 6); attempt++, this.strength *= 10) {
      const { status } = yield* this.solveSubproblem(true);
      const { x } = engine.point;
      if (this.allows(engine.point, objective)) {
        this.strength = Math.max(this.strength / 4, 1e-12);
        return x.view.some((value, j) => value !== centre[j]);
      }
      // The subproblem's multipliers are kept: they may certify the centre.
      x.view.set(centre);
      yield* run.evaluate(engine.point);
      if (status === "solved" && (yield* certify(run)).error <= run.settings.tolerance) break;
    }
    return false;
  }

  allows(point: Point, objective: number): boolean {
    return this.isFeasible(point) && point.values.view[0] <= objective;
  }

  /** Inequalities hold exactly. Linear equalities hold to the subproblems' accuracy. */
  private isFeasible(point: Point = this.run.engine.point): boolean {
    const { engine, settings } = this.run;
    const { lowerLimits, upperLimits } = engine.layout;
    return point.values.view.every((value, i) => {
      const [lower, upper] = [lowerLimits[i], upperLimits[i]];
      if (lower < upper) return value >= lower && value <= upper;
      return Math.abs(value - lower) <= ACCURACY * settings.tolerance * engine.unitOfConstraint(i, lower);
    });
  }

  private *solveSubproblem(curvesConstraints: boolean): Task<Ending> {
    const { run, terms } = this;
    const { engine } = run;
    const { lowerLimits, upperLimits, m } = engine.layout;
    const tolerance = ACCURACY * run.settings.tolerance;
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
      const margin = (limit: number): number =>
        Math.min(
          tolerance * engine.unitOfConstraint(i, limit) + 1e-14 * engine.variation.view[i],
          (upper - lower) / 4,
        );
      if (lower > -Infinity) engine.lowerLimits.view[i] = lower + margin(lower);
      if (upper < Infinity) engine.upperLimits.view[i] = upper - margin(upper);
    }
    yield* run.evaluate(engine.point);
    this.inner.restart();
    const ending = yield* proximalPoint(run, this.inner, {
      tolerance,
      feasibility: tolerance / 2,
      isReported: false,
    });

    terms.mu.view.fill(0);
    engine.lowerLimits.view.set(lowerLimits);
    engine.upperLimits.view.set(upperLimits);
    yield* run.evaluate(engine.point);
    return ending;
  }
}
