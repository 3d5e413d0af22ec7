import { ints, Ints, Vec, zeros } from "../../memory";
import { cholesky, solveLower, solveUpper } from "../../linalg/cholesky";
import { accumulate, clamp, copy, fill } from "../../linalg/vector";

/** max r·δ - δᵀSδ / 2 over low ≤ δ ≤ high, for a small positive definite S and low ≤ 0 ≤ high. */
@final
export class BoxQp {
  readonly S: Vec;
  readonly r: Vec;
  readonly low: Vec;
  readonly high: Vec;
  readonly delta: Vec;
  private readonly gradient: Vec;
  private readonly L: Vec;
  private readonly move: Vec;
  private readonly free: Ints;

  constructor(private readonly m: i32) {
    this.S = zeros(m, m);
    this.L = zeros(m, m);
    this.r = zeros(m);
    this.low = zeros(m);
    this.high = zeros(m);
    this.delta = zeros(m);
    this.gradient = zeros(m);
    this.move = zeros(m);
    this.free = ints(m);
  }

  /** A primal active-set method. */
  solve(): void {
    const m = this.m;
    const delta = this.delta;
    fill(delta, 0, m);
    copy(this.gradient, this.r, m);
    let count = 0;
    for (let i = 0; i < m; i++) if (this.low[i] < 0 && this.high[i] > 0) this.free[count++] = i;
    for (let round = 0; round < 10 + 6 * m; round++) {
      if (!this.newtonStep(count)) return;
      let t: f64 = 1;
      let blocking = -1;
      for (let k = 0; k < count; k++) {
        const i = this.free[k];
        const room = ((this.move[k] > 0 ? this.high[i] : this.low[i]) - delta[i]) / this.move[k];
        if (this.move[k] != 0 && room < t) {
          t = room;
          blocking = k;
        }
      }
      for (let k = 0; k < count; k++) {
        const i = this.free[k];
        delta[i] = clamp(delta[i] + this.move[k] * (k == blocking ? Infinity : t), this.low[i], this.high[i]);
        accumulate(this.gradient, -t * this.move[k], this.S.from(i * m), m);
      }
      if (blocking >= 0) this.free[blocking] = this.free[--count];
      else {
        for (let k = 0; k < count; k++) this.gradient[this.free[k]] = 0;
        const entering = this.mostPromising();
        if (entering < 0) return;
        this.free[count++] = entering;
      }
    }
  }

  private newtonStep(count: i32): bool {
    for (let k = 0; k < count; k++) {
      for (let l = 0; l <= k; l++) this.L[k * count + l] = this.S[this.free[k] * this.m + this.free[l]];
    }
    if (!cholesky(this.L, count, this.move, 0)) return false;
    for (let k = 0; k < count; k++) this.move[k] = this.gradient[this.free[k]];
    solveLower(this.L, count, count, this.move);
    solveUpper(this.L, count, count, this.move);
    return true;
  }

  private mostPromising(): i32 {
    let best = -1;
    let most: f64 = 0;
    for (let i = 0; i < this.m; i++) {
      const g = this.gradient[i];
      if (this.delta[i] == (g > 0 ? this.high[i] : this.low[i]) || abs(g) <= 1e-13 * abs(this.r[i])) continue;
      const gain = (g * g) / this.S[i * this.m + i];
      if (gain > most) {
        most = gain;
        best = i;
      }
    }
    return best;
  }
}
