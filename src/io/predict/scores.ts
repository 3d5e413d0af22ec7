// The scores of rows: z = Ax, or a network's outputs. The weights are laid out as a data term's are.
import type { Dense, Sparse } from "../data/matrix.js";

/** As in a data term. */
interface Shape {
  classes?: number;
  hidden?: readonly number[];
  activation?: "tanh" | "relu";
}

/** Row by row, one score for each class. */
export function computeScores(matrix: Dense | Sparse, weights: Float64Array, shape: Shape): Float64Array {
  const { rows, columns, values } = matrix;
  const { classes = 1, hidden, activation } = shape;
  const activate = activation === "relu" ? (z: number): number => Math.max(z, 0) : Math.tanh;
  const layers = [...(hidden ?? []), classes].map((units) => new Float64Array(units));
  const [first] = layers;
  // A network has a row of weights for each input, and a linear model one for each class.
  const [columnStride, unitStride] = hidden ? [first.length, 1] : [1, columns];
  const sparse = "indices" in matrix ? matrix : undefined;
  const scores = new Float64Array(rows * classes);
  for (let row = 0; row < rows; row++) {
    const [start, end] = [row, row + 1].map((i) => (sparse ? sparse.rowStarts[i] : i * columns));
    first.fill(0);
    for (let p = start; p < end; p++) {
      const at = (sparse ? sparse.indices[p] : p - start) * columnStride;
      for (let k = 0; k < first.length; k++) first[k] += values[p] * weights[at + k * unitStride];
    }
    if (hidden) {
      let at = columns * first.length;
      layers.forEach((layer, l) => {
        if (l > 0) {
          layer.fill(0);
          for (const input of layers[l - 1].map(activate))
            for (let k = 0; k < layer.length; k++) layer[k] += input * weights[at++];
        }
        for (let k = 0; k < layer.length; k++) layer[k] += weights[at++];
      });
    }
    scores.set(layers[layers.length - 1], row * classes);
  }
  return scores;
}

/** log Σ exp(z), without overflow. */
export function logSumExp(scores: Float64Array): number {
  const most = scores.reduce((a, b) => Math.max(a, b));
  return most + Math.log(scores.reduce((sum, z) => sum + Math.exp(z - most), 0));
}
