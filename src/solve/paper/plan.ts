// K, T and B for a target ε.
import { Order } from "../../../bindings/codes.js";
import { InputError, refuse } from "../../model/check.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";
import type { Plan } from "../types.js";
import { norm, type Theory } from "./constants.js";

export interface FullPlan extends Plan {
  /** The accuracy of each subproblem. */
  accuracy: number;
  /** T for a guess B. */
  stepsFor(B: number): number;
}

/** Each one-sided constraint's value, which is positive where it is violated. */
export function sideValues({ engine }: Run, values: Float64Array): { row: number; value: number }[] {
  const { lowerLimits, upperLimits } = engine.layout;
  return [...values].flatMap((value, row) =>
    [value - upperLimits[row], lowerLimits[row] - value]
      .filter(Number.isFinite)
      .map((side) => ({ row, value: side })),
  );
}

/** The iterate must be the start, evaluated. */
export function* makePlan(run: Run, theory: Theory): Task<FullPlan> {
  const { method } = run;
  const { sampled } = run.model.layout;
  const { schedule, epsilon, isConvex, mu, Lw } = theory;
  const stepsAt = (accuracy: number, B: number): number =>
    schedule.innerIterations ??
    Math.ceil(method === "csa" ? csaSteps(theory, accuracy) : conexSteps(theory, sampled, accuracy, B));

  const { l1Bound, dualBound } = yield* boundMultipliers(run, theory);
  let outerIterations = schedule.outerIterations ?? 1;
  let accuracy = epsilon;
  if (!isConvex && l1Bound !== undefined) {
    // (3.47), and Corollary 3.14.
    const c = method === "csa" || sampled.values ? 1 : sampled.gradients ? 2 / 3 : 1 / 2;
    const c1 = Math.max(
      2 * Lw,
      8 * Lw ** 2 * (mu[0] + mu.slice(1).reduce((a, b) => Math.max(a, b), 0) * l1Bound),
    );
    accuracy = epsilon / (2 * c1 * (c + l1Bound));
    const violation = norm(sideValues(run, run.point.values).map(({ value }) => Math.max(value, 0)));
    outerIterations =
      schedule.outerIterations ??
      Math.max(1, Math.ceil((2 * c1 * (theory.ofObjective("gap", "for K") + l1Bound * violation)) / epsilon));
  } else if (!isConvex && schedule.outerIterations === undefined) {
    throw new InputError(
      "options.constants.strictlyFeasible",
      "theory steps need it for (3.21), and it is missing. Or give schedule.dualBound; or give schedule.outerIterations, and guess-and-check finds the bound.",
    );
  }
  const stepsFor = (B: number): number => Math.max(1, stepsAt(accuracy, B));
  return { outerIterations, innerIterations: stepsFor(dualBound ?? 1), dualBound, accuracy, stepsFor };
}

/** Section 3 bounds ‖y‖₁, and Section 4 needs ‖y‖₂ + 1 ≤ B. Each gives the other, as ‖y‖₂ ≤ ‖y‖₁ ≤ √m ‖y‖₂. */
function* boundMultipliers(run: Run, theory: Theory): Task<{ l1Bound?: number; dualBound?: number }> {
  const { dualBound } = theory.schedule;
  const m = theory.sides.length;
  if (dualBound !== undefined) return { l1Bound: Math.sqrt(m) * Math.max(dualBound - 1, 0), dualBound };
  if (m === 0) return { l1Bound: 0, dualBound: 1 };
  const x = theory.strictlyFeasible;
  if (!x) return {};
  const l1Bound = yield* slaterBound(run, theory, x);
  return { l1Bound, dualBound: l1Bound + 1 };
}

/** (3.21), after checking (3.20). Where μ_i = 0, the constraint's own slack takes the place of μ_i D². */
function* slaterBound(run: Run, theory: Theory, x: Float64Array): Task<number> {
  const { engine } = run;
  const { mu } = theory;
  const field = "options.constants.strictlyFeasible";
  const square = theory.diameter ** 2;
  const { trial } = run.iterate;
  engine.view(trial).x.set(x);
  engine.problem.convex.project(trial.x, trial.x);
  if (!(yield* run.serve(() => engine.problem.evaluate(trial, Order.Values, false))))
    throw new InputError(field, "the functions are not finite there.");
  const { values } = engine.view(trial);
  let least = Infinity;
  for (const { row, value } of sideValues(run, values)) {
    const needed = 2 * mu[row] * square;
    if (-value < needed || value >= 0)
      throw new InputError(
        field,
        `(3.20) needs ${run.model.labels[row]} to be ${needed || "strictly"} inside its limit there, but its slack is ${-value}.`,
      );
    least = Math.min(least, needed / 2 || -value);
  }
  const gap = theory.ofObjective("gap", "for (3.21)");
  const fall = run.point.values[0] - values[0];
  if (fall > gap)
    refuse("options.constants.objective.gap", gap, `at least ${fall}, the fall to strictlyFeasible`);
  return (gap - fall + mu[0] * square) / least;
}

/** (3.48) */
function csaSteps(theory: Theory, epsilon: number): number {
  const { alphaP, alphaPsi, Lw, ratio } = theory.csa;
  return (8 * Math.max(alphaP, alphaPsi) * Lw * ratio) / epsilon;
}

/** (4.10), (4.17) or (4.24). */
function conexSteps(
  theory: Theory,
  sampled: { gradients: boolean; values: boolean },
  epsilon: number,
  B: number,
): number {
  const { alpha, Lp, L, M } = theory.conex;
  const kappa = Math.max((Lp + B * L) / alpha, 1);
  const primal = Math.sqrt((alpha * (kappa + 2) * (2 * kappa + 1)) / epsilon) * theory.diameter;
  const dual = B * M * Math.sqrt((kappa + 1) / (alpha * epsilon));
  if (!sampled.gradients) return Math.max(16 * dual, Math.SQRT2 * primal);

  const zeta = norm(theory.gradientNoise.map((sigma, i) => (i === 0 ? sigma : B * sigma)));
  const noise = (12 * zeta ** 2 * (kappa + 2)) / (alpha * epsilon);
  if (!sampled.values) return Math.max(8 * Math.sqrt(6) * dual, Math.sqrt(3) * primal, noise);

  const { valueNoise } = theory;
  const variance = norm(theory.sides.map((i) => valueNoise[i])) ** 2;
  const root =
    (384 * (kappa + 1) * (M * B) ** 2) / alpha + (63 * alpha * variance) / (16 * (kappa + 1) * M ** 2);
  return Math.max((root / epsilon) ** 2, Math.sqrt(3) * primal, noise, kappa + 2);
}
