import type { Progress } from "../../../bindings/codes.js";
import { SampledConex } from "../../../bindings/engine.js";
import { LEAST_SAMPLES } from "../../model/host/sampler.js";
import type { Task } from "../../model/host/task.js";
import { limitReached } from "../outcome.js";
import { AdaptiveSteps } from "./adaptive-steps.js";

/** A look at an average draws this share of its steps' samples, and at least so many. */
const LOOK_SHARE = 0.01;
const LEAST_LOOK = 4;
/** A certificate may draw this share of all evaluations so far. */
const CERTIFICATE_SHARE = 0.5;
/** A look at finite data is a full pass, so a subproblem reads at least this many. */
const LEAST_PASSES = 3;
/** Full passes that the last average may take to become feasible. */
const CORRECTIONS = 3;

/** Adaptive steps for the methods that return ever longer averages. They plan the budget, so that most of it goes to moving. */
export class AveragingSteps extends AdaptiveSteps {
  private T = this.method.firstLength;
  /** The limit that the last subproblem has used up. */
  private endedBy: string | undefined;

  override *solve(B: number): Task<Progress> {
    const { run, method } = this;
    const { sampler } = run.host;
    const hasOracles = run.model.callbacks.oracles.length > 0;
    const corrections =
      method instanceof SampledConex && !hasOracles && run.model.layout.m > 0 ? CORRECTIONS : 0;
    const { T, isLast } = this.plan(corrections);
    sampler.size = Math.max(LEAST_LOOK, Math.floor(LOOK_SHARE * T * sampler.batch));
    sampler.forgetSteps();
    const progress = yield* run.serve(() => run.solver.advance(T, B));
    if (hasOracles) yield* this.lookCloser();
    if (isLast && method instanceof SampledConex) yield* this.correct(method, corrections);
    return progress;
  }

  /** Each correction takes a full pass, if the limits leave one. */
  private *correct(method: SampledConex, corrections: number): Task {
    const { run } = this;
    const hasRoom = (): boolean =>
      run.passes + 1 <= run.settings.maxPasses && run.evaluations < run.maxEvaluations;
    for (let k = 0; k < corrections && hasRoom(); k++)
      if (!(yield* run.serve(() => method.correct()))) return;
  }

  /** The next subproblem's steps. The last one takes all that is left, less its look and its corrections. */
  private plan(corrections: number): { T: number; isLast: boolean } {
    const { run } = this;
    const { layout, callbacks } = run.model;
    const drawn = layout.passes.reduce((total, pass) => total + (pass.batch || pass.matrix.rows), 0);
    const stepsInPass = drawn > 0 ? run.rowsInData / drawn : 0;
    const byPasses =
      drawn > 0 ? lessReserve(run.settings.maxPasses - run.passes - 1, corrections) * stepsInPass : Infinity;
    const left = run.maxEvaluations - run.evaluations;
    const byEvaluations =
      callbacks.oracles.length > 0
        ? Math.min(left / (1 + LOOK_SHARE), left - LEAST_LOOK) / run.host.sampler.batch
        : lessReserve(left - 1, corrections);
    const wanted = Math.max(this.T, LEAST_PASSES * stepsInPass);
    // What is left after the last subproblem is too little for another.
    if (byPasses < 1 || this.endedBy === "maxPasses") throw limitReached("maxPasses", run.settings.maxPasses);
    if (byEvaluations < 1 || this.endedBy) throw limitReached("maxEvaluations", run.maxEvaluations);
    this.T = wanted * this.method.lengthGrowth;
    const most = Math.min(byPasses, byEvaluations);
    const isLast = most < wanted + this.T;
    if (isLast) this.endedBy = byPasses < byEvaluations ? "maxPasses" : "maxEvaluations";
    return { T: Math.floor(isLast ? most : wanted), isLast };
  }

  /** Draws a full certificate, if the look leaves room for one to pass and its samples can be spared. */
  private *lookCloser(): Task {
    const { run } = this;
    const { sampler } = run.host;
    const { tolerance } = run.settings;
    const errors: number[] = [];
    for (const margin of [0, 1]) {
      yield* run.certify(margin);
      const { stationarity, feasibility, complementarity } = run.journal.read(
        run.solver.certificate.residuals,
      ).kkt;
      errors.push(Math.max(stationarity, feasibility, complementarity));
    }
    const [estimate, bound] = errors;
    const margin = bound - estimate;
    const size = Math.max(LEAST_SAMPLES, Math.ceil(sampler.size * ((2 * margin) / tolerance) ** 2));
    const spare = Math.min(CERTIFICATE_SHARE * run.evaluations, run.maxEvaluations - run.evaluations);
    if (!sampler.hasVaried || !(estimate - margin <= tolerance && size <= spare) || size <= sampler.size)
      return;
    sampler.size = size;
    yield* run.serve(() => run.iterate.evaluate());
  }
}

/** A small budget keeps most of itself for moving. */
function lessReserve(budget: number, reserve: number): number {
  return budget - Math.min(reserve, Math.floor(budget / 4));
}
