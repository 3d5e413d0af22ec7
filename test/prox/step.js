import { acquireCore } from "../../bindings/core.js";
import { Engine } from "../../bindings/engine.js";
import { modelOf } from "../../src/model/model.js";

/** The prox step (2.5) of a problem's sets and terms. A positive shift selects the entropy. */
export function proxStep(problem, { x, g, step, y = [], entropyShift = 0 }) {
  const core = acquireCore();
  try {
    const { layout } = modelOf({ x0: x, objective: 0, ...problem });
    const engine = new Engine(core, layout, { parameters: new Float64Array(0), seed: 0, entropyShift });
    const out = core.zeros(x.length);
    core.wasm.proxStep(
      engine.problem.pointer,
      out,
      ...[x, g, step, [1, ...y]].map((values) => core.floats(values)),
    );
    return [...core.view(out, x.length)];
  } finally {
    core.release(core);
  }
}
