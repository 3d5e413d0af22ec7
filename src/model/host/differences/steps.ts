import type { Layout } from "../../../../bindings/layout.js";
import type { AxisSamples } from "./axis-samples.js";
import { groupsOf } from "./groups.js";
import { measureNoise } from "./noise.js";
import { bendOf, type Shape, shapeOf } from "./stencil.js";
import type { Task } from "../task.js";

/** ε^⅓ balances the rounding and the truncation of a three-point rule, for a function of ordinary shape. */
const RELATIVE_STEP = 6e-6;
/** The longest step, as a share of a variable's size. */
const LONGEST_STEP = 0.1;
/** A step is right when its third and fourth differences are about the middle one of these multiples of the noise. */
const [LEAST_ROUGHNESS, BEST_ROUGHNESS, MOST_ROUGHNESS] = [6, 12, 40];
/** A relative error of the gradient that no longer step need improve on. */
const NEGLIGIBLE = 1e-9;
/** A variable is resolved if it changes some function by this many times its noise. */
const RESOLVED = 1e3;
/** At a kink no step is smooth. Below this step, shrinking ends while changes are still this many times the noise. */
const [KINK_STEP, KINK_SIGNAL] = [1e-9, 1e6];
/** The least and the most that one round changes a step by, and the most rounds. */
const [LEAST_GROWTH, MOST_GROWTH, MOST_SHRINKAGE, MOST_ROUNDS] = [4, 100, 1e3, 12];
/** Steps are chosen again once a variable's size, or a function's bend, has changed by these factors. */
const [SIZE_DRIFT, BEND_DRIFT] = [30, 1e3];
/** Two estimates within this factor are of one level of noise. */
const SAME_NOISE = 10;

/** Chooses each variable's step of a finite difference, from the functions' noise and their higher differences. */
export class Steps {
  readonly h: Float64Array;
  /** The variables that their bounds do not fix and that some function depends on; and the same by colour. */
  readonly free: number[];
  readonly groups: number[][];
  /** By function: the standard deviation of its values, and its change over the variables' lengths. */
  noise: Float64Array;
  readonly variation: Float64Array;
  /** By variable: the side that the functions' domain leaves, or 0; and its size when its step was chosen. */
  private readonly sides: Int8Array;
  private readonly sizes: Float64Array;
  private isCalibrated = false;

  constructor(
    private readonly samples: AxisSamples,
    private readonly layout: Layout,
    x0: Float64Array,
  ) {
    const { lower, upper, n } = layout;
    this.free = [...x0.keys()].filter((j) => lower[j] < upper[j] && samples.functionsOf[j].length > 0);
    this.groups = groupsOf(this.free, samples.colours);
    this.sizes = x0.map((start) =>
      Math.abs(start) < 1e-3 ? 10 * Math.abs(start) || 1 : Math.max(Math.abs(start), 1),
    );
    this.h = this.sizes.map((size, j) => RELATIVE_STEP * Math.min(size, upper[j] - lower[j]));
    this.sides = new Int8Array(n);
    this.noise = new Float64Array(samples.rows.length);
    this.variation = new Float64Array(samples.rows.length);
  }

  sample(group: number[], points: number): Task {
    return this.samples.take(group, this.h, this.sides, points);
  }

  /** Takes one or two points in each variable. False as soon as the steps prove unfit for this place. */
  *sampleIfFit(points: number): Task<boolean> {
    const { sizes } = this;
    const hasDrifted = (j: number): boolean =>
      Math.max(this.sizeOf(j) / sizes[j], sizes[j] / this.sizeOf(j)) > SIZE_DRIFT;
    if (!this.isCalibrated || this.free.some(hasDrifted)) return false;
    for (const group of this.groups) {
      yield* this.sample(group, points);
      for (const j of group) if (!this.isFit(j, points)) return false;
    }
    return true;
  }

  private isFit(j: number, points: number): boolean {
    const { samples, variation, noise } = this;
    const usual = this.stepsInLength(j) ** -2;
    for (const i of samples.functionsOf[j]) {
      const first = samples.at(j, 0, i);
      const bend = points < 2 ? 0 : bendOf(samples.isCentral[j] === 1, first, samples.at(j, 1, i));
      const most =
        BEND_DRIFT * (usual * variation[i] + noise[i] + Number.EPSILON * Math.abs(samples.base[i]));
      if (!(Number.isFinite(first) && Math.abs(bend) <= most)) return false;
    }
    return true;
  }

