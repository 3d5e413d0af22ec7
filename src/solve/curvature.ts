// What BFGS has learnt goes with a result's x, so that a warm start from it need not learn it again.
import { type Engine, type Method, Sqp } from "../../bindings/engine.js";

/** A result may be kept for long, and should not hold over half a megabyte unseen. */
const MOST_VARIABLES = 256;

const learnt = new WeakMap<object, Float64Array>();

function matrixOf({ core, layout: { n } }: Engine, method: Method | undefined): Float64Array | undefined {
  return method instanceof Sqp && method.curvature && n <= MOST_VARIABLES
    ? core.view(method.curvature, n * n)
    : undefined;
}

export function saveCurvature(x: Float64Array, engine: Engine, method: Method | undefined): void {
  const H = matrixOf(engine, method);
  if (H) learnt.set(x, H.slice());
}

export function curvatureAt(x: unknown): Float64Array | undefined {
  return learnt.get(x as object);
}

export function restoreCurvature(saved: Float64Array, engine: Engine, method: Sqp): void {
  const H = matrixOf(engine, method);
  if (H?.length !== saved.length) return;
  H.set(saved);
  method.keepCurvature();
}
