// What to try, from where, and when.
import { Verdict } from "../../bindings/codes.js";
import { listHessians } from "./choose-hessian.js";
import { fitsInterior, isConstrained, isCrowded } from "./choose-method.js";
import type { Variant } from "./methods.js";
import type { Run } from "./run.js";

/** An attempt from afar, or by a first-order method, needs this many evaluations to get anywhere. */
const LEAST_BUDGET = 2000;
/** Where ConEx wins, it is done in fewer evaluations than this. */
const CONEX_TRIAL = 1000;

export interface Attempt {
  use: Variant;
  /** The start, the best point so far, or where the last attempt ended. */
  from: "start" | "best" | "last";
  /** Moves to a random point this many sizes away. */
  spread?: number;
  /** Whether every solve makes it, so that gradients are screened at its start. */
  isOpening?: boolean;
  /** Whether it first minimises the violation alone. */
  restores?: boolean;
  /** Whether to make it again, given whether it just lowered the objective. */
  again?(run: Run, hasGained: boolean): boolean;
  /** Whether every variable keeps the scale 1, in case the automatic scales were the trouble. */
  isUnscaled?: boolean;
  /** Whether it is worth making, after an attempt that ended in `last`. */
  when(run: Run, last: Verdict): boolean;
  /** The evaluations that it may spend. Default: no limit of its own. */
  budget?(run: Run): number;
}

/** Averages, plans and feasible iterates have promises to keep, so they get one attempt. */
const mayRetry = ({ method, settings, model }: Run): boolean =>
  method === "metric" ||
  method === "interior" ||
  (method === "conex" && !settings.keepFeasible && !settings.theory && !model.layout.sampled.gradients);

/** Noise, or a kink, makes a stall the usual end, which says nothing against the start. */
const isNoisy = (run: Run): boolean => run.host.noisy.length > 0;
const isRough = (run: Run): boolean => !run.model.layout.isSmooth || isNoisy(run);

/** A verdict of infeasibility is local: only another start can overturn it. */
const isStalled = (run: Run, last: Verdict): boolean =>
  mayRetry(run) && last !== Verdict.Infeasible && run.solver.incumbent.standing !== Verdict.Solved;
const isLost = (run: Run, last: Verdict): boolean => isStalled(run, last) && !run.solver.incumbent.isFeasible;
const endedOutside = (run: Run, last: Verdict): boolean =>
  isStalled(run, last) && isRough(run) && !run.solver.isFeasible;
const mayBeOnKink = (run: Run, last: Verdict): boolean =>
  isStalled(run, last) &&
  run.method !== "interior" &&
  run.solver.incumbent.isFeasible &&
  (run.model.layout.hasCallbacks || !run.model.layout.isSmooth);
const blamesStart = (run: Run): boolean =>
  mayRetry(run) && !(isRough(run) && run.solver.incumbent.isFeasible);
const mayRestart = (run: Run): boolean => run.settings.randomRestarts && blamesStart(run);
const isAuto = (run: Run, last: Verdict): boolean =>
  run.settings.method === "auto" && run.method !== "conex" && isStalled(run, last) && !isNoisy(run);
const hasRival = (run: Run, last: Verdict): boolean =>
  isAuto(run, last) &&
  !isRough(run) &&
  fitsInterior(run.model) &&
  isConstrained(run.model) &&
  listHessians(run.model).length > 0;

/** Where other starts have done far better than the user's, the landscape is rugged, and worth more of them. */
function isRugged({ solver }: Run): boolean {
  const { best, isFeasible, leastViolation } = solver.incumbent;
  return !isFeasible && leastViolation < best.violation / 2;
}

const asMuchAgain = (run: Run): number => LEAST_BUDGET + run.evaluations;

/** Many inequalities make each factorisation dear, and ConEx needs few steps where the objective curves. */
function suitsConex({ settings, method, model }: Run): boolean {
  const { isSmooth, hasCallbacks, lowerLimits, upperLimits } = model.layout;
  if (settings.method !== "auto" || method === "conex" || !isCrowded(model) || !isSmooth || hasCallbacks)
    return false;
  return lowerLimits.every((limit, i) => limit < upperLimits[i]) && !model.findAffine()[0];
}

/** A KKT point on a plateau is a true answer but seldom the one wanted, so other starts get their turn. */
export function isFinal({ solver }: Run, last: Verdict): boolean {
  const { standing } = solver.incumbent;
  return (
    standing === Verdict.Unbounded ||
    (standing === Verdict.Solved && last === Verdict.Solved && !solver.probes.isOnPlateau)
  );
}

/** The first attempt and its fallbacks. They are made in turn, until `isFinal`. */
export const ATTEMPTS: Attempt[] = [
  { use: "first-order", from: "start", when: suitsConex, budget: () => CONEX_TRIAL },
  { use: "first", from: "start", isOpening: true, when: () => true },
  { use: "first", from: "start", restores: true, when: isLost },
  { use: "first", from: "last", restores: true, when: endedOutside },
  { use: "second", from: "best", when: isStalled },
  { use: "first", from: "best", when: (run, last) => isStalled(run, last) && run.method !== "interior" },
  { use: "rival", from: "best", when: hasRival, budget: asMuchAgain },
  {
    use: "bfgs",
    from: "best",
    spread: 1e-3,
    again: (run, hasGained) => hasGained && !isNoisy(run),
    when: mayBeOnKink,
  },
  { use: "second", from: "start", isUnscaled: true, when: blamesStart },
  { use: "first", from: "start", spread: 0.1, isUnscaled: true, when: mayRestart, budget: asMuchAgain },
  { use: "second", from: "start", spread: 1, when: mayRestart, budget: asMuchAgain },
  {
    use: "first",
    from: "start",
    spread: 3,
    restores: true,
    when: mayRestart,
    budget: asMuchAgain,
    again: isRugged,
  },
  { use: "first-order", from: "best", when: isAuto, budget: asMuchAgain },
];