  /** Measures the noise, and then adjusts the steps in rounds of four points each, for the functions that have a say. */
  *calibrate(hasSay: boolean[]): Task {
    const { samples, h, sizes } = this;
    const { lower, upper } = this.layout;
    for (const j of this.free) {
      const size = this.sizeOf(j);
      if (Math.max(size / sizes[j], sizes[j] / size) > SIZE_DRIFT)
        h[j] = size > sizes[j] ? (h[j] * size) / sizes[j] : Math.min(h[j], RELATIVE_STEP * size);
      h[j] = Math.max(h[j], this.finest(j));
      sizes[j] = size;
    }
    const room = samples.x.map((x, j) => (upper[j] - x >= x - lower[j] ? upper[j] - x : lower[j] - x));
    const measured = yield* measureNoise(
      { x: samples.x, sizes, room, changesAt: (point) => samples.changesAt(point) },
      samples.rows.length,
    );
    // So few points give a rough estimate, so it is pooled with the last unless the level has changed.
    this.noise = measured.map((now, i) =>
      this.noise[i] < SAME_NOISE * now ? Math.max(now, Math.hypot(now, this.noise[i]) / Math.SQRT2) : now,
    );
    this.sides.fill(0);

    const hasShrunk = new Set<number>();
    for (let round = 1, open = this.free; open.length > 0 && round <= MOST_ROUNDS; round++) {
      for (const group of groupsOf(open, samples.colours)) yield* this.sampleWithinDomain(group, hasShrunk);
      this.measureVariation();
      open = open.filter((j) => hasSay.includes(true) && this.adjust(j, hasShrunk, hasSay));
    }
    for (const j of this.free) sizes[j] = this.sizeOf(j);
    this.isCalibrated = true;
  }

  /** After `calibrate`: the five-point derivative of function i in variable j, and a bound on its error. */
  derivative(j: number, i: number): Record<"slope" | "curvature" | "error", number> {
    const step = this.samples.steps[j];
    if (step === 0) return { slope: 0, curvature: 0, error: 0 };
    const shape = this.shape(j, i);
    const noise = this.isRelevant(j, i) ? this.noiseAt(j, i) * (this.samples.isCentral[j] ? 3 : 12) : 0;
    return {
      slope: shape.fineChange / step,
      curvature: shape.bend / step ** 2,
      error: (noise + Math.abs(shape.fourth) / 4) / Math.abs(step),
    };
  }

  /** |x_j|, or near 0 the length that its step stands for. */
  private sizeOf(j: number): number {
    return Math.max(Math.abs(this.samples.x[j]), Math.min(1, this.h[j] / RELATIVE_STEP));
  }

  private stepsInLength(j: number): number {
    return Math.min(this.sizes[j] / this.h[j], 1 / RELATIVE_STEP);
  }

  private finest(j: number): number {
    return 16 * Number.EPSILON * Math.abs(this.samples.x[j]);
  }

  private shape(j: number, i: number): Shape {
    const { samples } = this;
    return shapeOf(
      samples.isCentral[j] === 1,
      samples.at(j, 0, i),
      samples.at(j, 1, i),
      samples.at(j, 2, i),
      samples.at(j, 3, i),
    );
  }

  /** The largest change of function i across variable j's points. */
  private signal(j: number, i: number): number {
    const { samples } = this;
    return Math.max(
      Math.abs(samples.at(j, 0, i)),
      Math.abs(samples.at(j, 1, i)),
      Math.abs(samples.at(j, 2, i)),
      Math.abs(samples.at(j, 3, i)),
    );
  }

  private noiseAt(j: number, i: number): number {
    const base = Math.abs(this.samples.base[i]);
    return Math.max(this.noise[i], (Number.EPSILON / 2) * ((base < Infinity ? base : 0) + this.signal(j, i)));
  }

  /** A function that did not change either ignores the variable, or is rounded too coarsely to show it. */
  private isRelevant(j: number, i: number): boolean {
    return (
      this.signal(j, i) > 0 ||
      this.noise[i] * this.stepsInLength(j) > RESOLVED * NEGLIGIBLE * this.variation[i]
    );
  }

