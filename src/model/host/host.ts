import { Order } from "../../../bindings/codes.js";
import type { Engine, Point, Vector } from "../../../bindings/engine.js";
import type { Callbacks, HostFunction } from "./callbacks.js";
import { asNumber, Caller, written } from "./caller.js";
import { Differences } from "./differences.js";
import { isPromise, type Task } from "./task.js";

/** The standard errors of an oracle's last mean, times its weight. */
export interface Spread {
  row: number;
  value: number;
  gradient: Float64Array;
}

/** Adds the users' callbacks to the points that the module evaluates. */
export class Host {
  /** Samples of each oracle to average in an evaluation. Above 1, `spreads` is filled. */
  samples = 1;
  spreads: Spread[] = [];
  private readonly caller: Caller;
  private readonly withGradient: HostFunction[];
  private readonly withoutGradient: HostFunction[];
  private readonly differences: Differences | undefined;
  /** The values of the functions with no gradient, at the last point. */
  private readonly base: Float64Array;
  private extraSamples = 0;

  constructor(
    private readonly engine: Engine,
    private readonly callbacks: Callbacks,
    x0: Float64Array,
    private readonly random: () => number,
  ) {
    const { layout } = engine;
    this.caller = new Caller(layout.hasCallbacks ? layout.n : 0);
    this.withGradient = callbacks.functions.filter((fn) => fn.gradient);
    this.withoutGradient = callbacks.functions.filter((fn) => !fn.gradient);
    this.differences =
      this.withoutGradient.length > 0
        ? new Differences(this.withoutGradient, layout, this.caller, x0)
        : undefined;
    this.base = new Float64Array(this.differences ? layout.m + 1 : 0);
  }

  /** Evaluations that the module does not see. */
  get evaluations(): number {
    return (this.differences?.points ?? 0) + this.extraSamples;
  }

  /** Raises `noise` to the rounding error of the last finite differences of the Lagrangian. */
  raiseToDifferenceNoise(noise: Float64Array, y: Float64Array): void {
    const size = this.base.reduce((total, value, i) => total + Math.abs(y[i] * value), 0);
    this.differences?.steps.forEach(
      (h, j) => (noise[j] = Math.max(noise[j], h > 0 ? (2 * Number.EPSILON * size) / h : 0)),
    );
  }

  /** Adds values, and gradients if the point's order asks for them. */
  *add(point: Point): Task {
    yield* this.addValues(point);
    if (this.engine.orderOf(point) > Order.Values) yield* this.addGradients(point);
  }

  *addValues(point: Point): Task {
    const { caller, base } = this;
    const [x, totals] = [point.x.view, point.hosted.view];
    yield* caller.addValues(this.withGradient, x, totals);
    if (this.differences) {
      yield* caller.addValues(this.withoutGradient, x, base.fill(0));
      for (let i = 0; i < base.length; i++) totals[i] += base[i];
    }
    const own = this.callbacks.proximable;
    if (own)
      totals[0] +=
        own.weight * asNumber(own.field, yield* settle(own.field, own.term.value(caller.copyOf(x))));
    if (this.callbacks.oracles.length > 0) yield* this.addOracles(point);
  }

  /** The point must be the last whose values were added. */
  *addGradients(point: Point): Task {
    const { caller } = this;
    const [x, jacobian] = [point.x.view, point.jacobian.view];
    if (!point.hosted.view.every(Number.isFinite)) return;
    for (const fn of this.withGradient) {
      const out = caller.output(fn.size);
      let returned = fn.gradient?.(caller.copyOf(x), out);
      if (isPromise(returned)) returned = yield { promise: returned, field: fn.field };
      const slopes = written(fn.field, returned, out);
      const { weight, places } = fn;
      const first = this.engine.layout.starts[fn.row];
      for (let p = 0; p < fn.size; p++) jacobian[first + (places ? places[p] : p)] += weight * slopes[p];
    }
    if (this.differences) yield* this.differences.add(x, this.base, jacobian);
  }

  /** An oracle gives its value and its gradient together. */
  private *addOracles(point: Point): Task {
    const { caller, samples } = this;
    const { n, starts } = this.engine.layout;
    const x = point.x.view;
    const wantsGradient = this.engine.orderOf(point) > Order.Values;
    this.spreads = [];
    this.extraSamples += samples - 1;
    for (const { field, row, weight, oracle } of this.callbacks.oracles) {
      // Welford's running means and squared deviations; entry n is the value's.
      const mean = new Float64Array(n + 1);
      const squares = samples > 1 ? new Float64Array(n + 1) : undefined;
      for (let k = 1; k <= samples && (wantsGradient || !oracle.value); k++) {
        const out = caller.output(n);
        const value = asNumber(
          field,
          yield* settle(field, oracle.sample(caller.copyOf(x), out, this.random)),
        );
        for (let j = 0; j <= n; j++) {
          const deviation = (j < n ? out[j] : value) - mean[j];
          mean[j] += deviation / k;
          if (squares) squares[j] += (deviation * deviation * (k - 1)) / k;
        }
        if (k % 64 === 0) yield;
      }
      if (oracle.value) mean[n] = asNumber(field, yield* settle(field, oracle.value(caller.copyOf(x))));
      point.hosted.view[row] += weight * mean[n];
      for (let j = 0; j < n && wantsGradient; j++) point.jacobian.view[starts[row] + j] += weight * mean[j];
      const errors = squares?.map((total) => Math.abs(weight) * Math.sqrt(total / (samples - 1) / samples));
      if (errors) this.spreads.push({ row, value: oracle.value ? 0 : errors[n], gradient: errors });
    }
  }

  /** Applies the user's own prox to a vector, in place. */
  *prox(vector: Vector, step: number = this.engine.hostStep): Task {
    const own = this.callbacks.proximable;
    if (!own) return;
    const out = this.caller.output(vector.length);
    const returned = yield* settle(
      own.field,
      own.term.prox(this.caller.copyOf(vector.view), own.weight * step, out),
    );
    vector.view.set(written(`${own.field}.prox`, returned, out));
  }
}

function* settle(field: string, returned: unknown): Task<unknown> {
  return isPromise(returned) ? yield { promise: returned, field } : returned;
}
