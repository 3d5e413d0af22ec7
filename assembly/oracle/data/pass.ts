import { BLOCK, Order } from "../../codes";
import { Ints, Vec, zeros } from "../../memory";
import { accumulate, copy, fill, sum } from "../../linalg/vector";
import { Point, Query } from "../term";
import { Curvature } from "./curvature";
import { gatherColumn, Matrix, Rows } from "./matrix";
import { Architecture, Network } from "./network";
import { Program } from "./program";
import { Softmax } from "./softmax";

/** Loss number `loss`, times `weight`, is part of function `row`. */
@final
export class Use {
  constructor(
    readonly loss: i32,
    readonly row: i32,
    readonly weight: f64,
  ) {}
}

/** The scratch space and the sums of a run of blocks, which one thread takes. */
@final
class Share {
  readonly block: Rows = new Rows();
  readonly registers: Vec;
  readonly softmax: Softmax;
  readonly network: Network | null;
  readonly slopes: Vec;
  /** Sums over rows of the outputs that the matrix does not multiply, by output number. */
  sums: Vec;
  /** Each loss's gradient in the weights: Aᵀ ∂ℓ/∂z, if there is no network. */
  readonly gradients: Vec;
  curvature: Curvature | null = null;

  constructor(pass: Pass) {
    this.registers = zeros(pass.registers, BLOCK);
    this.softmax = new Softmax(pass.classes);
    const architecture = pass.architecture;
    this.network = architecture ? new Network(architecture, pass.matrix) : null;
    this.slopes = zeros(pass.losses, BLOCK);
    this.sums = zeros(pass.second);
    this.gradients = zeros(pass.losses, pass.width);
  }
}

/**
 * One pass over a matrix, for all the losses of z = A x[start…] that share it, or of a network's
 * score. Besides z, a loss may read per-row `columns` and `extras`, which are variables.
 *
 * Registers: z, the columns, the extras, the Lagrangian's weight on each loss, the constants, and
 * temporaries. Outputs: each ℓ; each ∂ℓ/∂z; each ∂ℓ/∂v, by loss; and for the Lagrangian L,
 * ∂²L/∂z², each ∂²L/∂z∂v, and the lower triangle of ∂²L/∂v∂v.
 */
@final
export class Pass {
  readonly columns: Vec[] = [];
  readonly uses: Use[] = [];
  /** One program for each Order. */
  readonly programs: Program[] = [];
  /** With several classes, z is the log-probability of these labels. */
  labels: Vec = zeros(0);
  /** The hidden layers, if there are any. Then there is no Hessian. */
  architecture: Architecture | null = null;
  private readonly shares: Share[] = [];
  private readonly weights: Vec;

  constructor(
    readonly matrix: Matrix,
    readonly start: i32,
    readonly classes: i32,
    /** Rows in a mini-batch, or 0. */
    readonly batch: i32,
    readonly losses: i32,
    readonly extraCount: i32,
    readonly extras: Ints,
    readonly constantCount: i32,
    readonly constants: Vec,
    readonly registers: i32,
  ) {
    this.weights = zeros(losses);
  }

  /** The number of weights. */
  get width(): i32 {
    const architecture = this.architecture;
    return architecture ? architecture.weightsIn(architecture.depth + 1) : this.classes * this.matrix.columns;
  }

  /** The column of data that weight j multiplies, or -1 for a bias or a weight of a later layer. */
  columnOf(j: i32): i32 {
    const architecture = this.architecture;
    if (!architecture) return j % this.matrix.columns;
    const column = j / architecture.sizes[1];
    return column < this.matrix.columns ? column : -1;
  }

  /** The number of the output ∂²L/∂z². */
  @inline get second(): i32 {
    return this.losses * (2 + this.extraCount);
  }

  @inline private get outputs(): i32 {
    return this.second + ((this.extraCount + 1) * (this.extraCount + 2)) / 2;
  }

  @inline get shareCount(): i32 {
    return this.shares.length;
  }

  addShare(): void {
    const share = new Share(this);
    const first = 1 + this.columns.length + this.extraCount + this.losses;
    for (let k = 0; k < this.constantCount; k++) {
      fill(share.registers.from((first + k) * BLOCK), this.constants[k], BLOCK);
    }
    share.block.spare = zeros(this.matrix.spareSize(this.batch > 0));
    this.shares.push(share);
  }

  rowsRead(query: Query): i32 {
    return query.sampled && this.batch > 0 ? this.batch : this.matrix.rows;
  }

  /** Sets the Lagrangian's weights, before any share is summed. Room for the Hessian is taken once it is wanted. */
  weigh(query: Query): void {
    for (let k = 0; k < this.shares.length && !this.shares[k].curvature; k++) {
      const share = this.shares[k];
      share.sums = zeros(this.outputs);
      share.curvature = new Curvature(this.matrix, this.classes, this.extraCount, share.softmax);
    }
    fill(this.weights, 0, this.losses);
    for (let k = 0; k < this.uses.length; k++) {
      const use = this.uses[k];
      this.weights[use.loss] += use.weight * query.hessian.weights[use.row];
    }
  }

