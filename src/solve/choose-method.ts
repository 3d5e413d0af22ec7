import { MAX_LOW_RANK } from "../../bindings/codes.js";
import { InputError } from "../model/check.js";
import type { Model } from "../model/model.js";
import { listHessians } from "./choose-hessian.js";
import { checkKeepsFeasible } from "./paper/exact.js";
import type { Settings } from "./settings.js";
import type { MethodName } from "./types.js";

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
    else method = needsPaper || listHessians(model).length === 0 ? "conex" : "metric";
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
  if (layout.hasOwnProx && (method === "metric" || method === "csa"))
    reject("method", `"${method}" cannot use a prox callback. Use "conex".`);
  if (method === "metric" && settings.theory)
    reject("steps", 'theory steps are for "conex", "csa" and "exact".');
  if (method === "metric" && (settings.isEntropic || settings.diagonal))
    reject("geometry", '"metric" makes its own. Use "conex" or "csa".');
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
