import { Order } from "../../../bindings/codes.js";
import type { Task } from "../../model/host/task.js";
import { Kinks } from "../../model/kinks/kinks.js";
import { Lifted, type Treatment } from "../../model/kinks/lifted.js";
import type { Model } from "../../model/model.js";
import type { Outcome } from "../outcome.js";
import { rehearse } from "../rehearsal.js";
import type { Settings, Stage } from "../settings.js";
import type { Iteration, Result } from "../types.js";
import { type Ending, runToEnd, withRun } from "../with-run.js";

/** Where a stage ended, with the variables and constraints that it added. */
export interface StageEnd extends Ending {
  lifted: Lifted | undefined;
  mu: number;
  sides: number[] | undefined;
}

/** A smooth problem that stands in for the user's, and where to start on it. */
export interface Plan extends Partial<Pick<Settings, "tolerance" | "convex">> {
  /** 0 leaves radicals and losses as they are. */
  mu: number;
  sides?: number[];
  /** Whether to leave even the convex kinks as they are. */
  isAsWritten?: boolean;
  /** The last end, and a better guess of its x. Default: the user's start. */
  from?: StageEnd;
  guess?: Float64Array;
  handsOver?(): boolean;
}

/** Whether no other stage can follow. */
export function isInterrupted({ outcome: { status, isFinal = false } }: StageEnd): boolean {
  return isFinal || (status !== "solved" && status !== "stalled" && status !== "infeasible");
}

export const STALLED: Outcome = { status: "stalled" };

export function withStatus<End extends Ending>(end: End, outcome: Outcome): End {
  return { ...end, outcome, result: { ...end.result, status: outcome.status } };
}

/** By model, for the signs of its parameters when it was last solved. */
const analyses = new WeakMap<Model, { signs: string; kinks: Kinks; lifted: Lifted[] }>();

/** The runs of one solve. They share its history and its limits. */
export class Stages {
  private earlier: Stage["earlier"];

  constructor(
    readonly model: Model,
    readonly settings: Settings,
  ) {}

  private get analysis(): { kinks: Kinks; lifted: Lifted[] } {
    const { model, settings } = this;
    const signs = settings.parameters.map((value) => Number(value < 0)).join("");
    let analysis = analyses.get(model);
    if (analysis?.signs !== signs)
      analyses.set(model, (analysis = { signs, kinks: new Kinks(model, settings.parameters), lifted: [] }));
    return analysis;
  }

  /** Found only when asked for, which a smooth problem that solves at once never does. */
  get kinks(): Kinks {
    return this.analysis.kinks;
  }

  private lift(treatment: Treatment): Lifted {
    const key = 2 * Number(treatment.isRounded) + Number(treatment.isSided);
    return (this.analysis.lifted[key] ??= new Lifted(this.model, this.kinks, treatment));
  }

  *run({
    mu,
    sides,
    isAsWritten,
    from,
    guess,
    handsOver = () => false,
    tolerance,
    convex,
  }: Plan): Task<StageEnd> {
    const { model, settings } = this;
    const isPlain = isAsWritten || (mu === 0 && !sides && (model.layout.isSmooth || !model.parts.graph));
    const lifted = isPlain ? undefined : this.lift({ isRounded: mu > 0, isSided: sides !== undefined });
    let x0 = guess ?? from?.result.x ?? settings.x0;
    let y0 = from ? from.result.multipliers : settings.y0;
    const stage: Stage = { earlier: this.earlier, handsOver };
    const parameters = lifted
      ? Float64Array.from([...settings.parameters, mu, ...(sides ?? [])])
      : settings.parameters;
    if (!lifted) [x0, y0] = [x0.subarray(0, model.layout.n), y0?.subarray(0, model.layout.m)];
    else {
      // A t that nothing held down may be anywhere, and other sides may read it.
      if (from?.lifted !== lifted || sides) x0 = lifted.extend(x0, parameters);
      if (from?.lifted !== lifted) {
        const known = y0?.subarray(0, model.layout.m);
        y0 = known && new Float64Array(lifted.model.layout.m).map((_, i) => known[i] ?? 0);
      }
      stage.present = (iterate) => this.present(iterate, lifted.errorsAt(iterate.x, parameters)(0));
    }
    const own = { ...settings, x0, y0, parameters, stage };
    own.tolerance = tolerance ?? own.tolerance;
    own.convex = convex ?? own.convex;
    if (from) [own.starts, own.randomRestarts] = [1, false];
    // Of the stages on rounded losses, only the first starts from afar.
    const { run, outcome, result } = yield* lifted && mu > 0 && !from
      ? runToEnd(...(yield* rehearse(lifted.model, own)))
      : runToEnd(lifted?.model ?? model, own);
    this.earlier = result;
    return { run, outcome, result, lifted, mu, sides };
  }

