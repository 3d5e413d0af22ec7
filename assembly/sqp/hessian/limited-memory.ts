import { ints, Ints, Vec, zeros } from "../../memory";
import { addDots } from "../../linalg/dense";
import { copy, dot, fill } from "../../linalg/vector";
import { FIRST_POWELL, POWELL } from "../parameters";
import { damp } from "./bfgs";

/**
 * Limited-memory BFGS in compact form: H = θD - Wᵀ K⁻¹ W, with D = 1 / unit². Slot a of W holds
 * γ_a in row 2a and D s_a in row 2a + 1.
 */
@final
export class LimitedMemory {
  count: i32 = 0;
  theta: f64 = 1;
  readonly W: Vec;
  /** W s_a for each slot a, as it was when a came in. */
  private readonly products: Vec;
  private readonly born: Ints;
  private clock: i32 = 0;

  constructor(
    private readonly n: i32,
    readonly capacity: i32,
    private readonly xScale: Vec,
  ) {
    this.W = zeros(2 * capacity, n);
    this.products = zeros(capacity, 2 * capacity);
    this.born = ints(capacity);
  }

  forget(theta: f64): void {
    this.count = this.clock = 0;
    this.theta = theta;
  }

  /** Adds a pair, damped towards Hs, where `Hs` is H times s. */
  add(s: Vec, gamma: Vec, Hs: Vec): void {
    const n = this.n;
    const sHs = dot(s, Hs, n);
    let curvature = dot(s, gamma, n);
    if (!(sHs > 0)) return;
    if (curvature < (this.count > 0 ? POWELL : FIRST_POWELL) * sHs)
      curvature = damp(gamma, Hs, sHs, curvature, n);
    const slot = this.clock % this.capacity;
    this.born[slot] = this.clock++;
    this.count = min(this.clock, this.capacity);
    copy(this.W.from(2 * slot * n), gamma, n);
    const Ds = this.W.from((2 * slot + 1) * n);
    // Variables that did not move say nothing about the curvature among those that do.
    let squares: f64 = 0;
    for (let j = 0; j < n; j++) {
      const square = this.xScale[j] * this.xScale[j];
      Ds[j] = s[j] / square;
      squares += gamma[j] * gamma[j] * square * f64(s[j] != 0);
    }
    const row = this.products.from(2 * slot * this.capacity);
    fill(row, 0, 2 * this.count);
    addDots(row, this.W, 2 * this.count, n, s, n);
    this.theta = sqrt((squares / curvature) * (curvature / row[2 * slot + 1]));
  }

  /** In a sparse system H is θD with the border [W; K], which has this many entries off the diagonal. */
  get borderSize(): i32 {
    return this.capacity * (2 * this.n + 2 * this.capacity - 1);
  }

  /** Their places, if the border's rows start at `first`. */
  listBorder(rows: Ints, columns: Ints, first: i32): void {
    for (let i = 0, e = 0; i < 2 * this.capacity; i++) {
      for (let j = 0; j < this.n + i; j++, e++) {
        rows[e] = first + i;
        columns[e] = j < this.n ? j : first + j - this.n;
      }
    }
  }

  writeBorder(entries: Vec, diagonal: Vec, theta: f64): void {
    const n = this.n;
    for (let i = 0, e = 0; i < 2 * this.capacity; i++) {
      const row = this.rowOf(i);
      for (let j = 0; j < n; j++) entries[e++] = row < 0 ? 0 : this.W[row * n + j];
      for (let j = 0; j < i; j++)
        entries[e++] = row < 0 || this.rowOf(j) < 0 ? 0 : this.middle(row, this.rowOf(j), theta);
      diagonal[i] = row < 0 ? 1 : this.middle(row, row, theta);
    }
  }

  /** The row of W behind the border's row i, or -1 for an empty slot. The γ rows come first. */
  private rowOf(i: i32): i32 {
    const slot = i % this.capacity;
    return slot < this.count ? 2 * slot + i / this.capacity : -1;
  }

  /** Entry (i, j) of K = [-diag(s·γ), Lᵀ / θ; L / θ, SᵀDS / θ], with L_ab = s_a·γ_b for a after b. */
  middle(i: i32, j: i32, theta: f64): f64 {
    const isLater = this.born[i >> 1] >= this.born[j >> 1];
    const later = isLater ? i : j;
    const earlier = isLater ? j : i;
    const product = this.products[(later & ~1) * this.capacity + earlier];
    if (i >> 1 == j >> 1) return i != j ? 0 : i & 1 ? product / theta : -product;
    return later & 1 ? product / theta : 0;
  }
}
