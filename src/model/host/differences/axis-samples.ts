import type { Engine } from "../../../../bindings/engine.js";
import type { HostFunction } from "../callbacks.js";
import type { Caller } from "../caller.js";
import { offsets } from "./stencil.js";
import type { Task } from "../task.js";

/** The values of the callbacks that have no gradient, along each axis from one point and never beyond a bound. */
export class AxisSamples {
  /** The functions' rows. Everything else here is indexed by a place in this list. */
  readonly rows: number[];
  readonly x: Float64Array;
  readonly base: Float64Array;
  /** By variable: the signed step that was used, and whether to both sides. */
  readonly steps: Float64Array;
  readonly isCentral: Uint8Array;
  /** By variable: how many of its four points are known. */
  private readonly counts: Uint8Array;
  /** Values less `base`, by variable, then point, then function. */
  private readonly changes: Float64Array;
  private readonly totals: Float64Array;

  constructor(
    private readonly functions: readonly HostFunction[],
    private readonly engine: Engine,
    private readonly caller: Caller,
  ) {
    const { n, m } = engine.layout;
    this.rows = [
      ...new Set(functions.flatMap(({ row, count }) => Array.from({ length: count }, (_, i) => row + i))),
    ];
    this.x = new Float64Array(n).fill(NaN);
    this.base = new Float64Array(this.rows.length);
    this.steps = new Float64Array(n);
    this.isCentral = new Uint8Array(n);
    this.counts = new Uint8Array(n);
    this.changes = new Float64Array(4 * n * this.rows.length);
    this.totals = new Float64Array(m + 1);
  }

  /** `values` is by row. Samples that were taken around this very point are kept. */
  centre(x: Float64Array, values: Float64Array): void {
    if (x.some((value, j) => value !== this.x[j]) || this.rows.some((row, i) => values[row] !== this.base[i]))
      this.counts.fill(0);
    this.x.set(x);
    this.rows.forEach((row, i) => (this.base[i] = values[row]));
  }

  /** The change of function i at point k of variable j. */
  at(j: number, k: number, i: number): number {
    return this.changes[(4 * j + k) * this.rows.length + i];
  }

  /** Makes the first `count` points of variable j known, for a step of about h, to one `side` if that is not 0. */
  *take(j: number, h: number, side: number, count: number): Task {
    const { x, counts } = this;
    const { lower, upper } = this.engine.layout;
    const centre = x[j];
    const [below, above] = [centre - lower[j], upper[j] - centre];
    if (side === 0 && Math.min(below, above) < 2 * h) side = above > below ? 1 : -1;
    const step = centre + (side === 0 ? h : side * Math.min(h, (side > 0 ? above : below) / 4)) - centre;
    if (step !== this.steps[j] || this.isCentral[j] !== Number(side === 0)) counts[j] = 0;
    this.steps[j] = step;
    this.isCentral[j] = Number(side === 0);
    for (; counts[j] < count; counts[j]++) {
      x[j] = Math.min(Math.max(centre + offsets(side === 0)[counts[j]] * step, lower[j]), upper[j]);
      yield* this.measure(x, this.changes, (4 * j + counts[j]) * this.rows.length);
      x[j] = centre;
    }
    yield;
  }

  *changesAt(point: Float64Array): Task<Float64Array> {
    const { lower, upper } = this.engine.layout;
    const out = new Float64Array(this.rows.length);
    yield* this.measure(
      point.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j])),
      out,
      0,
    );
    yield;
    return out;
  }

  /** A function that is undefined at the centre counts as constant. */
  private *measure(point: Float64Array, out: Float64Array, first: number): Task {
    const { rows, base, totals, engine } = this;
    engine.problem.count(1);
    yield* this.caller.addValues(this.functions, point, totals.fill(0));
    for (let i = 0; i < rows.length; i++)
      out[first + i] = Number.isFinite(base[i]) ? totals[rows[i]] - base[i] : 0;
  }
}
