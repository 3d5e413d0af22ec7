import type { Engine } from "../../../bindings/engine.js";
import type { Layout } from "../../../bindings/layout.js";
import type { HostFunction } from "./callbacks.js";
import type { Caller } from "./caller.js";
import type { Task } from "./task.js";

/** ε^⅓ balances the rounding and the truncation of a three-point rule. */
const RELATIVE_STEP = 6e-6;

/** Three-point finite differences that never leave the bounds, with steps that find each variable's scale. */
export class Differences {
  private readonly layout: Layout;
  private readonly rows: number[];
  /** The size that a variable is taken to have when it is near 0. */
  private readonly typical: Float64Array;
  /** The largest size of each function so far. */
  private readonly sizes: Float64Array;
  private readonly x: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** The offsets at which `near` and `far` were taken. */
  private offsets: [number, number] = [0, 0];

  constructor(
    private readonly functions: readonly HostFunction[],
    private readonly engine: Engine,
    private readonly caller: Caller,
    x0: Float64Array,
  ) {
    const { lower, upper, n, m } = (this.layout = engine.layout);
    this.rows = [
      ...new Set(functions.flatMap(({ row, count }) => Array.from({ length: count }, (_, i) => row + i))),
    ];
    this.typical = x0.map((start, j) =>
      Math.min(1, upper[j] - lower[j], Math.abs(start) < 1e-3 ? 10 * Math.abs(start) || 1 : 1),
    );
    this.sizes = new Float64Array(m + 1);
    this.x = new Float64Array(n);
    this.near = new Float64Array(m + 1);
    this.far = new Float64Array(m + 1);
  }

  /** Adds the functions' gradients to `jacobian`. `base` has their values at `at`, by row. */
  *add(at: Float64Array, base: Float64Array, jacobian: Float64Array): Task {
    const { n, lower, upper, starts } = this.layout;
    const steps = this.engine.byVariable(this.engine.problem.differenceSteps);
    this.x.set(at);
    for (const i of this.rows) this.sizes[i] = Math.max(this.sizes[i], Math.abs(base[i]));
    for (let j = 0; j < n; j++) {
      if (lower[j] === upper[j]) continue;
      yield* this.sampleAtGoodStep(j, base);
      const [a, b] = this.offsets;
      steps[j] = Math.abs(a);
      for (const i of this.rows) {
        const [first, second] = [(this.near[i] - base[i]) / a, (this.far[i] - base[i]) / b];
        jacobian[starts[i] + j] += a === 0 || a === b ? second : (first * b - second * a) / (b - a);
      }
      yield;
    }
  }

  private *sampleAtGoodStep(j: number, base: Float64Array): Task {
    const size = Math.abs(this.x[j]);
    let h = RELATIVE_STEP * Math.max(size, this.typical[j]);
    let side = 0;
    let hasShrunk = false;
    for (let attempt = 0, widenings = 0; attempt < 12; attempt++) {
      yield* this.sample(j, h, side);
      const [isNearFinite, isFarFinite] = [this.near, this.far].map((values) =>
        this.rows.every((i) => Number.isFinite(values[i])),
      );
      if (!isNearFinite || !isFarFinite) {
        // The edge of a function's domain is close: go nearer, and then keep to one side.
        hasShrunk = true;
        if (attempt < 2 || side !== 0) h /= 100;
        else if (isNearFinite || isFarFinite) side = Math.sign(this.offsets[isNearFinite ? 0 : 1]);
        else return;
        continue;
      }
      const { change, bend } = this.judge(base);
      if (bend > 1e-4 && h > 10 * RELATIVE_STEP * size && widenings === 0) {
        hasShrunk = true;
        this.typical[j] /= 100;
        h = RELATIVE_STEP * Math.max(size, this.typical[j]);
      } else if (hasShrunk) return;
      else if (change < 1e-9 && this.typical[j] < 1 && size < 1) {
        // The step is lost in rounding: a small start stood for 0, not for a small scale.
        this.typical[j] = Math.min(1, 100 * Math.max(size, this.typical[j]));
        h = RELATIVE_STEP * this.typical[j];
      } else if (change < 1e-12 && widenings++ < (change > 0 ? 2 : 1)) h *= 100;
      else return;
    }
  }

  /** The largest change of a function relative to its value, and the largest second difference relative to its size. */
  private judge(base: Float64Array): { change: number; bend: number } {
    const [a, b] = this.offsets;
    let change = 0;
    let bend = 0;
    for (const i of this.rows) {
      const [first, second] = [this.near[i] - base[i], this.far[i] - base[i]];
      if (first === 0 && second === 0) continue;
      change = Math.max(change, Math.max(Math.abs(first), Math.abs(second)) / Math.abs(base[i]));
      if (this.sizes[i] > 0)
        bend = Math.max(bend, Math.abs(second - (first * b) / a) / Math.max(this.sizes[i], Math.abs(first)));
    }
    return { change, bend };
  }

  /** Evaluates at x_j ± h, or at h and 2h to one side where a bound, or `side`, says so. */
  private *sample(j: number, h: number, side: number): Task {
    const { x, layout } = this;
    const centre = x[j];
    const [below, above] = [centre - layout.lower[j], layout.upper[j] - centre];
    if (side === 0 && Math.min(below, above) < h) side = above > below ? 1 : -1;
    const step = side === 0 ? h : side * Math.min(h, (side > 0 ? above : below) / 2);
    for (let k = 0; k < 2; k++) {
      const offset = k === 0 ? step : side === 0 ? -step : 2 * step;
      x[j] = Math.min(Math.max(centre + offset, layout.lower[j]), layout.upper[j]);
      this.offsets[k] = x[j] - centre;
      this.engine.problem.count(1);
      yield* this.caller.addValues(this.functions, x, (k === 0 ? this.near : this.far).fill(0));
    }
    x[j] = centre;
  }
}
