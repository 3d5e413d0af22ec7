import { Coupling, MAX_LOW_RANK, Storage } from "../../bindings/codes.js";
import { InputError } from "../model/check.js";
import type { Model } from "../model/model.js";
import { hessianOfInterior, listHessians } from "./choose-hessian.js";
import { checkKeepsFeasible } from "./paper/exact.js";
import type { Settings } from "./settings.js";
import type { MethodName } from "./types.js";

/** From this many variables on, twice as many constraints make an active-set method slow. */
const MANY_VARIABLES = 100;
const CROWDED = 2;
/** Up to this many variables, SQP finds the active set in fewer factorisations. */
const LARGE = 200;

export function isCrowded({ layout: { n, m } }: Model): boolean {
  return n >= MANY_VARIABLES && m >= CROWDED * n;
}

/** The barrier method has no prox step, so it takes only what it can write as constraints. */
export function fitsInterior({ layout }: Model): boolean {
  return !layout.hasOwnProx && layout.blocks.every(({ coupling }) => coupling === Coupling.Simplex);
}

/** With no constraint or bound there is no barrier, and SQP is Newton's method already. */
export function isConstrained({ layout: { m, lower, upper } }: Model): boolean {
  return m > 0 || lower.some(Number.isFinite) || upper.some(Number.isFinite);
}

/** It wins wherever SQP would solve each step's QP by a barrier method of its own, or could not solve it at all. */
function suitsInterior(model: Model): boolean {
  if (!model.layout.isSmooth || !fitsInterior(model)) return false;
  const [first] = listHessians(model);
  if (!first || isCrowded(model)) return hessianOfInterior(model) !== undefined;
  return first.storage === Storage.Sparse && first.isExact && model.layout.n > LARGE && isConstrained(model);
}

/** The method that the options call for. Refuses those that cannot take the problem. */
export function chooseMethod(model: Model, settings: Settings): MethodName {
  const { layout } = model;
  const { sampled } = layout;
  const needsPaper = settings.theory || settings.isEntropic || settings.diagonal || settings.keepFeasible;
  let method = settings.method;
  if (method === "auto") {
    // ConEx's theory needs smooth functions. Its adaptive steps beat CSA's with kinks too.
    const needsCsa = settings.theory && !layout.isSmooth && !sampled.values && !layout.hasOwnProx;
    if (sampled.gradients) method = needsCsa ? "csa" : "conex";
    else if (needsPaper) method = "conex";
    else method = suitsInterior(model) ? "interior" : listHessians(model).length === 0 ? "conex" : "metric";
  }

  const reject = (field: string, reason: string): never => {
    throw new InputError(`options.${field}`, reason);
  };
  if (sampled.gradients && method !== "conex" && method !== "csa")
    reject("method", `"${method}" takes no samples or mini-batches. Use "conex" or "csa".`);
  if (settings.stepSize && (method !== "conex" || !sampled.gradients || settings.theory))
    reject("stepSize", 'it is for "conex" with adaptive steps on samples or mini-batches.');
  if (settings.batchSize && (model.callbacks.oracles.length === 0 || settings.theory))
    reject(
      "batchSize",
      "it is for stochastic oracles with adaptive steps. A data term takes a batchSize of its own.",
    );
  if (sampled.values && method === "csa")
    reject("method", '"csa" needs exact values of the constraints. Use "conex" for sampled ones.');
  if (layout.hasOwnProx && method !== "conex" && method !== "exact")
    reject("method", `"${method}" cannot use a prox callback. Use "conex".`);
  if (method === "interior" && !fitsInterior(model))
    reject("method", '"interior" takes no l1 or l2 balls and no groupL2 terms. Use "metric" or "conex".');
  const isNewton = method === "metric" || method === "interior";
  if (isNewton && settings.theory) reject("steps", 'theory steps are for "conex", "csa" and "exact".');
  if (isNewton && (settings.isEntropic || settings.diagonal))
    reject("geometry", `"${method}" makes its own. Use "conex" or "csa".`);
  if (method === "exact" && settings.isEntropic)
    reject(
      "geometry",
      '"exact" takes a Euclidean or diagonal one. For entropy steps use "conex" with keepFeasible.',
    );
  if (method === "metric" && listHessians(model).length === 0) {
    reject(
      "method",
      `with sets or simple terms in constraints, "metric" takes at most ${MAX_LOW_RANK} constraints. Use "conex".`,
    );
  }
  if (
    settings.keepFeasible &&
    method !== "exact" &&
    (method !== "conex" || sampled.gradients || settings.theory)
  ) {
    reject("keepFeasible", 'it needs "conex" with adaptive steps and no sampling, or "exact".');
  }
  if (method === "exact" || settings.keepFeasible)
    checkKeepsFeasible(model, method === "exact" ? "options.method" : "options.keepFeasible");
  return method;
}
