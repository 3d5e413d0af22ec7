// The partial factorisation of a dense front, with threshold pivoting on 1 × 1 and 2 × 2 blocks (Duff and Reid, 1983).
// Only the lower triangle counts: tiles spill into the upper one.
import { Ints, Vec } from "../../memory";
import { larger, madd } from "../vector";
import { GOOD_PIVOT, INDIRECT_NOISE, PANEL, ROUNDINGS } from "./parameters";
import { pack, subtractColumns, subtractProduct } from "./tiles";

/** The distance between a front's columns. An odd size gets a row of zeros. */
export function strideOf(size: i32): i32 {
  return (size + 1) & ~1;
}

/** Tiles spill into this many columns after a front's own. */
const SPILL = 4;

/** The values that a front takes: its columns, the spill, `terms`, the panel, and packed copies of it and of L's. */
export function roomOf(size: i32): f64 {
  return f64(size + 4) * f64(size + SPILL + 2 + 3 * (min(size, PANEL) + 1));
}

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
  /** The share of `terms` that may be rounding error. */
  private noise: f64 = 0;
  /** The columns of L D for the pivots from `applied` to `done`, whose updates are yet to be made. */
  private panel: Vec = changetype<Vec>(0);
  private applied: i32 = 0;
  private done: i32 = 0;

  /** Starts a front of zeros, by columns in `values`. */
  open(rows: Ints, values: Vec, size: i32): void {
    const stride = strideOf(size);
    const terms = values.from((stride + SPILL) * stride);
    this.rows = rows;
    this.values = values;
    this.size = size;
    this.stride = stride;
    this.noise = f64.EPSILON * (ROUNDINGS + size);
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
    const noise = this.noise * this.terms[k];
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
    const noiseA = this.noise * this.terms[k];
    const noiseC = this.noise * this.terms[k + 1];
    if (!(determinant > noiseA * (c + noiseC) + noiseC * a + this.noise * b * b)) return 0;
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
    const i = j & ~1;
    const column = this.values.from(j * stride + i);
    const L = this.values.from(this.applied * stride + i);
    subtractColumns(out.from(i), column, L, this.panel.from(j), stride - i, this.done - this.applied, stride);
  }

  /** Subtracts L (L D)ᵀ over the panel's pivots from all later columns. */
  private applyPanel(): void {
    const stride = this.stride;
    const width = this.done - this.applied;
    let j = this.done;
    let i = j & ~1;
    let L = this.panel.from(width * stride);
    let W = pack(L, this.values.from(this.applied * stride + i), stride - i, width, stride);
    pack(W, this.panel.from(j), this.size - j, width, stride);
    for (; j < this.size; i += 4, j += 4, L = L.from(4 * width), W = W.from(4 * width))
      subtractProduct(this.values.from(j * stride + i), L, W, stride - i, width, stride);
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
