// Algorithms 2 and 5 as printed.
import { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import { certify } from "../certificate.js";
import { DualBound } from "../guess-and-check.js";
import { moveToMean, runInner } from "../methods/inner.js";
import { type Outcome, Stop } from "../outcome.js";
import type { Run } from "../run.js";
import { startAt } from "../start.js";
import { passesCheck, samplesOfCheck } from "./checks.js";
import type { Theory } from "./constants.js";
import { type FullPlan, makePlan } from "./plan.js";

export function* followTheory(run: Run, theory: Theory, method: "conex" | "csa"): Task<Outcome> {
  const { engine, settings, model } = run;
  const solver = new InnerSolver(engine, method === "csa" ? theory.csa : theory.conex, model.sampled);
  run.maxEvaluations = settings.maxEvaluations ?? 1e7;
  run.trustsNewest = true;
  try {
    const fault = yield* startAt(run, settings.x0, undefined, false);
    if (fault) return { status: "evaluation-error", message: fault };
    run.consider(yield* certify(run), method);
    const plan = yield* makePlan(run, theory, method);
    const { outerIterations: K, innerIterations, dualBound } = plan;
    const outputIteration = 1 + Math.floor(run.random() * K);
    run.extras.plan = { outerIterations: K, innerIterations, dualBound, outputIteration };
    if (K > settings.maxIterations)
      throw beyondLimit(`${K} outer iterations`, "maxIterations", settings.maxIterations);
    checkAffordable(run, K * costOfSubproblem(run, innerIterations));

    let output = run.best;
    for (let k = 1; k <= K; k++) {
      if (method === "conex" && dualBound === undefined) yield* guessAndCheck(run, theory, solver, plan);
      else yield* solveSubproblem(run, solver, innerIterations, dualBound ?? 1);
      yield* run.record(yield* certify(run), method);
      if (k === outputIteration) output = run.best.clone();
    }
    if (method === "conex" && dualBound !== undefined) run.dualBounds.add(dualBound);
    run.best = output;
  } catch (error) {
    if (error instanceof Stop) return error;
    throw error;
  }
  if (run.best.measure.error <= settings.tolerance) return { status: "solved" };
  return {
    status: "iteration-limit",
    message:
      "The plan was carried out in full, but its output is not certified to the tolerance. Lower epsilon, or loosen the tolerance.",
  };
}

const samplesOfCertificate = (T: number): number => Math.max(1000, Math.floor(T / 2));

/** Evaluations for T steps and the certificate of their average. */
function costOfSubproblem({ model }: Run, T: number): number {
  return T + (model.callbacks.oracles.length > 0 ? samplesOfCertificate(T) : 1);
}

function* solveSubproblem(run: Run, solver: InnerSolver, T: number, B: number): Task {
  run.checkLimits();
  run.sampling.size = samplesOfCertificate(T);
  if (!(yield* runInner(run, solver, T, B)) || !(yield* moveToMean(run, solver))) {
    throw new Stop(
      "evaluation-error",
      "A function was not finite at an iterate. Theory steps cannot step back: the functions must be finite on all of X.",
    );
  }
  if (!solver.hasMean) {
    throw new Stop(
      "stalled",
      "CSA accepted no iterate: none came within η of feasibility. The subproblem may be infeasible, or a constant too small.",
    );
  }
}

/** Algorithm 5: double B until ConEx's output is as feasible as the theory says that it must be. */
function* guessAndCheck(
  run: Run,
  theory: Theory,
  solver: InnerSolver,
  { accuracy, stepsFor }: FullPlan,
): Task {
  const { engine } = run;
  const centre = engine.point.x.view.slice();
  for (const B = new DualBound(run.dualBounds); ; B.raise()) {
    checkAffordable(run, costOfSubproblem(run, stepsFor(B.value)) + samplesOfCheck(run, theory, accuracy));
    yield* solveSubproblem(run, solver, stepsFor(B.value), B.value);
    if (yield* passesCheck(run, theory, centre, accuracy)) return;
    if (B.isCapped)
      throw new Stop(
        "stalled",
        `No dual bound up to ${B.value} passed the check. The subproblem may be infeasible, or schedule.innerIterations too few for epsilon.`,
      );
    yield* run.moveTo({ x: centre });
  }
}

function checkAffordable(run: Run, evaluations: number): void {
  if (run.evaluations + evaluations > run.maxEvaluations) {
    throw beyondLimit(`${evaluations.toPrecision(3)} more evaluations`, "maxEvaluations", run.maxEvaluations);
  }
}

function beyondLimit(need: string, name: string, limit: number): Stop {
  return new Stop(
    "iteration-limit",
    `The plan calls for ${need}, and ${name} is ${limit}, so it was not run. Raise epsilon or ${name}, or use adaptive steps.`,
  );
}
