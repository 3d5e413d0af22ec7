import { Signal } from "../../../bindings/codes.js";
import type { Engine, PointView } from "../../../bindings/engine.js";
import type { HessianLayout } from "../../../bindings/layout.js";
import { refuse } from "../check.js";
import type { Model } from "../model.js";
import { placeOf } from "../pattern.js";
import type { Callbacks, HostFunction } from "./callbacks.js";
import { asNumber, Caller, written } from "./caller.js";
import { Differences, type Noise } from "./differences/differences.js";
import { readHessian } from "./hessians.js";
import { Sampler } from "./sampler.js";
import { isPromise, settle, type Task } from "./task.js";

/** The oracles of one solve. Its streams start at their first batch, and are closed however it ends. */
function openOracles({ oracles }: Callbacks, { core, setup }: Engine): Callbacks["oracles"] {
  return oracles.map((entry) => {
    if (!entry.streamed) return entry;
    const oracle = entry.streamed.open(setup.parameters);
    core.onRelease(oracle.close);
    return { ...entry, oracle };
  });
}

/** Adds the users' callbacks to the points that the module evaluates. */
export class Host {
  readonly sampler: Sampler;
  readonly caller: Caller;
  private readonly withGradient: HostFunction[];
  private readonly withoutGradient: HostFunction[];
  private readonly differences: Differences[] = [];
  /** The values of the functions with no gradient, at the last point. */
  private readonly base: Float64Array;

  constructor(
    private readonly engine: Engine,
    private readonly model: Model,
    x0: Float64Array,
    random: () => number,
  ) {
    const { layout } = engine;
    const { callbacks } = model;
    this.caller = new Caller(callbacks, engine.setup.parameters);
    this.sampler = new Sampler(engine, openOracles(callbacks, engine), this.caller, random);
    this.withGradient = callbacks.functions.filter((fn) => fn.gradient);
    this.withoutGradient = callbacks.functions.filter((fn) => !fn.gradient);
    this.base = new Float64Array(this.withoutGradient.length > 0 ? layout.m + 1 : 0);
    if (this.withoutGradient.length === 0) return;
    // Sparse blocks need few points, so they are spared those of the functions that need one for each variable.
    const findings = engine.problem.useDifferences();
    for (const isApart of [true, false]) {
      const functions = this.withoutGradient.filter((fn) => !fn.isApart !== isApart);
      if (functions.length > 0)
        this.differences.push(
          new Differences(
            functions,
            engine,
            findings,
            this.differences,
            this.caller,
            x0.subarray(0, callbacks.n),
          ),
        );
    }
  }

  get noisy(): Noise[] {
    return this.differences.flatMap(({ noisy }) => noisy);
  }

  /** Does what a suspended call of the module asks for. */
  answer(signal: Signal): Task {
    const { query } = this.engine.problem;
    if (signal === Signal.Prox) return this.prox(this.engine.byVariable(query.proxPoint), query.proxStep);
    const point = this.engine.view(query.point);
    if (signal === Signal.Hessian) return this.addHessians(point);
    return signal === Signal.Values ? this.addValues(point) : this.addGradients(point);
  }

  private *addValues(point: PointView): Task {
    const { caller, base } = this;
    const { x, hosted: totals } = point;
    yield* caller.addValues(this.withGradient, x, totals);
    if (base.length > 0) {
      yield* caller.addValues(this.withoutGradient, x, base.fill(0));
      for (let i = 0; i < base.length; i++) totals[i] += base[i];
    }
    const own = this.model.callbacks.proximable;
    if (own)
      totals[0] +=
        own.weight *
        asNumber(own.field, yield* settle(own.field, own.value(caller.copyOf(x), caller.parameters)));
    if (this.model.callbacks.oracles.length > 0) yield* this.sampler.add(point);
  }

  /** The point must be the last whose values were added. */
  private *addGradients(point: PointView): Task {
    const { caller } = this;
    const { x, jacobian } = point;
    for (const fn of this.withGradient) {
      const out = caller.output(fn.size);
      let returned = fn.gradient?.(caller.copyOf(x), out, caller);
      if (isPromise(returned)) returned = yield { promise: returned, field: fn.field };
      const slopes = written(fn.field, returned, out);
      const { weight, places } = fn;
      const first = this.engine.layout.starts[fn.row];
      for (let p = 0; p < fn.size; p++) jacobian[first + (places ? places[p] : p)] += weight * slopes[p];
      if (fn.conditioning)
        this.engine.byFunction(this.engine.problem.query.point.conditioning)[fn.row] += fn.conditioning();
    }
    for (const differences of this.differences) yield* differences.add(x, this.base, jacobian);
  }

  private *addHessians({ x }: PointView): Task {
    const { engine, model } = this;
    const { hessian } = engine.problem.query;
    const pattern = model.hessian as HessianLayout;
    const weights = engine.byFunction(hessian.weights);
    const diagonal = engine.byVariable(hessian.diagonal);
    const entries = engine.core.view(hessian.entries, pattern.rows.length);
    const isInside = (j: number): boolean => model.layout.lower[j] < x[j] && x[j] < model.layout.upper[j];
    for (const given of model.callbacks.hessians) {
      yield* readHessian(given, this.caller, x, weights, (i, j, value) => {
        // A NaN has an excuse on a bound, as 0 × Infinity, and while a start in the functions' domains is sought.
        if (Number.isNaN(value) && isInside(i) && isInside(j) && !engine.problem.ignoresAny)
          refuse(given.field, value, `a number for x[${i}] and x[${j}]`);
        // As in formulas, curvature that is not finite counts as none.
        if (!Number.isFinite(value)) return;
        if (i === j) diagonal[i] += value;
        else entries[placeOf(pattern, i, j)] += value;
      });
    }
  }

  /** Applies the user's own prox to a vector, in place. */
  private *prox(vector: Float64Array, step: number): Task {
    const own = this.model.callbacks.proximable;
    if (!own) return;
    const out = this.caller.output(vector.length);
    const returned = yield* settle(
      own.field,
      own.prox(this.caller.copyOf(vector), own.weight * step, out, this.caller.parameters),
    );
    vector.set(written(`${own.field}.prox`, returned, out));
  }
}
