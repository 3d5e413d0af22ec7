import { Ints, Vec, zeros } from "../memory";
import { Factor, SINGULAR, TOO_MANY_DELAYS } from "./sparse/factor";
import { Matrix } from "./sparse/matrix";
import { chooseTree } from "./sparse/ordering";
import {
  FIRST_THRESHOLD,
  GOOD_PIVOT,
  POOR_ERROR,
  SLOW_REFINEMENT,
  SMALL_ERROR,
  THRESHOLD_STEP,
} from "./sparse/parameters";
import { accumulate, allFinite, copy, smaller } from "./vector";

/**
 * P A Pᵀ = L D Lᵀ for a sparse symmetric A, which may be indefinite. D has 1 × 1 and 2 × 2 blocks.
 * A is its `diagonal`, and one value in `entries` for each pair (rows[e], columns[e]) off it. Repeats are summed.
 */
@final
@host
export class SparseLdl {
  @host readonly diagonal: Vec;
  @host readonly entries: Vec;
  /** False if the factor would be too large; nothing else may then be called. */
  @host fits: bool = false;
  /** The multiplications in one factorisation, if no pivot is delayed. */
  @host work: f64 = 0;

  private readonly matrix: Matrix;
  private factor: Factor | null = null;
  private threshold: f64 = FIRST_THRESHOLD;
  private readonly wanted: Vec;
  private readonly residual: Vec;

  constructor(
    readonly n: i32,
    readonly count: i32,
    readonly rows: Ints,
    readonly columns: Ints,
  ) {
    const diagonal = zeros(n);
    const entries = zeros(count);
    this.diagonal = diagonal;
    this.entries = entries;
    this.wanted = zeros(n);
    this.residual = zeros(n);
    this.matrix = new Matrix(n, count, rows, columns, diagonal, entries);
  }

  /**
   * Chooses the order, once for all values; those now loaded should be typical. L may have `maxFill` entries, and
   * the workspace takes at most 16 bytes for each and 512 for each row. Nothing is allocated after this.
   */
  @host analyse(maxFill: i32): void {
    const tree = chooseTree(this.matrix, maxFill);
    this.work = tree.work;
    if (!isFinite(tree.work)) return;
    const factor = new Factor(this.matrix, tree);
    this.factor = factor;
    this.fits = factor.prepare(2 * f64(maxFill) + 64 * f64(this.n + 1));
  }

  /**
   * Returns the number of negative eigenvalues, or -1 if A is singular to working precision or not finite.
   * It stops as soon as it has found more than `mostNegative`, and there is then no factor to solve with.
   */
  @host factorise(mostNegative: i32 = i32.MAX_VALUE): i32 {
    if (!allFinite(this.diagonal, this.n) || !allFinite(this.entries, this.count)) return SINGULAR;
    const factor = changetype<Factor>(this.factor);
    let threshold = this.threshold;
    let result = factor.compute(threshold, mostNegative);
    // The growth that a low threshold allows can drown a sound pivot in rounding error.
    if (result == SINGULAR && threshold < GOOD_PIVOT)
      result = factor.compute((threshold = GOOD_PIVOT), mostNegative);
    else if (result == TOO_MANY_DELAYS) result = factor.compute((threshold = 0), mostNegative);
    if (result < 0) return SINGULAR;
    this.threshold = threshold;
    return result;
  }

  /** v ← A⁻¹ v, refined at most so many times. Returns the backward error. */
  @host solve(v: Vec, refinements: i32): f64 {
    const n = this.n;
    const factor = changetype<Factor>(this.factor);
    const residual = this.residual;
    copy(this.wanted, v, n);
    factor.substitute(v);
    let error = this.matrix.residual(residual, this.wanted, v);
    for (let round = 0, last = Infinity; round < refinements; round++) {
      if (error <= SMALL_ERROR || error >= SLOW_REFINEMENT * last) break;
      last = error;
      factor.substitute(residual);
      accumulate(v, 1, residual, n);
      error = this.matrix.residual(residual, this.wanted, v);
    }
    if (refinements > 0 && error > POOR_ERROR)
      this.threshold = smaller(max(THRESHOLD_STEP * this.threshold, FIRST_THRESHOLD), GOOD_PIVOT);
    return error;
  }
}
