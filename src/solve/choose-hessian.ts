import {
  FEW_CONSTRAINTS,
  LOW_RANK_PAIRS,
  MAX_DENSE,
  MAX_LOW_RANK,
  SPARSE_PAIRS,
  Storage,
} from "../../bindings/codes.js";
import type { HessianLayout } from "../../bindings/layout.js";
import { costOfHessian } from "../model/cost.js";
import type { Model } from "../model/model.js";
import type { MethodName } from "./types.js";

/** Work that counts as nothing, in multiplications. */
const TRIFLE = 2e5;
/** Newton's method takes about a third of the steps, so a step may cost this many evaluations more. */
const NEWTON_WORTH = 2;
/** A Jacobian with this share of its entries is sparse, and from this many variables on that pays. */
const SPARSE_SHARE = 0.1;
const SPARSE_FROM = 60;
/** A low-rank H holds the constraints' gradients densely, in at most this many entries more. */
const SPARE_ENTRIES = 2e7;
/** With data, limited memory is quicker than dense BFGS from this many variables on, given four for each constraint. */
const LOW_RANK_FROM = 30;
/** The dearer an evaluation is, the more BFGS pairs are worth keeping, up to this many. */
const MOST_PAIRS = 24;

export interface Hessian {
  storage: Storage;
  isExact: boolean;
  /** BFGS pairs, with limited memory. */
  memory: number;
  /** If BFGS may start again from the Hessian of data terms: its cost, in evaluations. */
  price?: number;
}

/** The exact Hessian, unless data terms would make it a large dense one. */
export function hessianOfInterior(model: Model): HessianLayout | undefined {
  const { n, passes, quadratics } = model.layout;
  return n <= MAX_DENSE || passes.length + quadratics.length === 0 ? model.hessian : undefined;
}

/** The exact Hessian, if the method starts with it. */
export function firstHessian(model: Model, method: MethodName): HessianLayout | undefined {
  if (method === "interior") return hessianOfInterior(model);
  return method === "metric" && listHessians(model)[0].isExact ? model.hessian : undefined;
}

/** Each BFGS pair adds two dense rows to the barrier method's factor. */
export function pairsOfInterior({ layout }: Model): number {
  return layout.n <= MAX_DENSE ? MOST_PAIRS : LOW_RANK_PAIRS;
}

const lists = new WeakMap<Model, Hessian[]>();

/** SQP's ways to hold H that suit the problem, likeliest first. */
export function listHessians(model: Model): readonly Hessian[] {
  const list = lists.get(model) ?? rankHessians(model);
  lists.set(model, list);
  return list;
}

function rankHessians(model: Model): Hessian[] {
  const { n, m, blocks, l1, passes, quadratics, columns, cost, hasOwnProx, hasCallbacks } = model.layout;
  if (hasOwnProx) return [];
  const isPolyhedral = blocks.length === 0 && l1.every(({ row }) => row === 0);
  const hasDenseTerms = passes.length + quadratics.length > 0;
  const fitsDense = isPolyhedral && n <= MAX_DENSE;
  const isSparse = columns.length <= SPARSE_SHARE * n * m + n;
  const hasHessian = isPolyhedral && (fitsDense || !hasDenseTerms) && model.hessian !== undefined;

  const exact: Hessian[] = [];
  const isFull = hasHessian && hasCallbacks && model.hessian.rows.length === (n * (n - 1)) / 2;
  if (hasHessian && !hasDenseTerms && (!fitsDense || (n > SPARSE_FROM && isSparse && !isFull)))
    exact.push({ storage: Storage.Sparse, isExact: true, memory: 0 });
  if (hasHessian && fitsDense) exact.push({ storage: Storage.Dense, isExact: true, memory: 0 });

  const learnt: Hessian[] = [];
  if (fitsDense) learnt.push({ storage: Storage.Dense, isExact: false, memory: 0 });
  if (
    m <= MAX_LOW_RANK &&
    n * m <= SPARE_ENTRIES + 4 * columns.length &&
    (!isPolyhedral || m <= FEW_CONSTRAINTS || !isSparse)
  ) {
    const memory = Math.round(Math.min(Math.max(Math.sqrt(cost / n) / 3, LOW_RANK_PAIRS), MOST_PAIRS));
    const place = hasDenseTerms && m <= n / 4 && n > LOW_RANK_FROM ? 0 : learnt.length;
    learnt.splice(place, 0, { storage: Storage.LowRank, isExact: false, memory });
  }
  if (isPolyhedral && !fitsDense)
    learnt.push({ storage: Storage.Sparse, isExact: false, memory: SPARSE_PAIRS });

  if (!hasHessian || !hasDenseTerms) return [...exact, ...learnt];
  // BFGS cannot follow a kink that is rounded ever more sharply.
  const work = costOfHessian(model.layout, model.hessian) + n ** 3 / 6;
  if (work <= NEWTON_WORTH * cost + TRIFLE || model.parts.smoothing !== undefined)
    return [...exact, ...learnt];
  return [{ ...learnt[0], price: model.layout.isSmooth ? work / cost : 0 }, ...exact, ...learnt.slice(1)];
}
