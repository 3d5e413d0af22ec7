import { Signal } from "../../bindings/codes.js";
import type { Core } from "../../bindings/core.js";
import { Engine, type Iterate, newSolver, type PointView, type Solver } from "../../bindings/engine.js";
import type { HessianLayout } from "../../bindings/layout.js";
import { Host } from "../model/host/host.js";
import { seeded } from "../model/host/random.js";
import type { Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { Journal } from "../report/journal.js";
import { describeFault } from "../report/messages.js";
import { limitReached } from "./outcome.js";
import type { Settings } from "./settings.js";
import type { MethodName } from "./types.js";

/** Averaging seldom reaches the default tolerance, and a plan can be astronomical, so both need a default limit. */
const AVERAGING_EVALUATIONS = 200_000;
const PLANNED_EVALUATIONS = 1e7;
/** Samples at the start only set the scales, so a few will do. */
const FIRST_SAMPLES = 4;

/** One solve: the problem in the module, the callbacks that serve it, and the limits on its work. */
export class Run {
  readonly engine: Engine;
  readonly solver: Solver;
  readonly iterate: Iterate;
  readonly host: Host;
  readonly journal: Journal;
  /** For the solver's own choices, apart from the oracles' stream. */
  readonly random: () => number;
  readonly maxEvaluations: number;
  readonly rowsInData: number;

  constructor(
    readonly model: Model,
    readonly settings: Settings,
    readonly method: MethodName,
    core: Core,
    entropyShift: number,
    hessian?: HessianLayout,
  ) {
    const { layout } = model;
    const { parameters, seed, diagonal, tolerance, convex, theory } = settings;
    const isPlanned = theory !== undefined && method !== "exact";
    const isSampled = layout.sampled.gradients;
    const engine = (this.engine = new Engine(
      core,
      layout,
      { parameters, seed, diagonal, entropyShift },
      hessian,
    ));
    this.solver = newSolver(
      engine.wasm,
      engine.problem,
      tolerance,
      convex,
      theory !== undefined,
      isPlanned || isSampled,
    );
    engine.problem.count(settings.stage?.earlier?.evaluations ?? 0);
    this.iterate = this.solver.certificate.iterate;
    this.host = new Host(engine, model, settings.x0, seeded(seed));
    this.host.sampler.batch = settings.batchSize ?? 1;
    if (!isPlanned) this.host.sampler.size = FIRST_SAMPLES;
    this.journal = new Journal(this);
    this.random = seeded(seed, 1);
    this.maxEvaluations =
      settings.maxEvaluations ??
      (isPlanned ? PLANNED_EVALUATIONS : isSampled || method === "csa" ? AVERAGING_EVALUATIONS : Infinity);
    this.rowsInData = layout.passes.reduce((rows, pass) => rows + pass.matrix.rows, 0);
  }

  get point(): PointView {
    return this.engine.view(this.iterate.point);
  }

  get evaluations(): number {
    return this.engine.problem.evaluations;
  }

  get passes(): number {
    const earlier = this.settings.stage?.earlier?.passes ?? this.settings.rehearsal ?? 0;
    return this.rowsInData > 0 ? earlier + this.engine.problem.data.rowsRead / this.rowsInData : 0;
  }

  checkLimits(): void {
    const { maxPasses } = this.settings;
    if (this.evaluations >= this.maxEvaluations) throw limitReached("maxEvaluations", this.maxEvaluations);
    if (maxPasses < Infinity && this.passes >= maxPasses) throw limitReached("maxPasses", maxPasses);
  }

  /** Makes a call of the module that may suspend, and answers its signals until it is done. */
  *serve<T>(call: () => T): Task<T> {
    const { coroutine } = this.engine.problem;
    for (; ; coroutine.resume()) {
      const result = call();
      const signal = coroutine.takeSignal();
      if (signal === Signal.Done) return result;
      if (signal === Signal.Checkpoint) this.checkLimits();
      else if (signal === Signal.Rows) this.engine.feed();
      else if (signal !== Signal.Paused) yield* this.host.answer(signal);
      // A stop within the first evaluation would leave nothing to report.
      if (this.evaluations > 1 + (this.settings.stage?.earlier?.evaluations ?? 0) || signal === Signal.Paused)
        yield;
    }
  }

  /** Starts from the point of X nearest to x, with the constraints' multipliers y. Returns why not, if it cannot. */
  *start(x: Float64Array, y: Float64Array | undefined, isScaled: boolean): Task<string | undefined> {
    this.point.x.set(x);
    this.engine
      .byFunction(this.iterate.y)
      .fill(0, 1)
      .set(y ?? [], 1);
    if (yield* this.serve(() => this.solver.start(isScaled, y !== undefined))) return undefined;
    // Rows that are read in place are not checked beforehand.
    for (const { matrix } of this.model.layout.passes) matrix.check();
    return describeFault(this.model, this.point);
  }

  /** Measures the iterate's KKT residuals, with this share of any margin for sampling, and offers it to the incumbent. */
  certify(margin: number = 1): Task {
    if (this.model.callbacks.oracles.length > 0)
      this.host.sampler.boundErrors(this.solver.certificate, margin);
    return this.serve(() => this.solver.certify());
  }
}
