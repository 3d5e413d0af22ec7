import { ints, Vec, zeros } from "../../memory";
import { SparseLdl } from "../../linalg/sparse-ldl";
import { clamp, fill, larger, smaller } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { LimitedMemory } from "../hessian/limited-memory";
import { FILL_FLOOR, FILL_RATIO, MAX_FILL } from "../parameters";
import { Hinges } from "./hinges";

/**
 * (H + Σ W_s a_s a_sᵀ) d = r + Σ W_s t_s a_s, solved in the sparse form
 *   [ H    Aᵀ    Wᵀ ]
 *   [ A  -1/W_s     ]    where bounds fold into H's diagonal, and the last block is limited memory's.
 *   [ W          K  ]
 */
@final
export class KktSystem {
  readonly ldl: SparseLdl;
  /** W_s, by hinge. */
  readonly weight: Vec;
  private readonly solution: Vec;
  /** Where the limited-memory entries start. */
  private readonly memoryEntries: i32;

  constructor(
    private readonly iterate: Iterate,
    private readonly hinges: Hinges,
    private readonly pairs: LimitedMemory,
  ) {
    const problem = iterate.problem;
    const pattern = problem.pattern;
    const H = problem.query.hessian;
    const n = problem.n;
    const first = n + hinges.general;
    const extra = 2 * pairs.capacity;
    let count = extra > 0 ? extra * n + (extra * (extra - 1)) / 2 : H.count;
    for (let s = 0; s < hinges.general; s++) count += pattern.count(hinges.index[s]);

    const rows = ints(count);
    const columns = ints(count);
    let e = 0;
    for (; e < H.count && extra == 0; e++) {
      rows[e] = H.rows[e];
      columns[e] = H.columns[e];
    }
    for (let s = 0; s < hinges.general; s++) {
      for (let p = pattern.starts[hinges.index[s]]; p < pattern.starts[hinges.index[s] + 1]; p++, e++) {
        rows[e] = n + s;
        columns[e] = pattern.columns[p];
      }
    }
    this.memoryEntries = e;
    for (let i = 0; i < extra; i++) {
      for (let j = 0; j < n + i; j++, e++) {
        rows[e] = first + i;
        columns[e] = j < n ? j : first + j - n;
      }
    }
    this.ldl = new SparseLdl(first + extra, count, rows, columns);
    this.weight = zeros(hinges.count);
    this.solution = zeros(first + extra);
    // The order pairs each constraint, whose diagonal is left at 0, with a variable.
    this.load();
    fill(this.ldl.diagonal, Infinity, n);
    this.ldl.analyse(min(FILL_RATIO * f64(count) + FILL_FLOOR, MAX_FILL) as i32);
  }

  /** Copies in the entries off the diagonal, and returns H's largest in the variables' scales. */
  load(): f64 {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    const H = problem.query.hessian;
    const xScale = this.iterate.xScale;
    const entries = this.ldl.entries;
    const isExact = this.pairs.capacity == 0;
    let size = isExact ? 0 : this.pairs.theta;
    let e = 0;
    for (; e < H.count && isExact; e++) {
      entries[e] = H.entries[e];
      size = max(size, abs(entries[e]) * xScale[H.rows[e]] * xScale[H.columns[e]]);
    }
    for (let j = 0; j < problem.n && isExact; j++) size = max(size, abs(H.diagonal[j]) * xScale[j] ** 2);
    for (let s = 0; s < this.hinges.general; s++) {
      const i = this.hinges.index[s];
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
        entries[e++] = this.iterate.point.jacobian[p];
    }
    return size;
  }

  /** The row of the pairs' W behind extra node i, or -1 for an empty slot. The γ rows come first. */
  private rowOf(i: i32): i32 {
    const slot = i % this.pairs.capacity;
    return slot < this.pairs.count ? 2 * slot + i / this.pairs.capacity : -1;
  }

  private loadPairs(theta: f64): void {
    const n = this.iterate.problem.n;
    const pairs = this.pairs;
    const entries = this.ldl.entries;
    for (let i = 0, e = this.memoryEntries; i < 2 * pairs.capacity; i++) {
      const row = this.rowOf(i);
      for (let j = 0; j < n; j++) entries[e++] = row < 0 ? 0 : pairs.W[row * n + j];
      for (let j = 0; j < i; j++)
        entries[e++] = row < 0 || this.rowOf(j) < 0 ? 0 : pairs.middle(row, this.rowOf(j), theta);
      this.ldl.diagonal[n + this.hinges.general + i] = row < 0 ? 1 : pairs.middle(row, row, theta);
    }
  }

  /** Factors with the current weights. False unless H + μ / unit² + Σ W a aᵀ is positive definite. */
  factorise(mu: f64, stiffest: f64): bool {
    const problem = this.iterate.problem;
    const hinges = this.hinges;
    const diagonal = this.ldl.diagonal;
    const isExact = this.pairs.capacity == 0;
    const theta = isExact ? mu : mu + this.pairs.theta;
    for (let j = 0; j < problem.n; j++) {
      diagonal[j] = theta / this.iterate.xScale[j] ** 2 + (isExact ? problem.query.hessian.diagonal[j] : 0);
    }
    for (let s = 0; s < hinges.count; s++) {
      const most = stiffest / larger(hinges.norm[s] ** 2, 1e-100);
      if (s < hinges.general)
        diagonal[problem.n + s] = -1 / (this.weight[s] = clamp(this.weight[s], 1e-60 * most, most));
      else diagonal[hinges.index[s]] += this.weight[s] = smaller(this.weight[s], most);
    }
    if (!isExact) this.loadPairs(theta);
    const negative = hinges.general + this.pairs.count;
    return this.ldl.factorise(negative) == negative;
  }

  /** Overwrites r with d, and t with the hinges' forces W (a·d - t). */
  solve(r: Vec, t: Vec, refinements: i32): void {
    const n = this.iterate.problem.n;
    const hinges = this.hinges;
    const v = this.solution;
    fill(v, 0, this.ldl.n);
    for (let j = 0; j < n; j++) v[j] = r[j];
    for (let s = 0; s < hinges.count; s++) {
      if (s < hinges.general) v[n + s] = t[s];
      else v[hinges.index[s]] += this.weight[s] * t[s];
    }
    this.ldl.solve(v, refinements);
    for (let j = 0; j < n; j++) r[j] = v[j];
    for (let s = 0; s < hinges.count; s++) {
      t[s] = s < hinges.general ? v[n + s] : this.weight[s] * (v[hinges.index[s]] - t[s]);
    }
  }
}
