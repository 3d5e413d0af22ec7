// Kinks that are too many for an epigraph, as a loss's are, or that have none, as a norm's.
import type { Task } from "../../model/host/task.js";
import { isInterrupted, type StageEnd, type Stages } from "./stages.js";

/** The first μ over the functions' size, or over 1. One that is too large costs an easy stage, and one too small a hard one. */
const FIRST_MU = 0.01;
/** μ falls to this share, which leaves the guess from the last two answers within the reach of Newton's method. */
const MU_FALL = 0.1;
const MOST_STAGES = 24;
/** The share of the tolerance that rounding may add to the objective, and the share of its fall that a zero objective is known to. */
const GAP_SHARE = 0.1;
const LEAST_SIZE = 1e-3;

/** Follows the answer x(μ) of the rounded problem as μ falls. This is the epigraph's central path, with its variables eliminated. */
export function* followRounding(stages: Stages, from: StageEnd | undefined): Task<StageEnd> {
  const { model, settings } = stages;
  const { convex, tolerance } = settings;
  const values = yield* stages.valuesAt(settings.x0);
  const rows = model.layout.passes.flatMap(({ uses }) => uses.map(({ row }) => row));
  const size = [0, ...rows].reduce((most, row) => Math.max(most, Math.abs(values[row]) || 0), 1);
  /** The objective's greatest rate of change with μ, and what μ adds to it at `end`. */
  let [weight, gap] = [0, Infinity];
  let guess: Float64Array | undefined;
  let end = yield* stages.run({ mu: FIRST_MU * size, from, handsOver: () => true, convex: true });

  // Rounding tightens a constraint, so an infeasible stage may have a feasible successor.
  for (let count = 1; !isInterrupted(end); count++) {
    const { x, objective, status } = end.result;
    const fall = Math.abs(values[0] - objective) || 0;
    const unit = Math.max(Math.min(Math.abs(objective), Math.max(1, fall)), LEAST_SIZE * (fall || size));
    const isLast = MU_FALL * gap <= GAP_SHARE * tolerance * unit || count === MOST_STAGES;
    const next = yield* stages.run({
      mu: MU_FALL * end.mu,
      from: end,
      guess,
      handsOver: () => true,
      convex: convex || !isLast,
    });
    if (next.result.status === "stalled") {
      // x has no digits left for a smaller μ, so the last will do if it is small in the kinks' own units.
      const willDo = status === "solved" && gap <= tolerance * Math.max(unit, Math.min(weight, 1));
      if (willDo) return yield* stages.run({ mu: end.mu, from: end, handsOver: () => true });
      if (status === "stalled") return next;
    }
    if (isLast) return next;

    // Near 0, x and the objective are linear in μ.
    const isOnPath = status === "solved" && next.result.status === "solved";
    const slope = Math.abs(objective - next.result.objective) / (end.mu - next.mu);
    guess = isOnPath ? next.result.x.map((value, j) => value + MU_FALL * (value - x[j])) : undefined;
    gap = isOnPath ? slope * next.mu : Infinity;
    if (isOnPath) weight = Math.max(weight, slope);
    end = next;
  }
  return end;
}
