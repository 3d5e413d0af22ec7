import { Order } from "../../bindings/codes.js";
import { SaddleSearch, WeakVariables } from "../../bindings/escape.js";
import type { Task } from "../model/host/task.js";
import type { Run } from "./run.js";

/** Hessian products to spend: all that a small problem needs, and few where evaluations are dear. */
const MOST_PRODUCTS = 24;
const LEAST_PRODUCTS = 2;
const PRODUCT_BUDGET = 3e5;

/** Ways on from a point where a method has ended. Each leaves its find in the trial point. */
export class Escapes {
  private readonly search: SaddleSearch;
  private readonly weak: WeakVariables;

  constructor(private readonly run: Run) {
    this.search = new SaddleSearch(run.engine);
    this.weak = new WeakVariables(run.engine);
  }

  /** Whether some variables only look stationary, because their scale is far larger than their unit. */
  *findLongSlope(): Task<boolean> {
    const { run, weak } = this;
    const { engine } = run;
    const fall = weak.place();
    const size = Math.max(Math.abs(engine.point.values.view[0]), engine.variation.view[0]);
    if (!(fall > (run.settings.tolerance * size) / 100)) return false;
    if (!(yield* run.evaluate(engine.trial, Order.Values)) || this.search.rise() > -fall / 2) return false;
    weak.adopt();
    return true;
  }

  /** At a point just certified: whether negative curvature leads to a lower Lagrangian nearby. */
  *findWayOffSaddle(): Task<boolean> {
    const { run, search } = this;
    const { engine } = run;
    const dimension = search.begin(run.settings.tolerance);
    // At a kink the gradient is that of one side, so a step is worth trying whatever the curvature.
    if (dimension <= 0 || (!(yield* this.findDirection(dimension)) && run.model.isSmooth)) return false;
    const noise = 1e-12 * (Math.abs(engine.point.values.view[0]) + 1e-3 * engine.variation.view[0]);
    for (const length of [0.1, -0.1, 0.01, -0.01, 1e-3, -1e-3]) {
      search.placeEscape(length);
      if ((yield* run.evaluate(engine.trial, Order.Values)) && search.rise() < -noise) return true;
    }
    return false;
  }

  private *findDirection(dimension: number): Task<boolean> {
    const { run, search } = this;
    const { engine } = run;
    const isExact = engine.hasHessian && run.model.isSmooth;
    const affordable = isExact
      ? MOST_PRODUCTS
      : Math.max(LEAST_PRODUCTS, Math.min(PRODUCT_BUDGET / engine.layout.cost, MOST_PRODUCTS));
    if (isExact) engine.updateHessian();
    else if (!search.placeBase()) search.takeBase(engine.point);
    else if (yield* run.evaluate(engine.trial)) search.takeBase(engine.trial);
    else return false;

    for (let k = 1; k <= Math.min(dimension, affordable); k++) {
      if (!isExact) {
        search.placeProbe();
        if (!(yield* run.evaluate(engine.trial))) return false;
      }
      const state = search.advance(isExact);
      if (state !== "searching") return state === "found";
    }
    return false;
  }
}
