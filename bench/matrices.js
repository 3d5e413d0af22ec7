// Sparse symmetric matrices, for the factorisation's benchmark and tests.
// A matrix is its `diagonal`, and `entries` off it as [row, column, value].
import { acquireCore } from "../bindings/core.js";
import { newSparseLdl } from "../build/module.js";

/** The Laplacian of a grid with these sides, held at 0 around it, less `shift` times the identity. */
export function mesh(sides, shift = 0) {
  const n = sides.reduce((product, side) => product * side, 1);
  const entries = [];
  let step = 1;
  for (const side of sides) {
    for (let i = 0; i < n; i++) if (Math.floor(i / step) % side > 0) entries.push([i, i - step, -1]);
    step *= side;
  }
  return { diagonal: new Array(n).fill(2 * sides.length - shift), entries };
}

/**
 * The KKT matrix of a linear-quadratic control problem with a free final time, whose column is dense.
 * Only the controls and the time have curvature. There is one negative eigenvalue for each state at each step.
 */
export function trajectory(steps, states, controls, number) {
  const width = states + controls;
  const time = steps * width;
  const diagonal = new Array(time + 1 + steps * states).fill(0);
  const entries = [];
  diagonal[time] = 1;
  for (let k = 0; k < steps; k++) {
    diagonal.fill(1, k * width + states, (k + 1) * width);
    for (let i = 0; i < states; i++) {
      const row = time + 1 + k * states + i;
      entries.push([row, k * width + i, 1], [row, time, number() / steps]);
      for (let j = 0; j < width && k > 0; j++)
        entries.push([row, (k - 1) * width + j, number() / steps - (i === j ? 1 : 0)]);
    }
  }
  return { diagonal, entries };
}

/** A matrix in the module, analysed. `load` gives it other values in the same pattern. */
export function analysed(matrix, maxFill = 2e8) {
  const core = acquireCore();
  const n = matrix.diagonal.length;
  const [rows, columns] = [0, 1].map((k) => core.ints(matrix.entries.map((entry) => entry[k])));
  const v = core.zeros(n);
  const ldl = newSparseLdl(core.wasm, n, matrix.entries.length, rows, columns);
  const load = ({ diagonal, entries }) => {
    core.view(ldl.diagonal, n).set(diagonal);
    core.view(ldl.entries, entries.length).set(entries.map((entry) => entry[2]));
  };
  const solve = (b, refinements) => {
    core.view(v, n).set(b);
    const error = ldl.solve(v, refinements);
    return { x: core.view(v, n).slice(), error };
  };
  load(matrix);
  const start = performance.now();
  ldl.analyse(maxFill);
  const analysisTime = performance.now() - start;
  return {
    core,
    ldl,
    load,
    solve,
    analysisTime,
    factorise: (mostNegative = n) => ldl.factorise(mostNegative),
  };
}
