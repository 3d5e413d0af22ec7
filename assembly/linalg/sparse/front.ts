// The partial factorisation of a dense front, with threshold pivoting on 1 × 1 and 2 × 2 blocks (Duff and Reid, 1983).
// Only the lower triangle counts, so the kernels have no edge cases: their tiles spill into the upper one.
import { Ints, Vec } from "../../memory";
import { larger, madd } from "../vector";
import { GOOD_PIVOT, INDIRECT_NOISE, NOISE, PANEL } from "./parameters";

/** The distance between a front's columns. An odd size gets a row of zeros. */
export function strideOf(size: i32): i32 {
  return (size + 1) & ~1;
}

/** The columns that a front needs after its own: four for tiles to spill into, `terms`, and the panel with its spill. */
export const SPARE_COLUMNS = 4 + 1 + PANEL + 2;

@final
export class Front {
  /** The negative eigenvalues of the pivots so far. */
  negative: i32 = 0;
  threshold: f64 = 0;
  /** Where the next pivot goes in D⁻¹, as its diagonal entry and the one below. */
  inverse: Vec = changetype<Vec>(0);
  /** By row, the magnitudes that were summed into its diagonal. They bound its rounding error. */
  terms: Vec = changetype<Vec>(0);

  private rows: Ints = changetype<Ints>(0);
  private values: Vec = changetype<Vec>(0);
  private size: i32 = 0;
  private stride: i32 = 0;
  /** The columns of L D for the pivots from `applied` to `done`, whose updates are yet to be made. */
  private panel: Vec = changetype<Vec>(0);
  private applied: i32 = 0;
  private done: i32 = 0;

  /** Starts a front of zeros, by columns in `values`. */
  open(rows: Ints, values: Vec, size: i32): void {
    const stride = strideOf(size);
    const terms = values.from((stride + 4) * stride);
    this.rows = rows;
    this.values = values;
    this.size = size;
    this.stride = stride;
    this.terms = terms;
    this.panel = terms.from(stride);
    this.applied = this.done = 0;
    const zero = f64x2.splat(0);
    for (let j = 0; j < stride; j += 2, values = values.from(2 * stride)) {
      terms.setPair(j, zero);
      for (let i = j; i < stride; i += 2) {
        values.setPair(i, zero);
        values.setPair(stride + i, zero);
      }
    }
  }

  /**
   * Eliminates those of the first `summed` rows that make stable pivots, and moves them to the top.
   * Returns their number, or -1 if the matrix is singular.
   */
  eliminate(summed: i32): i32 {
    // A row that fails goes to the end, and is tried again if others have passed since.
    for (let before = -1; this.done > before;) {
      before = this.done;
      for (let untried = summed; this.done < untried;) {
        const taken = this.tryPivot(summed);
        if (taken < 0) return -1;
        if (taken == 0) this.swap(this.done, --untried);
        this.done += taken;
        this.inverse = this.inverse.from(2 * taken);
        if (this.done - this.applied >= PANEL) this.applyPanel();
      }
    }
    if (this.done > this.applied) this.applyPanel();
    return this.done;
  }

  /** Pivots on the next row, alone or with the summed row of its largest entry. Returns the rows taken, or -1. */
  private tryPivot(summed: i32): i32 {
    const k = this.done;
    const stride = this.stride;
    const first = this.panel.from((k - this.applied) * stride);
    this.updateColumn(first, k);
    const a = abs(first[k]);
    const noise = NOISE * this.terms[k];
    const largest = largestOf(first, k + 1, stride);
    if (!(a > noise || largest > noise)) return -1;
    if (a > noise && a >= GOOD_PIVOT * largest) return this.takeSingle(first);

    // A pivot's quality is the inverse of the largest entry that it puts in L.
    const quality = a > noise ? a / largest : 0;
    if (k + 1 < summed) {
      let mate = k + 1;
      for (let i = k + 2; i < summed; i++) if (abs(first[i]) > abs(first[mate])) mate = i;
      this.swap(k + 1, mate);
      const second = first.from(stride);
      this.updateColumn(second, k + 1);
      if (this.qualityOfPair(first, second) > larger(quality, this.threshold))
        return this.takePair(first, second);
      if (quality <= this.threshold) this.swap(k + 1, mate);
    }
    return quality > this.threshold ? this.takeSingle(first) : 0;
  }

