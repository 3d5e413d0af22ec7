import { BLOCK, Order } from "../../codes";
import { Ints, ints, Vec } from "../../memory";
import { Pattern } from "../../linalg/pattern";
import { copy, fill } from "../../linalg/vector";
import { Program } from "../data/program";
import { Hessian, Query } from "../term";
import { Uses } from "./sums";

/** A shape's program for one order of derivatives, with what it needs. */
@final
export class Kernel {
  constructor(
    readonly program: Program,
    readonly constantCount: i32,
    readonly constants: Vec,
    readonly registers: Vec,
  ) {}

  output(k: i32): Vec {
    return this.program.output(this.registers, k);
  }
}

/**
 * Elements that differ only in their leaves, evaluated BLOCK at a time.
 *
 * Registers: the leaves, variables first; the two weights of `weigh`; the kernel's constants; temporaries.
 * Outputs: the value; its conditioning; its slope in each variable; a weighted second derivative for each pair.
 */
@final
export class Shape {
  /** By order. */
  readonly kernels: Kernel[] = [];
  /** For each variable, then each use: its place in the Jacobian. */
  private readonly slopePlaces: Ints;
  private pairCount: i32 = 0;
  /** Two variables' numbers for each second derivative that is not always 0. */
  private pairs: Ints = ints(0);
  /** For each pair, then each element: its place in the Hessian's diagonal or entries. */
  private pairPlaces: Ints = ints(0);

  constructor(
    /** The elements are `count` sources from `first` on. */
    private readonly first: i32,
    private readonly count: i32,
    private readonly variables: i32,
    private readonly width: i32,
    /** For each leaf, then each element: its source. One more at the end lets an odd count go in pairs. */
    private readonly leaves: Ints,
    private readonly uses: Uses,
    jacobian: Pattern,
  ) {
    const from = uses.starts[first];
    const to = uses.starts[first + count];
    const places = ints(variables * (to - from));
    for (let v = 0, p = 0; v < variables; v++) {
      const columns = leaves.from(v * count - first);
      for (let u = from; u < to; u++) places[p++] = jacobian.find(uses.rows[u], columns[uses.sources[u]]);
    }
    this.slopePlaces = places;
  }

  /** `below` is the pattern of the Hessian's entries. */
  enableHessian(pairCount: i32, pairs: Ints, below: Pattern): void {
    const count = this.count;
    this.pairCount = pairCount;
    this.pairs = pairs;
    this.pairPlaces = ints(pairCount * count);
    for (let k = 0; k < pairCount; k++) {
      for (let e = 0; e < count; e++) {
        const i = this.leaves[pairs[2 * k] * count + e];
        const j = this.leaves[pairs[2 * k + 1] * count + e];
        this.pairPlaces[k * count + e] = i == j ? i : below.find(max(i, j), min(i, j));
      }
    }
  }

  /** Writes the elements' `values` and `conditioning`, which are by source, and adds their derivatives. */
  evaluate(query: Query, values: Vec, conditioning: Vec): void {
    const order = query.point.order;
    const kernel = this.kernels[order];
    const registers = kernel.registers;
    const count = this.count;
    for (let k = 0; k < kernel.constantCount; k++)
      fill(registers.from((this.width + 2 + k) * BLOCK), kernel.constants[k], min(count, BLOCK));
    for (let done = 0; done < count; done += BLOCK) {
      const size = min(count - done, BLOCK);
      const first = this.first + done;
      for (let k = 0; k < this.width; k++)
        gather(registers.from(k * BLOCK), values, this.leaves.from(k * count + done), size);
      if (order == Order.Hessian) this.weigh(registers.from(this.width * BLOCK), query.hessian, first, size);
      kernel.program.run(registers, size);
      copy(values.from(first), kernel.output(0), size);
      if (order == Order.Values) continue;
      copy(conditioning.from(first), kernel.output(1), size);
      this.addSlopes(query.point.jacobian, kernel, first, size);
      if (order == Order.Hessian) this.addCurvature(query.hessian, kernel, done, size);
    }
  }

  /** Each element's weight in the Lagrangian, and in the next register that of its residual's own curvature. */
  private weigh(out: Vec, H: Hessian, first: i32, size: i32): void {
    const uses = this.uses;
    const leavesOut = H.isGaussNewton && H.isLeastSquares ? 0 : -1;
    for (let e = 0, u = uses.starts[first]; e < size; e++) {
      let whole: f64 = 0;
      let kept: f64 = 0;
      for (const end = uses.starts[first + e + 1]; u < end; u++) {
        const weight = H.weights[uses.rows[u]] * uses.weights[u];
        whole += weight;
        if (uses.rows[u] != leavesOut) kept += weight;
      }
      out[e] = whole;
      out[BLOCK + e] = kept;
    }
  }

  private addSlopes(jacobian: Vec, kernel: Kernel, first: i32, size: i32): void {
    const starts = this.uses.starts;
    const sources = this.uses.sources;
    const weights = this.uses.weights;
    const base = starts[this.first];
    const stride = starts[this.first + this.count] - base;
    const end = starts[first + size];
    for (let v = 0; v < this.variables; v++) {
      const slopes = kernel.output(2 + v).from(-first);
      const places = this.slopePlaces.from(v * stride - base);
      for (let u = starts[first]; u < end; u++) jacobian[places[u]] += weights[u] * slopes[sources[u]];
    }
  }

  private addCurvature(H: Hessian, kernel: Kernel, done: i32, size: i32): void {
    for (let k = 0; k < this.pairCount; k++) {
      const out = this.pairs[2 * k] == this.pairs[2 * k + 1] ? H.diagonal : H.entries;
      const second = kernel.output(2 + this.variables + k);
      const places = this.pairPlaces.from(k * this.count + done);
      // As on the tape, curvature that is not finite counts as none.
      for (let e = 0; e < size; e++) if (isFinite(second[e])) out[places[e]] += second[e];
    }
  }
}

/** out_i = values[places_i], for n rounded up to even. */
function gather(out: Vec, values: Vec, places: Ints, n: i32): void {
  for (let i = 0; i < n; i += 2) {
    const low = v128.load64_zero(changetype<usize>(values.from(places[i])));
    out.setPair(i, v128.load64_lane(changetype<usize>(values.from(places[i + 1])), low, 1));
  }
}