  /** Where the edge of a function's domain is close, it goes nearer, and then keeps to one side. */
  private *sampleWithinDomain(group: number[], hasShrunk: Set<number>): Task {
    const { samples, h, sides } = this;
    const isDefined = (j: number, k: number): boolean =>
      samples.functionsOf[j].every((i) => Number.isFinite(samples.at(j, k, i)));
    for (let attempt = 0; attempt < MOST_ROUNDS && group.length > 0; attempt++) {
      yield* this.sample(group, 4);
      group = group.filter((j) => ![0, 1, 2, 3].every((k) => isDefined(j, k)));
      for (const j of group) {
        hasShrunk.add(j);
        if (attempt >= 2 && samples.isCentral[j] && isDefined(j, 2) !== isDefined(j, 3))
          sides[j] = isDefined(j, 2) ? 1 : -1;
        else h[j] = Math.max(h[j] / MOST_GROWTH, this.finest(j));
      }
    }
  }

  private measureVariation(): void {
    this.variation.fill(0);
    for (const j of this.free) {
      for (const i of this.samples.functionsOf[j]) {
        const { change, bend } = this.shape(j, i);
        const [steps, noise] = [this.stepsInLength(j), BEST_ROUGHNESS * this.noiseAt(j, i)];
        const variation =
          Math.max(Math.abs(change) - noise / 4, 0) * steps +
          Math.max(Math.abs(bend) - noise, 0) * steps ** 2;
        if (variation > this.variation[i]) this.variation[i] = variation;
      }
    }
  }

  /** Changes the step if it should, and says whether its points must then be taken again. */
  private adjust(j: number, hasShrunk: Set<number>, hasSay: boolean[]): boolean {
    const { h, samples } = this;
    // Noise and differences are relative to each function's variation; the worst function decides.
    let [noise, third, fourth, resolution] = [0, 0, 0, 0];
    const used = Math.abs(samples.steps[j]);
    for (const i of samples.functionsOf[j]) {
      if (!hasSay[i] || !this.isRelevant(j, i)) continue;
      const shape = this.shape(j, i);
      const size = this.variation[i] + this.noiseAt(j, i);
      // A constraint's terms cancel where it is active, and its noise can measure as less than their rounding, ε |x_j ∂c/∂x_j|.
      const rounding =
        samples.rows[i] > 0 ? (Number.EPSILON * Math.abs(samples.x[j] * shape.change)) / used || 0 : 0;
      noise = Math.max(noise, this.noiseAt(j, i) / size, rounding / size);
      third = Math.max(third, Math.abs(shape.third) / size);
      fourth = Math.max(fourth, Math.abs(shape.fourth) / 3 / size);
      resolution = Math.max(resolution, this.signal(j, i) / this.noiseAt(j, i));
    }
    const roughness = noise > 0 ? Math.max(third, fourth) / noise : 0;

    if (roughness > MOST_ROUGHNESS) {
      const shortest = Math.max(this.finest(j), Math.min(KINK_STEP, (used * KINK_SIGNAL) / resolution));
      if (used <= 2 * shortest) return false;
      h[j] = Math.max(used * Math.max(Math.cbrt(BEST_ROUGHNESS / roughness), 1 / MOST_SHRINKAGE), shortest);
      hasShrunk.add(j);
      // With no fourth difference to speak of, the five points in hand are exact enough.
      return fourth > MOST_ROUGHNESS * noise;
    }
    const excess = Math.max((noise * this.stepsInLength(j)) / NEGLIGIBLE, RESOLVED / resolution);
    // Slight roughness may be noise that was underrated. Where much is at stake, a somewhat longer step tells.
    const isRough = roughness > LEAST_ROUGHNESS;
    const longest = LONGEST_STEP * Math.max(Math.abs(samples.x[j]), 1);
    if (excess <= (isRough ? MOST_GROWTH : 1) || hasShrunk.has(j) || used < h[j] / 2 || h[j] >= longest)
      return false;
    h[j] = Math.min(
      h[j] * (isRough ? LEAST_GROWTH : Math.min(Math.max(2 * excess, LEAST_GROWTH), MOST_GROWTH)),
      longest,
    );
    return true;
  }
}