  /** Adds share number `index` of the blocks that are in memory in this round. */
  sumShare(query: Query, index: i32, round: i32): void {
    const share = this.shares[index];
    const point = query.point;
    const rows = this.rowsRead(query);
    const window = f64(this.matrix.window);
    const first = f64(round) * window;
    const blocks = min(window, f64((rows + BLOCK - 1) / BLOCK) - first) / f64(this.shareCount);
    if (blocks <= 0) return;
    if (round == 0) this.clear(share, point);

    const block = share.block;
    const isDrawn = query.sampled && this.batch > 0;
    const network = share.network;
    const end = nearest(first + blocks * f64(index + 1)) as i32;
    if (network) network.begin(point.x.from(this.start));
    for (let b = nearest(first + blocks * f64(index)) as i32; b < end; b++) {
      block.first = isDrawn ? -1 : b * BLOCK;
      block.count = min(BLOCK, rows - b * BLOCK);
      for (let r = 0; isDrawn && r < block.count; r++) block.drawn[r] = query.random.below(this.matrix.rows);
      this.sumBlock(share, point.x.from(this.start), point.order);
      if (point.order == Order.Hessian) this.sumCurvature(share, query.hessian.isGaussNewton);
    }
    if (network && point.order > Order.Values)
      for (let k = 0; k < this.losses; k++) network.finish(share.gradients.from(k * this.width));
  }

  /** Empties the sums, and sets the registers that all rows have in common. */
  private clear(share: Share, point: Point): void {
    const scalars = share.registers.from((1 + this.columns.length) * BLOCK);
    for (let k = 0; k < this.extraCount; k++) fill(scalars.from(k * BLOCK), point.x[this.extras[k]], BLOCK);
    fill(share.sums, 0, point.order == Order.Hessian ? this.outputs : this.second);
    if (point.order > Order.Values) fill(share.gradients, 0, this.losses * this.width);
    if (point.order < Order.Hessian) return;
    (share.curvature as Curvature).clear();
    for (let k = 0; k < this.losses; k++)
      fill(scalars.from((this.extraCount + k) * BLOCK), this.weights[k], BLOCK);
  }

  private sumBlock(share: Share, x: Vec, order: Order): void {
    const block = share.block;
    const registers = share.registers;
    const program = this.programs[order];
    const losses = this.losses;

    // Scores, then the losses and their derivatives.
    const network = share.network;
    const scores = this.classes > 1 ? share.softmax.scores : registers;
    if (network) network.forward(block, scores);
    else this.matrix.multiply(block, x, this.classes, scores);
    if (this.classes > 1) {
      gatherColumn(share.softmax.labels, this.labels, block);
      share.softmax.forward(registers, block.count);
    }
    for (let k = 0; k < this.columns.length; k++)
      gatherColumn(registers.from((1 + k) * BLOCK), this.columns[k], block);
    program.run(registers, block.count);
    this.sumOutputs(share, program, 0, losses);
    if (order == Order.Values) return;

    // Back through the matrix, while the block is still in cache.
    for (let k = 0; k < losses; k++) {
      let slopes = program.output(registers, losses + k);
      const gradient = share.gradients.from(k * this.width);
      if (this.classes > 1) slopes = share.softmax.backward(slopes, block.count);
      if (network) network.backward(block, slopes, gradient);
      else if (this.classes > 1) this.matrix.addTransposed(block, slopes, this.classes, gradient);
      else copy(share.slopes.from(k * BLOCK), slopes, block.count);
    }
    if (this.classes == 1 && !network)
      this.matrix.addTransposed(block, share.slopes, losses, share.gradients);
    this.sumOutputs(share, program, 2 * losses, this.second);
  }

  /** For the block that `sumBlock` has just been through. */
  private sumCurvature(share: Share, isPositive: bool): void {
    const block = share.block;
    const registers = share.registers;
    const program = this.programs[Order.Hessian];
    const curvature = share.curvature as Curvature;
    for (let k = 0; k < this.extraCount; k++)
      curvature.addMixed(block, k, program.output(registers, this.second + 1 + k));
    this.sumOutputs(share, program, this.second + 1 + this.extraCount, this.outputs);
    const spread = share.softmax.spread;
    if (this.classes > 1) fill(spread, 0, BLOCK);
    for (let k = 0; k < this.losses && this.classes > 1; k++)
      accumulate(spread, -this.weights[k], program.output(registers, this.losses + k), block.count);
    curvature.addGrams(block, program.output(registers, this.second), isPositive);
  }

  private sumOutputs(share: Share, program: Program, from: i32, to: i32): void {
    for (let k = from; k < to; k++)
      share.sums[k] += sum(program.output(share.registers, k), share.block.count);
  }

  /** Adds a share's sums, as means, to the functions that use them. */
  deliver(query: Query, index: i32): void {
    const share = this.shares[index];
    const point = query.point;
    const perRow = 1 / (this.rowsRead(query) as f64);
    for (let u = 0; u < this.uses.length; u++) {
      const use = this.uses[u];
      const weight = use.weight * perRow;
      point.own[use.row] += weight * share.sums[use.loss];
      if (point.order == Order.Values) continue;
      accumulate(
        query.gradient(use.row, this.start),
        weight,
        share.gradients.from(use.loss * this.width),
        this.width,
      );
      const slopes = share.sums.from(2 * this.losses + use.loss * this.extraCount);
      for (let k = 0; k < this.extraCount; k++)
        query.gradient(use.row, this.extras[k])[0] += weight * slopes[k];
    }
    if (point.order < Order.Hessian) return;

    const H = query.hessian;
    (share.curvature as Curvature).deliver(H, perRow, this.start, this.extras);
    let output = this.second + 1 + this.extraCount;
    for (let k = 0; k < this.extraCount; k++) {
      const v = this.extras[k];
      for (let l = 0; l < k; l++) H.addPair(v, this.extras[l], perRow * share.sums[output++]);
      H.diagonal[v] += perRow * share.sums[output++];
    }
  }
}
