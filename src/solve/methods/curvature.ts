import type { Curvature } from "../../../bindings/metric.js";
import { costOfHessian } from "../../model/cost.js";
import type { Model } from "../../model/model.js";

/** The most variables for a dense H, and the most constraints for the low-rank model. */
const MAX_DENSE = 500;
export const MAX_LOW_RANK = 300;
/** Work that counts as nothing, in multiplications. */
const TRIFLE = 2e5;

/** What a dense Newton step costs beyond an evaluation, in evaluations. */
export function priceOfNewton({ layout, hessian }: Model): number {
  return hessian ? (costOfHessian(layout, hessian) + layout.n ** 3 / 6 - TRIFLE) / layout.cost : Infinity;
}

/** The metric step's ways to hold H that suit the problem, likeliest first. */
export function listCurvatures(model: Model): Curvature[] {
  const { n, m, blocks, l1, passes, quadratics, columns, cost, hasOwnProx } = model.layout;
  if (hasOwnProx) return [];
  const isPolyhedral = blocks.length === 0 && l1.every(({ row }) => row === 0);
  const hasDenseTerms = passes.length + quadratics.length > 0;
  const fitsDense = isPolyhedral && n <= MAX_DENSE;
  const isSparse = columns.length <= 0.1 * n * m + n;
  const hasHessian = isPolyhedral && (fitsDense || !hasDenseTerms) && model.hessian !== undefined;

  const exact: Curvature[] = [];
  if (hasHessian && !hasDenseTerms && (!fitsDense || (n > 200 && isSparse)))
    exact.push({ storage: "sparse", isExact: true, memory: 0 });
  if (hasHessian && fitsDense) exact.push({ storage: "dense", isExact: true, memory: 0 });

  const learnt: Curvature[] = [];
  if (fitsDense) learnt.push({ storage: "dense", isExact: false, memory: 0 });
  if (m <= MAX_LOW_RANK && n * m <= 2e7 + 4 * columns.length && (!isPolyhedral || m <= 60 || !isSparse)) {
    // The dearer an evaluation is, the more pairs are worth keeping.
    const memory = Math.round(Math.min(Math.max(Math.sqrt(cost / n) / 3, 8), 24));
    const place = hasDenseTerms && m <= n / 4 && n > 30 ? 0 : learnt.length;
    learnt.splice(place, 0, { storage: "low-rank", isExact: false, memory });
  }
  if (isPolyhedral && !fitsDense) learnt.push({ storage: "sparse", isExact: false, memory: 5 });

  // Newton's method takes several times fewer steps, so it may cost several times more a step.
  const isCheap = hasHessian && (!hasDenseTerms || priceOfNewton(model) <= 4);
  return isCheap ? [...exact, ...learnt] : [...learnt.slice(0, 1), ...exact, ...learnt.slice(1)];
}
