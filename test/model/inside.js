// What the public API does not show: Hessians and single mini-batches, straight from the module.
import { Order } from "../../bindings/codes.js";
import { acquireCore } from "../../bindings/core.js";
import { Engine } from "../../bindings/engine.js";
import { Model } from "../../src/model/model.js";

function withEngine(problem, use) {
  const model = new Model(problem);
  const core = acquireCore();
  try {
    const parameters = model.declarations.parameterValues;
    const engine = new Engine(core, model.layout, { parameters, seed: 1, entropyShift: 0 });
    engine.point.x.view.set(model.variables.x0);
    return use(engine, model);
  } finally {
    core.release(core);
  }
}

/** Σ y_i ∇²c_i(x0) v, where y[0] weighs the objective. */
export function hessianTimes(problem, y, v) {
  return withEngine(problem, (engine, model) => {
    engine.enableHessian(model.hessian);
    engine.evaluate(engine.point, Order.Gradients);
    engine.y.view.set(y);
    engine.updateHessian();
    return engine.hessianTimes(v);
  });
}

/** Draws of [objective, ...its gradient] at x0. */
export function miniBatches(problem, count) {
  return withEngine(problem, (engine) =>
    Array.from({ length: count }, () => {
      engine.evaluate(engine.point, Order.Gradients, true);
      engine.complete();
      return [engine.point.values.view[0], ...engine.point.jacobian.view];
    }),
  );
}
