// The module's methods, each with the outer loop that runs it.
import type { Verdict } from "../../bindings/codes.js";
import {
  FirstOrderMethod,
  type Method,
  newAdaptiveConex,
  newAdaptiveCsa,
  newExact,
  newInterior,
  newQuasiNewtonConex,
  newSampledConex,
  newSqp,
} from "../../bindings/engine.js";
import type { Task } from "../model/host/task.js";
import { hessianOfInterior, listHessians, pairsOfInterior } from "./choose-hessian.js";
import { restoreCurvature } from "./curvature.js";
import { AdaptiveSteps } from "./paper/adaptive-steps.js";
import { AveragingSteps } from "./paper/averaging-steps.js";
import type { Theory } from "./paper/constants.js";
import { exactProximalPoint } from "./paper/exact.js";
import { inexactProximalPoint } from "./paper/inexact.js";
import { followPlan, newTheoryMethod } from "./paper/theory-steps.js";
import type { Run } from "./run.js";
import type { MethodName } from "./types.js";

/**
 * The chosen method; the same with its other Hessian, or with plain steps; the same with BFGS; the other of SQP and the
 * barrier method; or a first-order method.
 */
export type Variant = "first" | "second" | "bfgs" | "rival" | "first-order";

export interface Runner {
  name: MethodName;
  /** The method itself, without the exact method around it. */
  method: Method;
  /** The ConEx or CSA within it, whose averages are reported. */
  inner: FirstOrderMethod | undefined;
  /** Runs from the iterate to a verdict. It may be called again, and then reuses its memory. */
  run(): Task<Verdict>;
}

function nameOf({ method, model }: Run, variant: Variant): MethodName {
  if (variant === "rival") return method === "interior" ? "metric" : "interior";
  return variant !== "first-order" ? method : model.layout.isSmooth ? "conex" : "csa";
}

export function newRunner(run: Run, variant: Variant, theory: Theory | undefined): Runner {
  const { engine, model, solver } = run;
  const name = nameOf(run, variant);
  if (theory && name !== "exact") {
    const inner = newTheoryMethod(run, theory);
    return { name, method: inner, inner, run: () => followPlan(run, theory, inner) };
  }
  const method = newMethod(run, name, variant);
  const inner = method instanceof FirstOrderMethod ? method : undefined;
  if (name !== "exact" && !run.settings.keepFeasible)
    return {
      name,
      method,
      inner,
      run: () =>
        inexactProximalPoint(
          run,
          new (method.lengthGrowth > 1 ? AveragingSteps : AdaptiveSteps)(run, method),
        ),
    };

  const mu =
    theory?.weakConvexityForExact() ?? model.findAffine().map((isAffine, i) => (i > 0 && isAffine ? 0 : 1));
  const exact = newExact(
    engine.wasm,
    solver.certificate,
    method,
    engine.core.floats(mu),
    theory !== undefined,
  );
  return { name, method, inner, run: () => exactProximalPoint(run, exact) };
}

function newMethod(
  { engine, model, settings, solver, iterate }: Run,
  name: MethodName,
  variant: Variant,
): Method {
  const { wasm } = engine;
  if (name === "csa") return newAdaptiveCsa(wasm, iterate);
  if (model.layout.sampled.gradients)
    return newSampledConex(wasm, iterate, settings.stepSize ?? 0, settings.convex);
  if (name === "interior") {
    const hessian = hessianOfInterior(model);
    if (hessian) engine.enableHessian(hessian);
    return newInterior(wasm, solver.certificate, hessian ? 0 : pairsOfInterior(model));
  }
  const hessians = name === "conex" ? [] : listHessians(model);
  if (hessians.length === 0) {
    const isPlain = variant === "second" || settings.isEntropic || model.layout.hasOwnProx;
    return isPlain
      ? newAdaptiveConex(wasm, iterate, settings.convex)
      : newQuasiNewtonConex(wasm, iterate, false);
  }
  const {
    storage,
    isExact,
    memory,
    price = 0,
  } = (variant === "bfgs"
    ? hessians.find(({ isExact }) => !isExact)
    : hessians[Number(variant === "second")]) ?? hessians[0];
  if ((isExact || price) && model.hessian) engine.enableHessian(model.hessian);
  const sqp = newSqp(
    wasm,
    solver.certificate,
    storage,
    isExact,
    memory,
    price,
    model.parts.smoothing !== undefined,
  );
  if (variant === "first" && (price || sqp.curvature)) restoreCurvature(settings, engine, sqp);
  return sqp;
}