  private qualityOfPair(first: Vec, second: Vec): f64 {
    const k = this.done;
    const determinant = abs(first[k] * second[k + 1] - first[k + 1] * first[k + 1]);
    const a = abs(first[k]);
    const b = abs(first[k + 1]);
    const c = abs(second[k + 1]);
    const noiseA = NOISE * this.terms[k];
    const noiseC = NOISE * this.terms[k + 1];
    if (!(determinant > noiseA * (c + noiseC) + noiseC * a + NOISE * b * b)) return 0;
    const belowA = largestOf(first, k + 2, this.stride);
    const belowC = largestOf(second, k + 2, this.stride);
    return determinant / larger(c * belowA + b * belowC, b * belowA + a * belowC);
  }

  private takeSingle(column: Vec): i32 {
    const k = this.done;
    const stride = this.stride;
    const terms = this.terms;
    const L = this.values.from(k * stride);
    const inverse = f64x2.splat(1 / column[k]);
    this.inverse.setPair(0, f64x2.replace_lane(inverse, 1, 0));
    this.negative += i32(column[k] < 0);
    for (let i = (k + 1) & ~1; i < stride; i += 2) {
      const l = f64x2.mul(column.pair(i), inverse);
      L.setPair(i, l);
      terms.setPair(i, f64x2.add(terms.pair(i), f64x2.abs(f64x2.mul(l, column.pair(i)))));
    }
    return 1;
  }

  /** The pivot is [a b; b c]. */
  private takePair(first: Vec, second: Vec): i32 {
    const k = this.done;
    const stride = this.stride;
    const terms = this.terms;
    const L = this.values.from(k * stride);
    const a = first[k];
    const b = first[k + 1];
    const c = second[k + 1];
    const determinant = a * c - b * b;
    this.negative += determinant < 0 ? 1 : a < 0 ? 2 : 0;
    const inverse = this.inverse;
    inverse.setPair(0, f64x2.div(f64x2(c, -b), f64x2.splat(determinant)));
    inverse.setPair(2, f64x2(a / determinant, 0));
    const indirect = f64x2.splat(INDIRECT_NOISE * abs(b));
    for (let i = (k + 2) & ~1; i < stride; i += 2) {
      const u = first.pair(i);
      const v = second.pair(i);
      const left = madd(f64x2.mul(u, inverse.splat(0)), v, inverse.splat(1));
      const right = madd(f64x2.mul(u, inverse.splat(1)), v, inverse.splat(2));
      L.setPair(i, left);
      L.setPair(stride + i, right);
      const direct = f64x2.add(f64x2.abs(f64x2.mul(left, u)), f64x2.abs(f64x2.mul(right, v)));
      const squares = madd(f64x2.mul(left, left), right, right);
      terms.setPair(i, madd(f64x2.add(terms.pair(i), direct), indirect, squares));
    }
    L[k + 1] = 0;
    return 2;
  }

  /** Writes column j as the panel's pivots leave it, from the diagonal down. */
  private updateColumn(out: Vec, j: i32): void {
    const stride = this.stride;
    const width = this.done - this.applied;
    const column = this.values.from(j * stride);
    const L = this.values.from(this.applied * stride);
    const row = this.panel.from(j);
    for (let i = j & ~1; i < stride; i += 4) {
      let upper = column.pair(i);
      let lower = column.pair(i + 2);
      for (
        let left = width, l = L.from(i), w = row;
        left > 0;
        left--, l = l.from(stride), w = w.from(stride)
      ) {
        const factor = w.splat(0);
        upper = msub(upper, l.pair(0), factor);
        lower = msub(lower, l.pair(2), factor);
      }
      out.setPair(i, upper);
      out.setPair(i + 2, lower);
    }
  }

