// Evaluates one pass by itself, in an instance of the module that is borrowed for just that long.
import { Order } from "../../../bindings/codes.js";
import { acquireCore } from "../../../bindings/core.js";
import { Engine } from "../../../bindings/engine.js";
import type { Layout, PassLayout } from "../../../bindings/layout.js";

export class LonePass {
  /** A problem with no terms, whose objective depends on every variable. */
  private readonly empty: Layout;

  constructor(n: number) {
    this.empty = {
      n,
      m: 0,
      lower: new Float64Array(n).fill(-Infinity),
      upper: new Float64Array(n).fill(Infinity),
      lowerLimits: Float64Array.of(-Infinity),
      upperLimits: Float64Array.of(Infinity),
      starts: Int32Array.of(0, n),
      columns: new Int32Array(n).map((_, j) => j),
      blocks: [],
      l1: [],
      linear: [],
      splines: [],
      quadratics: [],
      tape: undefined,
      passes: [],
      hasCallbacks: false,
      hasOwnProx: false,
      isSmooth: true,
      sampled: { gradients: false, values: false },
      cost: 0,
    };
  }

  /** Returns the pass's value at x, and writes its gradient. */
  evaluate(pass: PassLayout, parameters: Float64Array, x: Float64Array, gradient: Float64Array): number {
    // The arena is reset each time, so batches of any size and kind take the room of the largest.
    const core = acquireCore(pass.matrix.values.length);
    try {
      const setup = { parameters, seed: 0, entropyShift: 0, diagonal: undefined };
      const engine = new Engine(core, { ...this.empty, passes: [pass] }, setup);
      const { point } = engine.problem.query;
      const view = engine.view(point);
      view.x.set(x);
      engine.problem.evaluate(point, Order.Gradients, false);
      gradient.set(view.jacobian);
      return view.values[0];
    } catch (error) {
      throw core.explain(error);
    } finally {
      core.release();
    }
  }
}
