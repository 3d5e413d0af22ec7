import { Kkt } from "../../bindings/codes.js";
import type { Pointer } from "../../bindings/engine.js";
import { CONFIDENCE } from "../model/host/sampler.js";
import { type Awaiting, isPromise } from "../model/host/task.js";
import type { Runner } from "../solve/methods.js";
import type { Run } from "../solve/run.js";
import type { HistoryEntry, Iteration, Result } from "../solve/types.js";
import { IterationLog } from "./log.js";

/** What a solve has done so far: for those who listen, and for its result. */
export class Journal {
  readonly history: HistoryEntry[];
  /** Fields of the result that only some methods have. */
  readonly extras: Pick<Result, "inner" | "plan"> = {};
  private readonly runners: Runner[] = [];
  private readonly log: IterationLog | undefined;

  constructor(private readonly run: Run) {
    this.history = run.settings.stage?.earlier?.history ?? [];
    this.log = run.settings.log && new IterationLog(run.settings.log);
  }

  /** Notes that an attempt begins, and returns its number. */
  open(runner: Runner): number {
    return this.runners.push(runner) - 1;
  }

  runnerOf(attempt: number): Runner | undefined {
    return this.runners[attempt];
  }

  notePlan(plan: Result["plan"]): void {
    this.extras.plan = plan;
  }

  read(residuals: Pointer): Pick<Result, "objective" | "kkt"> {
    const measured = this.run.engine.core.view(residuals, Kkt.Count);
    const kkt = {
      stationarity: measured[Kkt.Stationarity],
      feasibility: measured[Kkt.Feasibility],
      complementarity: measured[Kkt.Complementarity],
    };
    const isSampled = this.run.host.sampler.isConclusive;
    return { objective: measured[Kkt.Objective], kkt: isSampled ? { ...kkt, confidence: CONFIDENCE } : kkt };
  }

  /** Counts the iterate just certified. Returns the promise of an async `onIteration`. */
  record(): Awaiting | undefined {
    const { run, history } = this;
    const { engine } = run;
    const { name: method, inner } = this.runners[this.runners.length - 1];
    const { objective, kkt } = this.read(run.solver.certificate.residuals);
    const { stage, onIteration } = run.settings;
    const entry = { iteration: history.length + 1, method, objective, kkt, evaluations: run.evaluations };
    let iterate: Iteration | undefined;
    if (stage?.present || onIteration) {
      iterate = {
        ...entry,
        kkt: { ...kkt },
        x: run.point.x.slice(),
        multipliers: engine.byFunction(run.iterate.y).slice(1),
      };
      iterate = stage?.present?.(iterate) ?? iterate;
      entry.objective = iterate.objective;
    }
    history.push(entry);
    if (inner) {
      const kept = (this.extras.inner ??= { average: run.point.x.slice(), last: run.point.x.slice() });
      kept.average.set(engine.byVariable(inner.mean));
      kept.last.set(engine.byVariable(inner.last));
    }
    this.log?.add(entry);
    const returned = iterate && onIteration?.(iterate);
    return isPromise(returned) ? { promise: returned, field: "options.onIteration" } : undefined;
  }
}
