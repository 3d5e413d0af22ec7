import { Order } from "../../bindings/codes.js";
import type { Core } from "../../bindings/core.js";
import { Engine, type Point } from "../../bindings/engine.js";
import { Host } from "../model/host/host.js";
import { seeded } from "../model/host/random.js";
import { isPromise, type Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { IterationLog } from "../report/log.js";
import { Stop } from "./outcome.js";
import type { Settings } from "./settings.js";
import { isBetter, type Measure, Snapshot } from "./snapshot.js";
import type { HistoryEntry, MethodName, Result } from "./types.js";

/** One solve: the problem in the module, the work done so far, and the best point. */
export class Run {
  readonly engine: Engine;
  readonly host: Host;
  /** For the solver's own choices, apart from the oracles' stream. */
  readonly random: () => number;
  readonly history: HistoryEntry[] = [];
  readonly dualBounds = new Set<number>();
  /** Fields of the result that only some methods have. */
  readonly extras: Pick<Result, "inner" | "plan"> = {};
  best: Snapshot;
  /** Whether the newest iterate always counts as the best, as it must where values are noisy. */
  trustsNewest = false;
  maxEvaluations: number;
  /** Certificates drawn from samples so far, and the samples for the next one. */
  readonly sampling = { looks: 0, size: 1000 };
  readonly rowsInData: number;
  private readonly log: IterationLog | undefined;

  constructor(
    readonly model: Model,
    readonly settings: Settings,
    core: Core,
    entropyShift: number,
  ) {
    const { layout } = model;
    const { parameters, seed, diagonal } = settings;
    this.engine = new Engine(core, layout, { parameters, seed, diagonal, entropyShift });
    this.host = new Host(this.engine, model.callbacks, settings.x0, seeded(seed));
    this.random = seeded(seed, 1);
    this.best = new Snapshot(layout.n, layout.m);
    this.maxEvaluations = settings.maxEvaluations ?? Infinity;
    this.rowsInData = layout.passes.reduce((rows, pass) => rows + pass.matrix.rows, 0);
    this.log = settings.log && new IterationLog(settings.log);
  }

  get evaluations(): number {
    return this.engine.evaluations + this.host.evaluations;
  }

  get passes(): number {
    return this.rowsInData > 0 ? this.engine.rowsRead / this.rowsInData : 0;
  }

  limitReached(name: string, limit: number): Stop {
    return new Stop(
      "iteration-limit",
      `The limit of ${limit} on ${name} was reached. Raise it, loosen the tolerance, or pass this result as warmStart to go on.`,
    );
  }

  checkLimits(): void {
    if (this.evaluations >= this.maxEvaluations)
      throw this.limitReached("maxEvaluations", this.maxEvaluations);
    if (this.settings.maxPasses < Infinity && this.passes >= this.settings.maxPasses)
      throw this.limitReached("maxPasses", this.settings.maxPasses);
  }

  /** Evaluates all functions, without sampling. False if something is not finite. */
  *evaluate(point: Point, order: Order = Order.Gradients): Task<boolean> {
    this.engine.evaluate(point, order);
    if (this.model.layout.hasCallbacks) {
      this.host.samples = this.sampling.size;
      yield* this.host.add(point);
      this.host.samples = 1;
    }
    return this.engine.complete();
  }

  /** Moves the iterate to the point of X nearest to x. */
  place(x: ArrayLike<number>): void {
    const { point } = this.engine;
    point.x.view.set(x);
    this.engine.project(point);
  }

  /** Makes a point of X the iterate, with these multipliers or the present ones, and evaluates it. */
  *moveTo({ x, y }: { x: Float64Array; y?: Float64Array }): Task<boolean> {
    this.engine.point.x.view.set(x);
    if (y) this.engine.y.view.set(y);
    return yield* this.evaluate(this.engine.point);
  }

  /** Keeps the iterate, which `measure` describes, if it is the best so far. */
  consider(measure: Measure, method: MethodName): void {
    if (this.trustsNewest || isBetter(measure, this.best.measure, this.settings.tolerance))
      this.best.take(this.engine, measure, method);
  }

  /** Counts an outer iteration, and tells those who listen. */
  *record(measure: Measure, method: MethodName): Task {
    const { engine, history, settings } = this;
    const { objective, kkt } = measure;
    const entry = { iteration: history.length + 1, method, objective, kkt, evaluations: this.evaluations };
    history.push(entry);
    this.consider(measure, method);
    this.log?.add(entry);
    const returned = settings.onIteration?.({
      ...entry,
      kkt: { ...kkt },
      x: engine.point.x.view.slice(),
      multipliers: engine.y.view.slice(1),
    });
    yield isPromise(returned) ? { promise: returned, field: "options.onIteration" } : undefined;
  }
}
