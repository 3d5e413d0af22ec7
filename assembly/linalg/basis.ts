import { allocate, Ints, ints, Vec, zeros } from "../memory";
import { solveLower, solveUpper } from "./cholesky";
import { addDots, addRows } from "./dense";
import { accumulate, copy, dot, fill, madd, scale } from "./vector";

/** Vectors m_k = Σ_{i ≤ k} R_ki q_i with orthonormal q_i, kept up to date as they come and go. */
@final
export class Basis {
  size: i32 = 0;
  /** The caller's number for each vector. */
  readonly labels: Ints;
  readonly Q: Vec;
  private readonly R: Vec;
  private readonly part: Vec;

  constructor(
    private readonly n: i32,
    readonly capacity: i32,
  ) {
    this.labels = ints(capacity);
    // Rows that are never used then take no physical memory.
    this.Q = changetype<Vec>(allocate(8 * f64(capacity) * f64(n)));
    this.R = zeros(capacity, capacity);
    this.part = zeros(capacity);
  }

  /** Splits v into Qᵀ `inside` and the rest, which stays in v. Returns the rest's squared norm. */
  split(v: Vec, inside: Vec): f64 {
    fill(inside, 0, this.size);
    let squares = dot(v, v, this.n);
    // Gram-Schmidt loses orthogonality when most of v cancels; a second round restores it.
    for (let round = 0; round < 2 && this.size > 0; round++) {
      const before = squares;
      fill(this.part, 0, this.size);
      addDots(this.part, this.Q, this.size, this.n, v, this.n);
      accumulate(inside, 1, this.part, this.size);
      scale(this.part, -1, this.part, this.size);
      addRows(v, this.Q, this.size, this.n, this.part, this.n);
      squares = dot(v, v, this.n);
      if (squares > 0.01 * before) break;
    }
    return this.size == this.n ? 0 : squares;
  }

  /** Adds the vector that `split` just took apart. */
  add(label: i32, rest: Vec, inside: Vec, squares: f64): void {
    const k = this.size++;
    const row = this.R.from(k * this.capacity);
    copy(row, inside, k);
    row[k] = sqrt(squares);
    scale(this.Q.from(k * this.n), 1 / row[k], rest, this.n);
    this.labels[k] = label;
  }

  remove(position: i32): void {
    const stride = this.capacity;
    this.size--;
    for (let k = position; k < this.size; k++) {
      this.labels[k] = this.labels[k + 1];
      copy(this.R.from(k * stride), this.R.from((k + 1) * stride), k + 2);
    }
    // Givens rotations clear the entries that now stand above the diagonal.
    for (let k = position; k < this.size; k++) {
      const pivot = this.R.from(k * stride + k);
      const length = Math.hypot(pivot[0], pivot[1]);
      const c = pivot[0] / length;
      const s = pivot[1] / length;
      for (let row = pivot, i = k; i < this.size; i++, row = row.from(stride))
        rotate(row, row.from(1), c, s, 1);
      rotate(this.Q.from(k * this.n), this.Q.from((k + 1) * this.n), c, s, this.n);
    }
  }

  /** Turns the coordinates of a vector in Q into its coefficients on the m_k. */
  toCoefficients(v: Vec): void {
    solveUpper(this.R, this.size, this.capacity, v);
  }

  /** Turns a vector's products with the m_k into its coordinates in Q. */
  fromProducts(v: Vec): void {
    solveLower(this.R, this.size, this.capacity, v);
  }

  /** out += Qᵀ coordinates */
  addCombination(out: Vec, coordinates: Vec): void {
    addRows(out, this.Q, this.size, this.n, coordinates, this.n);
  }
}

function rotate(u: Vec, v: Vec, c: f64, s: f64, n: i32): void {
  const cs = f64x2.splat(c);
  const ss = f64x2.splat(s);
  for (let j = 0; j + 1 < n; j += 2) {
    const a = u.pair(j);
    u.setPair(j, madd(f64x2.mul(cs, a), ss, v.pair(j)));
    v.setPair(j, f64x2.sub(f64x2.mul(cs, v.pair(j)), f64x2.mul(ss, a)));
  }
  if (n & 1) {
    const a = u[n - 1];
    u[n - 1] = c * a + s * v[n - 1];
    v[n - 1] = c * v[n - 1] - s * a;
  }
}
