// What to try, from where, and when.
import { Verdict } from "../../bindings/codes.js";
import { listHessians, priceOfNewton } from "./choose-hessian.js";
import type { Variant } from "./methods.js";
import type { Run } from "./run.js";

/** About the steps that Newton's method takes on a data problem. */
const NEWTON_STEPS = 12;
/** A first-order method needs this many evaluations to get anywhere. */
const FIRST_ORDER_EVALUATIONS = 2000;

export interface Attempt {
  use: Variant;
  /** The start, the best point so far, or a random point this many sizes from the start. */
  from: "start" | "best" | number;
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
  (method === "conex" && !settings.keepFeasible && !settings.theory && !model.layout.sampled.gradients);

/** A verdict of infeasibility is local: only another start can overturn it. */
const isStalled = (run: Run, last: Verdict): boolean => mayRetry(run) && last !== Verdict.Infeasible;

/** At a kink a stall is the usual end, and says nothing against the start. */
const blamesStart = (run: Run): boolean =>
  mayRetry(run) && (run.model.layout.isSmooth || !run.solver.incumbent.isFeasible);

const isAuto = (run: Run, last: Verdict): boolean =>
  run.settings.method === "auto" && run.method === "metric" && isStalled(run, last);

/** Where Newton's method was passed over as too dear, it takes over once it would have been cheaper. */
function untilNewtonPays({ method, model }: Run): number {
  const [first, second] = method === "metric" && model.layout.isSmooth ? listHessians(model) : [];
  return second?.isExact && !first.isExact ? NEWTON_STEPS * (1 + priceOfNewton(model)) : Infinity;
}

/** The first attempt and its fallbacks. They are made in turn, until the verdict is `solved` or `unbounded`. */
export const ATTEMPTS: Attempt[] = [
  { use: "first", from: "start", when: () => true, budget: untilNewtonPays },
  { use: "second", from: "best", when: isStalled },
  { use: "first", from: "best", when: isStalled },
  { use: "second", from: "start", isUnscaled: true, when: blamesStart },
  { use: "first", from: 0.1, isUnscaled: true, when: blamesStart },
  { use: "second", from: 1, when: blamesStart },
  { use: "first", from: 3, when: blamesStart },
  {
    use: "first-order",
    from: "best",
    when: isAuto,
    budget: (run) => FIRST_ORDER_EVALUATIONS + run.evaluations,
  },
];
