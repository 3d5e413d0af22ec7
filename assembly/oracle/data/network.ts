// A fully connected network: h₀ is a row of data, h_l = σ(h_(l-1) W_l + b_l), and the last layer has no σ.
// The weights go layer by layer. Each has a row for each of its inputs, and then a row of biases.
import { Activation, BLOCK } from "../../codes";
import { filled, Ints, Vec, zeros } from "../../memory";
import { addProducts, combineRows, transpose } from "../../linalg/dense";
import { copy, sum } from "../../linalg/vector";
import { activate, chainActivation } from "./activation";
import { Matrix, Rows } from "./matrix";
import { SparseMatrix } from "./sparse-matrix";
import { addSparseLayerGradient, multiplySparseLayer } from "./sparse-layer";

@final
export class Architecture {
  constructor(
    /** The number of hidden layers. */
    readonly depth: i32,
    /** The data's columns, the units of each hidden layer, and the scores. */
    readonly sizes: Ints,
    readonly activation: Activation,
  ) {}

  /** The number of weights in the first `layers` layers. */
  weightsIn(layers: i32): i32 {
    let count = 0;
    for (let l = 0; l < layers; l++) count += (this.sizes[l] + 1) * this.sizes[l + 1];
    return count;
  }
}

/** One thread's way through a network, a block of rows at a time. A unit's values for the block are BLOCK apart. */
@final
export class Network {
  /** The outputs of each hidden layer, and then a unit that is always 1, for the next layer's biases. */
  private readonly outputs: Vec[] = [];
  /** A loss's slopes in the sums of each hidden layer. */
  private readonly slopes: Vec[] = [];
  private readonly sparse: SparseMatrix | null;
  /** The dense kernels take the first layer's weights, and give its gradient, with a row for each unit. */
  private readonly byUnit: Vec;
  private weights: Vec = zeros(0);

  constructor(
    private readonly shape: Architecture,
    private readonly matrix: Matrix,
  ) {
    const isSparse = matrix instanceof SparseMatrix;
    this.sparse = isSparse ? changetype<SparseMatrix>(matrix) : null;
    this.byUnit = zeros(isSparse ? 0 : matrix.columns, shape.sizes[1]);
    for (let l = 1; l <= shape.depth; l++) {
      this.outputs.push(filled((shape.sizes[l] + 1) * BLOCK, 1));
      this.slopes.push(zeros(shape.sizes[l], BLOCK));
    }
  }

  /** Call it before the first block. */
  begin(weights: Vec): void {
    this.weights = weights;
    if (!this.sparse) transpose(this.byUnit, weights, this.matrix.columns, this.shape.sizes[1]);
  }

  /** Call it on each gradient after the last block. */
  finish(gradient: Vec): void {
    if (this.sparse) return;
    const units = this.shape.sizes[1];
    transpose(this.byUnit, gradient, units, this.matrix.columns);
    copy(gradient, this.byUnit, units * this.matrix.columns);
  }

  forward(block: Rows, scores: Vec): void {
    const shape = this.shape;
    const sizes = shape.sizes;
    const sparse = this.sparse;
    const rows = (block.count + 1) & ~1;
    if (sparse) multiplySparseLayer(this.outputs[0], sparse, block, this.weights, sizes[1]);
    else this.matrix.multiply(block, this.byUnit, sizes[1], this.outputs[0]);

    // Data has no unit that is always 1, so the first layer's biases are added apart.
    const biases = this.weights.from(sizes[0] * sizes[1]);
    for (let l = 1; l <= shape.depth; l++) {
      const h = this.outputs[l - 1];
      for (let k = 0; k < sizes[l]; k++)
        activate(shape.activation, h.from(k * BLOCK), l == 1 ? biases[k] : 0, rows);
      const W = this.weights.from(shape.weightsIn(l));
      const next = l < shape.depth ? this.outputs[l] : scores;
      combineRows(next, sizes[l + 1], W, 1, sizes[l + 1], h, sizes[l] + 1, BLOCK, rows);
    }
  }

  /** Adds the gradient of one loss, given its slopes in the scores that `forward` found last. */
  backward(block: Rows, above: Vec, gradient: Vec): void {
    const shape = this.shape;
    const sizes = shape.sizes;
    const sparse = this.sparse;
    const rows = (block.count + 1) & ~1;
    for (let l = shape.depth; l >= 1; l--) {
      const h = this.outputs[l - 1];
      const slopes = this.slopes[l - 1];
      const first = shape.weightsIn(l);
      const units = sizes[l + 1];
      addProducts(
        gradient.from(first),
        units,
        1,
        h,
        sizes[l] + 1,
        BLOCK,
        above,
        units,
        BLOCK,
        block.count,
        false,
      );
      combineRows(slopes, sizes[l], this.weights.from(first), units, 1, above, units, BLOCK, rows);
      for (let k = 0; k < sizes[l]; k++)
        chainActivation(shape.activation, slopes.from(k * BLOCK), h.from(k * BLOCK), rows);
      above = slopes;
    }

    if (sparse) addSparseLayerGradient(gradient, sparse, block, above, sizes[1]);
    else this.matrix.addTransposed(block, above, sizes[1], gradient);
    const biases = gradient.from(sizes[0] * sizes[1]);
    for (let k = 0; k < sizes[1]; k++) biases[k] += sum(above.from(k * BLOCK), block.count);
  }
}
