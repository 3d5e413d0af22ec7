import type { Engine } from "../../../../bindings/engine.js";
import type { HostFunction } from "../callbacks.js";
import type { Caller } from "../caller.js";
import { colourColumns } from "./groups.js";
import { offsets } from "./stencil.js";
import type { Task } from "../task.js";

/** The values of the callbacks that have no gradient, along each axis from one point and never beyond a bound. */
export class AxisSamples {
  /** The functions' rows. Everything else here is indexed by a place in this list. */
  readonly rows: number[];
  /** By variable: the functions that depend on it, and its colour. Variables of one colour move together. */
  readonly functionsOf: number[][];
  readonly colours: number[];
  readonly x: Float64Array;
  readonly base: Float64Array;
  /** By variable: the signed step that was used, and whether to both sides. */
  readonly steps: Float64Array;
  readonly isCentral: Uint8Array;
  /** By variable: how many of its four points are known. */
  private readonly counts: Uint8Array;
  /** Values less `base`, by colour, then point, then function. */
  private readonly changes: Float64Array;
  private readonly totals: Float64Array;
  /** x, but for the variables that are being sampled. */
  private readonly moved: Float64Array;

  constructor(
    private readonly functions: readonly HostFunction[],
    private readonly engine: Engine,
    private readonly caller: Caller,
    variables: number,
  ) {
    const { n, m } = engine.layout;
    this.rows = [
      ...new Set(functions.flatMap(({ row, count }) => Array.from({ length: count }, (_, i) => row + i))),
    ];
    const pattern = functions.some((fn) => fn.isSparse) ? engine.layout : undefined;
    ({ functionsOf: this.functionsOf, colours: this.colours } = colourColumns(variables, this.rows, pattern));
    this.x = new Float64Array(n).fill(NaN);
    this.moved = new Float64Array(n);
    this.base = new Float64Array(this.rows.length);
    this.steps = new Float64Array(n);
    this.isCentral = new Uint8Array(n);
    this.counts = new Uint8Array(n);
    this.changes = new Float64Array(
      4 * this.colours.reduce((most, c) => Math.max(most, c + 1), 0) * this.rows.length,
    );
    this.totals = new Float64Array(m + 1);
  }

  /** `values` is by row. Samples that were taken around this very point are kept. */
  centre(x: Float64Array, values: Float64Array): void {
    if (x.some((value, j) => value !== this.x[j]) || this.rows.some((row, i) => values[row] !== this.base[i]))
      this.counts.fill(0);
    this.x.set(x);
    this.moved.set(x);
    this.rows.forEach((row, i) => (this.base[i] = values[row]));
  }

  /** The change of function i at point k of variable j, which it must depend on. */
  at(j: number, k: number, i: number): number {
    return this.changes[(4 * this.colours[j] + k) * this.rows.length + i];
  }

  /** Makes the first `count` points known of variables of one colour, for steps of about h, to one side where `sides` is not 0. */
  *take(group: number[], h: Float64Array, sides: Int8Array, count: number): Task {
    const { x, counts, steps, isCentral, changes, rows, moved } = this;
    const { lower, upper } = this.engine.layout;
    for (const j of group) this.setStep(j, h[j], sides[j]);
    for (let k = 0; k < count; k++) {
      let isNeeded = false;
      for (const j of group) {
        if (counts[j] > k) continue;
        moved[j] = Math.min(Math.max(x[j] + offsets(isCentral[j] === 1)[k] * steps[j], lower[j]), upper[j]);
        isNeeded = true;
      }
      if (!isNeeded) continue;
      yield* this.measure(moved);
      for (const j of group) {
        if (counts[j] > k) continue;
        for (const i of this.functionsOf[j])
          changes[(4 * this.colours[j] + k) * rows.length + i] = this.change(i);
        moved[j] = x[j];
        counts[j]++;
      }
    }
    yield;
  }

  *changesAt(point: Float64Array): Task<Float64Array> {
    const { lower, upper } = this.engine.layout;
    yield* this.measure(point.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j])));
    yield;
    return this.base.map((_, i) => this.change(i));
  }

  /** Forgets the variable's points if they were for another step. */
  private setStep(j: number, h: number, side: number): void {
    const { lower, upper } = this.engine.layout;
    const centre = this.x[j];
    const [below, above] = [centre - lower[j], upper[j] - centre];
    if (side === 0 && Math.min(below, above) < 2 * h) side = above > below ? 1 : -1;
    const step = centre + (side === 0 ? h : side * Math.min(h, (side > 0 ? above : below) / 4)) - centre;
    if (step !== this.steps[j] || this.isCentral[j] !== Number(side === 0)) this.counts[j] = 0;
    this.steps[j] = step;
    this.isCentral[j] = Number(side === 0);
  }

  private measure(point: Float64Array): Task {
    this.engine.problem.count(1);
    return this.caller.addValues(this.functions, point, this.totals.fill(0));
  }

  /** At the point last measured. A function that is undefined at the centre counts as constant. */
  private change(i: number): number {
    return Number.isFinite(this.base[i]) ? this.totals[this.rows[i]] - this.base[i] : 0;
  }
}
