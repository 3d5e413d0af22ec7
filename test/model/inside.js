// What the public API does not show: Hessians and single mini-batches, straight from the module.
import { Order } from "../../bindings/codes.js";
import { acquireCore } from "../../bindings/core.js";
import { Engine } from "../../bindings/engine.js";
import { modelOf } from "../../src/model/model.js";

function withEngine(problem, use) {
  const model = modelOf(problem);
  const core = acquireCore();
  try {
    const parameters = model.declarations.parameterValues;
    const engine = new Engine(core, model.layout, { parameters, seed: 1, entropyShift: 0 });
    const { point } = engine.problem.query;
    engine.view(point).x.set(model.variables.x0);
    return use(engine, point, model);
  } finally {
    core.release(core);
  }
}

/** Σ y_i ∇²c_i(x0) v, where y[0] weighs the objective. */
export function hessianTimes(problem, y, v, isGaussNewton = false) {
  return withEngine(problem, (engine, point, model) => {
    const { core } = engine;
    engine.enableHessian(model.hessian);
    engine.problem.evaluate(point, Order.Gradients, false);
    engine.problem.updateHessian(point, core.floats(y), isGaussNewton);
    const out = core.zeros(v.length);
    engine.problem.query.hessian.times(out, core.floats(v));
    return engine.byVariable(out).slice();
  });
}

/** Each function's rounding error at x0, over the unit roundoff. */
export function conditioningOf(problem) {
  return withEngine(problem, (engine, point) => {
    engine.problem.evaluate(point, Order.Gradients, false);
    return engine.byFunction(point.conditioning).slice();
  });
}

/** Draws of [objective, ...its gradient] at x0. */
export function miniBatches(problem, count) {
  return withEngine(problem, (engine, point) =>
    Array.from({ length: count }, () => {
      engine.problem.evaluate(point, Order.Gradients, true);
      return [engine.view(point).values[0], ...engine.view(point).jacobian];
    }),
  );
}