  private present(iterate: Iteration, error: number): Iteration {
    const { n, m } = this.model.layout;
    const { x, multipliers, objective } = iterate;
    return {
      ...iterate,
      x: x.slice(0, n),
      multipliers: multipliers.slice(0, m),
      objective: objective + error,
    };
  }

  /** The user's functions at x, within the bounds. A time limit waits for the next stage, since x must have its values. */
  *valuesAt(x: Float64Array): Task<Float64Array> {
    const task = withRun(this.model, this.settings, "metric", 0, function* (run) {
      const { problem } = run.engine;
      run.point.x.set(x);
      problem.convex.project(run.iterate.point.x, run.iterate.point.x);
      yield* run.serve(() => problem.evaluate(run.iterate.point, Order.Values, false));
      return run.point.values.slice();
    });
    for (let step = task.next(); ; step = task.next(step.value && (yield step.value)))
      if (step.done) return step.value;
  }

  /** An end as it is in the user's problem: with true values, and with what they differ by counted in its residuals. */
  *translate(end: StageEnd): Task<Result> {
    const { model, settings } = this;
    const { n, m, lowerLimits, upperLimits, passes } = model.layout;
    const { lifted, result } = end;
    if (!lifted && result === this.earlier) return result;
    const { history, evaluations, passes: read } = this.earlier ?? result;
    const totals = { history, iterations: history.length, evaluations, passes: read };
    if (!lifted) return { ...result, ...totals };

    const x = result.x.slice(0, n);
    const here = Float64Array.from([result.objective, ...result.constraintValues.subarray(0, m)]);
    const errorOf = lifted.errorsAt(result.x, end.run.settings.parameters);
    const truth =
      end.mu > 0 && passes.length > 0
        ? yield* this.valuesAt(x)
        : here.map((value, row) => value + errorOf(row));
    const violationOf = (values: Float64Array, row: number): number =>
      Math.max(0, values[row] - upperLimits[row], lowerLimits[row] - values[row]);
    const violated = new Set(result.violated.filter((i) => i < m));
    let { feasibility } = result.kkt;
    let gap = Math.abs(truth[0] - here[0]);
    for (let row = 1; row <= m; row++) {
      const excess = violationOf(truth, row) - violationOf(here, row);
      if (excess > 0) feasibility = Math.max(feasibility, excess + result.kkt.feasibility);
      if (excess > 0 && violationOf(truth, row) > settings.tolerance) violated.add(row - 1);
      gap += Math.abs(result.multipliers[row - 1] * (truth[row] - here[row]));
    }
    const complementarity = Math.max(result.kkt.complementarity, gap / Math.max(1, Math.abs(truth[0])));
    return {
      ...result,
      ...totals,
      x,
      objective: truth[0],
      multipliers: result.multipliers.slice(0, m),
      boundMultipliers: result.boundMultipliers.slice(0, n),
      constraintValues: truth.slice(1),
      constraintNames: model.labels.slice(1),
      violated: [...violated].sort((a, b) => a - b),
      kkt: { ...result.kkt, feasibility, complementarity },
      ...(result.inner && {
        inner: { average: result.inner.average.slice(0, n), last: result.inner.last.slice(0, n) },
      }),
    };
  }
}
