import { Progress, Verdict } from "../../../bindings/codes.js";
import { type FirstOrderMethod, newTheoryConex, newTheoryCsa } from "../../../bindings/engine.js";
import { samplesToCertify } from "../../model/host/sampler.js";
import type { Task } from "../../model/host/task.js";
import { Stop } from "../outcome.js";
import type { Run } from "../run.js";
import { passesCheck, samplesOfCheck } from "./checks.js";
import type { Theory } from "./constants.js";
import { MAX_BOUND } from "./guess-and-check.js";
import { inexactProximalPoint } from "./inexact.js";
import { type FullPlan, makePlan } from "./plan.js";
import type { Steps } from "./steps.js";

export function newTheoryMethod({ engine, iterate, method }: Run, theory: Theory): FirstOrderMethod {
  const { wasm, core } = engine;
  if (method === "csa") {
    const { mu, alphaP, alphaPsi, Lw, ratio } = theory.csa;
    return newTheoryCsa(wasm, iterate, core.floats(mu), alphaP, alphaPsi, Lw, ratio);
  }
  const { mu, alpha, Lp, L, M } = theory.conex;
  return newTheoryConex(wasm, iterate, core.floats(mu), alpha, Lp, L, M);
}

export function* followPlan(run: Run, theory: Theory, method: FirstOrderMethod): Task<Verdict> {
  return yield* inexactProximalPoint(run, new TheorySteps(run, method, theory, yield* makePlan(run, theory)));
}

/** Algorithms 2 and 5 as printed, with the plan's K, T and B. */
class TheorySteps implements Steps {
  /** Algorithm 2's random index k̂. */
  private readonly output: number;
  private readonly isGuessing: boolean;

  constructor(
    private readonly run: Run,
    readonly method: FirstOrderMethod,
    private readonly theory: Theory,
    private readonly plan: FullPlan,
  ) {
    const { outerIterations, innerIterations, dualBound } = plan;
    this.output = 1 + Math.floor(run.random() * outerIterations);
    this.isGuessing = run.method === "conex" && dualBound === undefined;
    run.journal.notePlan({ outerIterations, innerIterations, dualBound, outputIteration: this.output });
  }

  firstGuess(): number {
    return this.plan.dualBound ?? 1;
  }

  *solve(B: number): Task<Progress> {
    const { run, plan } = this;
    const T = plan.stepsFor(B);
    if (this.isGuessing)
      this.checkAffordable(this.costOf(T) + samplesOfCheck(run, this.theory, plan.accuracy));
    run.host.sampler.size = samplesToCertify(T);
    const progress = yield* run.serve(() => run.solver.advance(T, B));
    if (progress === Progress.Moved) return progress;
    throw progress === Progress.NoneAccepted
      ? new Stop(
          "stalled",
          "CSA accepted no iterate: none came within η of feasibility. The subproblem may be infeasible, or a constant too small.",
        )
      : new Stop(
          "evaluation-error",
          "A function was not finite at an iterate. Theory steps cannot step back: the functions must be finite on all of X.",
        );
  }

  *check(B: number): Task<boolean> {
    if (
      !this.isGuessing ||
      (yield* passesCheck(this.run, this.theory, this.method.distance(), this.plan.accuracy))
    )
      return true;
    if (B < MAX_BOUND) return false;
    throw new Stop(
      "stalled",
      `No dual bound up to ${B} passed the check. The subproblem may be infeasible, or schedule.innerIterations too few for epsilon.`,
    );
  }

  retreat(): Task<boolean> {
    return this.run.serve(() => this.method.returnToCentre());
  }

  *judge(k: number): Task<Verdict> {
    const { run } = this;
    const { solver, settings } = run;
    const { outerIterations: K, innerIterations: T } = this.plan;
    if (K > settings.maxIterations)
      throw beyondLimit(`${K} outer iterations`, "maxIterations", settings.maxIterations);
    if (k === 0) this.checkAffordable(K * this.costOf(T));
    if (k === this.output) yield* run.serve(() => solver.claimIterate());
    if (k < K) return Verdict.None;
    if (solver.incumbent.standing === Verdict.Solved) return Verdict.Solved;
    throw new Stop(
      "iteration-limit",
      "The plan was carried out in full, but its output is not certified to the tolerance. Lower epsilon, or loosen the tolerance.",
    );
  }

  /** Evaluations for T steps and the certificate of their average. */
  private costOf(T: number): number {
    return T + (this.run.model.callbacks.oracles.length > 0 ? samplesToCertify(T) : 1);
  }

  private checkAffordable(more: number): void {
    const { evaluations, maxEvaluations } = this.run;
    if (evaluations + more > maxEvaluations)
      throw beyondLimit(`${more.toPrecision(3)} more evaluations`, "maxEvaluations", maxEvaluations);
  }
}

function beyondLimit(need: string, name: string, limit: number): Stop {
  return new Stop(
    "iteration-limit",
    `The plan calls for ${need}, and ${name} is ${limit}, so it was not run. Raise epsilon or ${name}, or use adaptive steps.`,
  );
}
