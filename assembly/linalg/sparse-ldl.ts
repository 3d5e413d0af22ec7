import { Ints, ints, Vec, zeros } from "../memory";
import { minimumDegree } from "./ordering";
import { accumulate, copy } from "./vector";

/**
 * P A Pᵀ = L D Lᵀ for a sparse symmetric A, with a fixed order and no pivoting.
 * A is its `diagonal` and one value in `entries` for each pair (rows[e], columns[e]).
 */
@final
export class SparseLdl {
  readonly diagonal: Vec;
  readonly entries: Vec;
  /** False if the factor would be too large; nothing else may then be called. */
  fits: bool = false;
  /** Multiplications in one factorisation. */
  work: f64 = 0;

  private readonly order: Ints;
  // A's upper triangle by columns, in the new order: each entry's row, and its place in `entries`.
  private readonly upperStarts: Ints;
  private readonly upperRows: Ints;
  private readonly upperEntries: Ints;
  private readonly parent: Ints;
  private readonly starts: Ints;
  private readonly used: Ints;
  private readonly visited: Ints;
  private readonly path: Ints;
  private factorRows: Ints = ints(0);
  private factor: Vec = zeros(0);
  private readonly pivots: Vec;
  private readonly scratch: Vec;
  private readonly wanted: Vec;
  private readonly residual: Vec;

  constructor(
    readonly n: i32,
    readonly count: i32,
    readonly rows: Ints,
    readonly columns: Ints,
  ) {
    this.diagonal = zeros(n);
    this.entries = zeros(count);
    this.order = ints(n);
    this.upperStarts = ints(n + 2);
    this.upperRows = ints(count);
    this.upperEntries = ints(count);
    this.parent = ints(n, -1);
    this.starts = ints(n + 1);
    this.used = ints(n);
    this.visited = ints(n, -1);
    this.path = ints(n);
    this.pivots = zeros(n);
    this.scratch = zeros(n);
    this.wanted = zeros(n);
    this.residual = zeros(n);
  }

  /** Chooses the order and sizes the factor; `after` and `trailing` are `minimumDegree`'s. */
  analyse(after: Ints, trailing: i32, maxFill: i32): void {
    const n = this.n;
    const starts = ints(n + 2);
    const adjacent = ints(2 * this.count);
    for (let e = 0; e < this.count; e++) {
      starts[this.rows[e] + 2] += 1;
      starts[this.columns[e] + 2] += 1;
    }
    for (let i = 0; i < n; i++) starts[i + 2] += starts[i + 1];
    for (let e = 0; e < this.count; e++) {
      adjacent[take(starts, this.rows[e] + 1)] = this.columns[e];
      adjacent[take(starts, this.columns[e] + 1)] = this.rows[e];
    }
    if (!minimumDegree(this.order, n, starts, adjacent, after, trailing, maxFill)) return;
    this.permute();
    this.fits = this.countFill(maxFill);
  }

  private permute(): void {
    const place = this.path;
    const starts = this.upperStarts;
    for (let k = 0; k < this.n; k++) place[this.order[k]] = k;
    for (let e = 0; e < this.count; e++) starts[max(place[this.rows[e]], place[this.columns[e]]) + 2] += 1;
    for (let k = 0; k < this.n; k++) starts[k + 2] += starts[k + 1];
    for (let e = 0; e < this.count; e++) {
      const i = place[this.rows[e]];
      const j = place[this.columns[e]];
      const p = take(starts, max(i, j) + 1);
      this.upperRows[p] = min(i, j);
      this.upperEntries[p] = e;
    }
  }

  /** Builds the elimination tree, and counts the entries of each column of L. */
  private countFill(maxFill: i32): bool {
    let fill = 0;
    for (let k = 0; k < this.n; k++) {
      this.visited[k] = k;
      for (let p = this.upperStarts[k]; p < this.upperStarts[k + 1]; p++) {
        for (let i = this.upperRows[p]; this.visited[i] != k; i = this.parent[i]) {
          if (this.parent[i] < 0) this.parent[i] = k;
          this.visited[i] = k;
          this.used[i] += 1;
          fill++;
        }
      }
      if (fill > maxFill) return false;
    }
    for (let k = 0; k < this.n; k++) this.starts[k + 1] = this.starts[k] + this.used[k];
    for (let k = 0; k < this.n; k++) this.work += f64(this.used[k]) ** 2 / 2;
    this.factorRows = ints(fill);
    this.factor = zeros(fill);
    return true;
  }

  /** Factors A a row at a time. Returns the number of negative pivots, or -1 at a zero one. */
  factorise(): i32 {
    const n = this.n;
    const work = this.scratch;
    const path = this.path;
    const visited = this.visited;
    const factor = this.factor;
    const factorRows = this.factorRows;
    let negative = 0;
    for (let k = 0; k < n; k++) {
      // Row k of L is non-zero on the tree paths from the entries of A's column k.
      let top = n;
      visited[k] = k;
      work[k] = 0;
      this.used[k] = 0;
      for (let p = this.upperStarts[k]; p < this.upperStarts[k + 1]; p++) {
        let i = this.upperRows[p];
        work[i] += this.entries[this.upperEntries[p]];
        let length = 0;
        for (; visited[i] != k; i = this.parent[i]) {
          path[length++] = i;
          visited[i] = k;
        }
        while (length > 0) path[--top] = path[--length];
      }
      let pivot = this.diagonal[this.order[k]];
      for (; top < n; top++) {
        const i = path[top];
        const value = work[i];
        work[i] = 0;
        const end = this.starts[i] + take(this.used, i);
        for (let p = this.starts[i]; p < end; p++) work[factorRows[p]] -= factor[p] * value;
        factorRows[end] = k;
        factor[end] = value / this.pivots[i];
        pivot -= factor[end] * value;
      }
      if (pivot == 0 || !isFinite(pivot)) return -1;
      this.pivots[k] = pivot;
      if (pivot < 0) negative++;
    }
    return negative;
  }

  /** v ← A⁻¹ v, with iterative refinement to make up for the fixed pivots. */
  solve(v: Vec, refinements: i32): void {
    const residual = this.residual;
    copy(this.wanted, v, this.n);
    this.substitute(v);
    for (let round = 0; round < refinements; round++) {
      for (let i = 0; i < this.n; i++) residual[i] = this.wanted[i] - this.diagonal[i] * v[i];
      for (let e = 0; e < this.count; e++) {
        residual[this.rows[e]] -= this.entries[e] * v[this.columns[e]];
        residual[this.columns[e]] -= this.entries[e] * v[this.rows[e]];
      }
      this.substitute(residual);
      accumulate(v, 1, residual, this.n);
    }
  }

  private substitute(v: Vec): void {
    const work = this.scratch;
    const starts = this.starts;
    const factor = this.factor;
    const rows = this.factorRows;
    for (let k = 0; k < this.n; k++) work[k] = v[this.order[k]];
    for (let k = 0; k < this.n; k++) {
      const value = work[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) work[rows[p]] -= factor[p] * value;
    }
    for (let k = this.n - 1; k >= 0; k--) {
      let value = work[k] / this.pivots[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) value -= factor[p] * work[rows[p]];
      work[k] = value;
      v[this.order[k]] = value;
    }
  }
}

/** counters[i]++ */
function take(counters: Ints, i: i32): i32 {
  const value = counters[i];
  counters[i] = value + 1;
  return value;
}
