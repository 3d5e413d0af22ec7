// Compares hand-written derivatives with finite differences, at whatever scale the function has.
import type { Layout } from "../../../bindings/layout.js";
import { printable } from "../check.js";
import type { Model } from "../model.js";
import type { HostFunction } from "./callbacks.js";
import { type Caller, written } from "./caller.js";
import { isPromise, type Task } from "./task.js";

/** The step tried first, relative to the variable. */
const USUAL_STEP = 6e-6;
/** A slope of 0 must hold at this step too, since rounding may hide a change at the first. */
const WIDE_STEP = 0.01;
/** An entry that disagrees there is tried on a ladder of steps, each this many times smaller than the last. */
const RUNG = 5;
const MAX_RUNGS = 40;
const MAX_WIDENINGS = 3;

export interface DerivativeMismatch {
  /** The path to the callback, such as `constraints[1].fn`. */
  field: string;
  /** The index of its constraint, or undefined in the objective. */
  constraint: number | undefined;
  variable: number;
  given: number;
  estimated: number;
  message: string;
}

/** The slopes of a callback's values in one variable, at one step. */
interface Rung {
  step: number;
  slopes: Float64Array;
  /** The smaller change of each value, of those at the two points. */
  changes: Float64Array;
}

/** Entries that a sparsity pattern leaves out are checked too: they must be 0. */
export function* compareDerivatives(
  { layout, callbacks, labels }: Model,
  caller: Caller,
  x: Float64Array,
  tolerance: number,
): Task<DerivativeMismatch[]> {
  const mismatches: DerivativeMismatch[] = [];
  for (const fn of callbacks.functions) {
    if (!fn.gradient && !fn.isSparse) continue;
    const { field, row, count } = fn;
    const probe = new Probe(fn, layout, caller, x);
    const values = yield* probe.values();
    const nextColumn = yield* probe.columns();
    for (let j = 0; j < layout.n; j++) {
      const column = nextColumn();
      if (layout.lower[j] === layout.upper[j]) continue;
      const usual = yield* probe.rung(j, USUAL_STEP * (Math.abs(x[j]) || 1), values);
      let wide: Rung | undefined;
      let ladder: Rung[] | undefined;
      for (let i = 0; i < count; i++) {
        const given = column[i];
        if (!fn.gradient && given !== 0) continue;
        if (Math.abs(usual.slopes[i] - given) < tolerance * Math.abs(given)) continue;
        if (given === 0 && usual.slopes[i] === 0) {
          wide ??= yield* probe.rung(j, WIDE_STEP * Math.max(Math.abs(x[j]), 1), values);
          if (wide.slopes[i] === 0) continue;
        }
        ladder ??= yield* probe.ladder(j, values);
        const estimated = refute(given, ladder, i, values[i], tolerance);
        if (estimated === undefined) continue;
        mismatches.push({
          field,
          constraint: row > 0 ? row + i - 1 : undefined,
          variable: j,
          given,
          estimated,
          message: `${printable(labels[row + i])}: the derivative in x[${j}] is given as ${given}, but differences give ${Number(estimated.toPrecision(8))}.`,
        });
      }
    }
  }
  return mismatches;
}

/** The ladder's surest slope for value i, if `given` is beyond its error and matches no other. */
function refute(
  given: number,
  ladder: Rung[],
  i: number,
  value: number,
  tolerance: number,
): number | undefined {
  // A step that leaves the value as it was is lost in rounding, or is on the flat side of a kink.
  const rungs = ladder.filter(({ slopes, changes }) => changes[i] > 0 && Number.isFinite(slopes[i]));
  if (rungs.some(({ slopes }) => Math.abs(slopes[i] - given) < tolerance * Math.abs(given))) return undefined;
  const rounding = (step: number): number => (4 * Number.EPSILON * Math.abs(value)) / step;
  const first = rungs[0] ?? ladder[ladder.length - 1];
  let slope = first.slopes[i];
  let error = Math.abs(slope) + rounding((rungs[0] ?? ladder[0]).step);
  for (let k = 1; k + 1 < rungs.length; k++) {
    const [before, here, after] = [k - 1, k, k + 1].map((r) => rungs[r].slopes[i]);
    const doubt = Math.max(Math.abs(here - before), Math.abs(here - after)) + rounding(rungs[k].step);
    const isSurer =
      slope === 0 ? here !== 0 && doubt < Math.abs(here) : doubt * Math.abs(slope) < error * Math.abs(here);
    if (isSurer) [slope, error] = [here, doubt];
  }
  return Math.abs(slope - given) <= tolerance * Math.abs(slope) + 3 * error ? undefined : slope;
}

