import { Care } from "../../../../bindings/codes.js";
import type { Differences as Findings, Engine } from "../../../../bindings/engine.js";
import { placeOf } from "../../pattern.js";
import { AxisSamples } from "./axis-samples.js";
import type { HostFunction } from "../callbacks.js";
import type { Caller } from "../caller.js";
import { bendOf } from "./stencil.js";
import { Steps } from "./steps.js";
import type { Task } from "../task.js";

/** Noise within this many roundings of a value is left to the module's own estimate, which follows the value. */
const LAST_DIGITS = 100 * Number.EPSILON;
/** Noise above this share of a function's size and variation is more than cancellation leaves in double precision. */
const PLAIN_NOISE = 1e-13;
/** A move of this many steps allows one-sided differences, but only so often in a row, since the curvature that corrects them ages. */
const LONG_MOVE = 1e3;
const MOST_ROUGH = 3;

export interface Noise {
  row: number;
  deviation: number;
}

/** Gradients by finite differences: of two points far from the answer, of three near it, and of five where steps are chosen. */
export class Differences {
  /** The functions whose noise is more than that of double precision, as last measured. */
  noisy: Noise[] = [];
  private readonly samples: AxisSamples;
  private readonly steps: Steps;
  /** The latest second derivatives, in the Jacobian's order. */
  private readonly curvature: Float64Array;

  private roughInARow = 0;

  constructor(
    functions: readonly HostFunction[],
    private readonly engine: Engine,
    private readonly findings: Findings,
    /** All that the solve has, this one among them. */
    private readonly peers: readonly Differences[],
    caller: Caller,
    x0: Float64Array,
  ) {
    this.samples = new AxisSamples(functions, engine, caller, x0.length);
    this.steps = new Steps(this.samples, engine.layout, x0);
    this.curvature = new Float64Array(engine.layout.columns.length);
  }

  /** Adds the functions' gradients to `jacobian`. `values` has their values at x, by row. */
  *add(x: Float64Array, values: Float64Array, jacobian: Float64Array): Task {
    const { samples, steps, curvature } = this;
    const { care } = this.findings;
    const isRough = care === Care.Rough || (care === Care.Usual && this.mayBeRough(x));
    this.roughInARow = isRough ? this.roughInARow + 1 : 0;
    samples.centre(x, values);
    if (care === Care.Utmost || (care === Care.Usual && !(yield* steps.sampleIfFit(isRough ? 1 : 2))))
      return yield* this.addCalibrated(jacobian, care === Care.Utmost);
    if (care !== Care.Usual) for (const group of steps.groups) yield* steps.sample(group, isRough ? 1 : 2);
    for (const j of steps.free) {
      const step = samples.steps[j];
      const isCentral = samples.isCentral[j] === 1;
      if (step === 0) continue;
      for (const i of samples.functionsOf[j]) {
        const p = this.placeOf(j, i);
        const [first, second] = [samples.at(j, 0, i), samples.at(j, 1, i)];
        if (!isRough) curvature[p] = bendOf(isCentral, first, second) / step ** 2;
        jacobian[p] += first / step - (curvature[p] * step) / 2;
      }
    }
  }

  /** In the Jacobian. A full row needs no search. */
  private placeOf(j: number, i: number): number {
    const { layout } = this.engine;
    const row = this.samples.rows[i];
    const p = layout.starts[row] + j;
    return p < layout.starts[row + 1] && layout.columns[p] === j ? p : placeOf(layout, row, j);
  }

  /** After a long move the gradient has changed by far more than a one-sided difference errs. */
  private mayBeRough(x: Float64Array): boolean {
    const { samples, steps } = this;
    return (
      this.roughInARow < MOST_ROUGH &&
      steps.free.some((j) => Math.abs(x[j] - samples.x[j]) > LONG_MOVE * steps.h[j])
    );
  }

  private *addCalibrated(jacobian: Float64Array, isForVerdict: boolean): Task {
    const { samples, steps, engine, findings } = this;
    const { columns } = engine.layout;
    const isSlack = engine.byFunction(findings.isSlack);
    yield* steps.calibrate(
      samples.rows.map((row, i) => Number.isFinite(samples.base[i]) && !(isForVerdict && isSlack[row])),
    );
    const noise = engine.byFunction(findings.noise);
    const noisy: Noise[] = [];
    const errors = engine.core.view(findings.errors, columns.length);
    const published = engine.byVariable(findings.steps);
    const diagonal = engine.byVariable(findings.curvature);
    samples.rows.forEach((row, i) => {
      if (steps.noise[i] > PLAIN_NOISE * (steps.variation[i] + Math.abs(samples.base[i])))
        noisy.push({ row, deviation: steps.noise[i] });
      noise[row] = steps.noise[i] > LAST_DIGITS * Math.abs(samples.base[i]) ? steps.noise[i] : 0;
    });
    for (const j of steps.free) {
      published[j] = steps.h[j];
      for (const peer of this.peers)
        if (peer.samples.functionsOf[j].length > 0) published[j] = Math.min(published[j], peer.steps.h[j]);
      for (const i of samples.functionsOf[j]) {
        const { slope, curvature, error } = steps.derivative(j, i);
        const p = this.placeOf(j, i);
        jacobian[p] += slope;
        this.curvature[p] = curvature;
        if (samples.rows[i] === 0) diagonal[j] = curvature;
        errors[p] = isForVerdict ? error : 0;
      }
    }
    this.noisy = noisy;
  }
}