  /** Subtracts L (L D)ᵀ over the panel's pivots from all later columns. */
  private applyPanel(): void {
    const stride = this.stride;
    const L = this.values.from(this.applied * stride);
    for (let j = this.done; j < this.size; j += 4) {
      const i = j & ~1;
      const C = this.values.from(j * stride + i);
      subtractProduct(C, L.from(i), this.panel.from(j), stride - i, this.done - this.applied, stride);
    }
    this.applied = this.done;
  }

  /** Exchanges rows and columns i ≤ j, in the panel and the column on trial too. */
  private swap(i: i32, j: i32): void {
    if (i == j) return;
    const stride = this.stride;
    const F = this.values;
    const diagonal = F.from(i * stride + i);
    exchange(F.from(i), stride, F.from(j), stride, i);
    exchange(diagonal, 0, F.from(j * stride + j), 0, 1);
    exchange(diagonal.from(1), 1, F.from((i + 1) * stride + j), stride, j - i - 1);
    exchange(F.from(i * stride + j + 1), 1, F.from(j * stride + j + 1), 1, this.size - j - 1);
    // The panel follows `terms` as further columns.
    exchange(this.terms.from(i), stride, this.terms.from(j), stride, this.done - this.applied + 2);
    const row = this.rows[i];
    this.rows[i] = this.rows[j];
    this.rows[j] = row;
  }
}

/** sum - a b */
export function msub(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

function exchange(x: Vec, xStep: i32, y: Vec, yStep: i32, count: i32): void {
  for (; count > 0; count--, x = x.from(xStep), y = y.from(yStep)) {
    const value = x[0];
    x[0] = y[0];
    y[0] = value;
  }
}

/** max |x_i| from `first` to an even `end`. */
function largestOf(x: Vec, first: i32, end: i32): f64 {
  let top = f64x2.splat(first & 1 ? abs(x[first]) : 0);
  for (let i = (first + 1) & ~1; i < end; i += 2) top = f64x2.pmax(top, f64x2.abs(x.pair(i)));
  return f64x2.extract_lane(f64x2.pmax(top, v128.shuffle<f64>(top, top, 1, 0)), 0);
}

/** C -= L Wᵀ for four columns of C, in tiles of four rows. L and W have `width` columns. */
function subtractProduct(C: Vec, L: Vec, W: Vec, height: i32, width: i32, stride: i32): void {
  for (; height > 0; height -= 4, C = C.from(4), L = L.from(4)) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let t0 = s0;
    let t1 = s0;
    let t2 = s0;
    let t3 = s0;
    for (let left = width, l = L, w = W; left > 0; left--, l = l.from(stride), w = w.from(stride)) {
      const upper = l.pair(0);
      const lower = l.pair(2);
      let factor = w.splat(0);
      s0 = madd(s0, upper, factor);
      t0 = madd(t0, lower, factor);
      factor = w.splat(1);
      s1 = madd(s1, upper, factor);
      t1 = madd(t1, lower, factor);
      factor = w.splat(2);
      s2 = madd(s2, upper, factor);
      t2 = madd(t2, lower, factor);
      factor = w.splat(3);
      s3 = madd(s3, upper, factor);
      t3 = madd(t3, lower, factor);
    }
    inline.always(subtractFour(C, s0, t0));
    inline.always(subtractFour(C.from(stride), s1, t1));
    inline.always(subtractFour(C.from(2 * stride), s2, t2));
    inline.always(subtractFour(C.from(3 * stride), s3, t3));
  }
}

function subtractFour(out: Vec, upper: v128, lower: v128): void {
  out.setPair(0, f64x2.sub(out.pair(0), upper));
  out.setPair(2, f64x2.sub(out.pair(2), lower));
}