/** One callback by itself, near x and within the bounds. */
class Probe {
  private readonly alone: HostFunction[];

  constructor(
    private readonly fn: HostFunction,
    private readonly layout: Layout,
    private readonly caller: Caller,
    private readonly x: Float64Array,
  ) {
    this.alone = [{ ...fn, row: 0, weight: 1 }];
  }

  *values(): Task<Float64Array> {
    const values = new Float64Array(this.fn.count);
    yield* this.caller.addValues(this.alone, this.x, values);
    return values;
  }

  /** The hand-written Jacobian, as a function that gives its columns in turn. With none, the pattern as ones. */
  *columns(): Task<() => Float64Array> {
    const { field, row, count, size, places, gradient } = this.fn;
    const { starts, columns } = this.layout;
    const out = this.caller.output(size);
    let returned = gradient?.(this.caller.copyOf(this.x), out, this.caller);
    if (isPromise(returned)) returned = yield { promise: returned, field };
    const slopes = gradient ? written(field, returned, out) : out.fill(1);
    const entries = new Float64Array(size);
    for (let p = 0; p < size; p++) entries[places ? places[p] : p] += slopes[p];
    const cursors = starts.slice(row, row + count);
    let j = -1;
    return () => {
      j++;
      return new Float64Array(count).map((_, i) =>
        cursors[i] < starts[row + i + 1] && columns[cursors[i]] === j
          ? entries[cursors[i]++ - starts[row]]
          : 0,
      );
    };
  }

  /** A three-point rule: central, or at h and 2h to the side that has room. */
  *rung(j: number, h: number, base: Float64Array): Task<Rung> {
    const { x } = this;
    const [lower, centre, upper] = [this.layout.lower[j], x[j], this.layout.upper[j]];
    const step = Math.min(h, this.room(j));
    const side = upper - centre > centre - lower ? step : -step;
    const points = centre - step >= lower && centre + step <= upper ? [step, -step] : [side, 2 * side];
    const samples: { offset: number; rises: Float64Array }[] = [];
    for (const offset of points) {
      x[j] = Math.min(Math.max(centre + offset, lower), upper);
      samples.push({
        offset: x[j] - centre,
        rises: (yield* this.values()).map((value, i) => value - base[i]),
      });
    }
    x[j] = centre;
    const [{ offset: a, rises: near }, { offset: b, rises: far }] = samples;
    return {
      step,
      slopes: near.map((rise, i) => ((rise / a) * b - (far[i] / b) * a) / (b - a)),
      changes: near.map((rise, i) => Math.min(Math.abs(rise), Math.abs(far[i]))),
    };
  }

  /** A small x_j may be a small scale or stand for 0, so the steps span both. */
  *ladder(j: number, base: Float64Array): Task<Rung[]> {
    const size = Math.abs(this.x[j]);
    let top = Math.min(WIDE_STEP * Math.max(size, 1), this.room(j));
    const bottom = Math.min(1e-13 * (size || top), top);
    // A scale far above 1 shows as changes that are barely more than rounding.
    for (let k = 0; k < MAX_WIDENINGS; k++) {
      const { changes } = yield* this.rung(j, top, base);
      if (!changes.some((change, i) => change > 0 && change < 1e-10 * Math.abs(base[i]))) break;
      top = Math.min(100 * top, this.room(j));
    }
    const rungs: Rung[] = [];
    for (let h = top; h >= bottom && rungs.length < MAX_RUNGS; h /= RUNG)
      rungs.push(yield* this.rung(j, h, base));
    return rungs;
  }

  /** The longest step that fits twice within the bounds. */
  private room(j: number): number {
    return Math.max(this.layout.upper[j] - this.x[j], this.x[j] - this.layout.lower[j]) / 2;
  }
}
