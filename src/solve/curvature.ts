// What BFGS has learnt goes with a result's x, so that a warm start from it need not learn it again.
import { type Engine, type Method, Sqp } from "../../bindings/engine.js";
import { listHessians } from "./choose-hessian.js";
import type { Run } from "./run.js";
import type { Settings } from "./settings.js";

/** A result may be kept for long, and should not hold over half a megabyte unseen. */
const MOST_VARIABLES = 256;

const learnt = new WeakMap<object, Float64Array>();

export function saveCurvature(run: Run, x: Float64Array, method: Method | undefined): void {
  if (!(method instanceof Sqp)) return;
  const isRehearsal = run.settings.stage?.isRehearsal && listHessians(run.model)[0].price;
  if (isRehearsal) method.adoptHessian();
  if (method.curvature && (isRehearsal || x.length <= MOST_VARIABLES))
    learnt.set(x, run.engine.core.view(method.curvature, x.length ** 2).slice());
}

export function curvatureAt(x: unknown): Float64Array | undefined {
  return learnt.get(x as object);
}

/** `method` must hold a dense BFGS matrix, or have a Hessian to start one from. */
export function restoreCurvature({ H0, rehearsal }: Settings, { core, layout }: Engine, method: Sqp): void {
  if (H0?.length !== layout.n ** 2) return;
  method.keepCurvature(rehearsal !== undefined);
  core.view(method.curvature, H0.length).set(H0);
}
