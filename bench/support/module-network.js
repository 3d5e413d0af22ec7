// Single evaluations of a built-in network, straight from the module, so that no solver's work is timed.
import { Order } from "../../bindings/codes.js";
import { acquireCore } from "../../bindings/core.js";
import { Engine } from "../../bindings/engine.js";
import { Model } from "../../src/model/model.js";

/** Returns a function that finds the term's value and gradient at x, from one mini-batch if it has a size. */
export function moduleNetwork(objective, x) {
  const { layout, declarations } = new Model({ x0: x, objective });
  const setup = { parameters: declarations.parameterValues, seed: 1, entropyShift: 0 };
  const engine = new Engine(acquireCore(), layout, setup);
  const { point } = engine.problem.query;
  engine.view(point).x.set(x);
  return () => engine.problem.evaluate(point, Order.Gradients, true);
}
