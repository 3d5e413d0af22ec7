import { ints, Vec, zeros } from "../../memory";
import { SparseLdl } from "../../linalg/sparse-ldl";
import { clamp, copy, fill, larger, multiply, smaller } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { LimitedMemory } from "../hessian/limited-memory";
import { FILL_FLOOR, FILL_RATIO, MAX_FILL, STIFFEST } from "../parameters";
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
  /** The factor on each row and column. */
  private readonly unit: Vec;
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
    let count = extra > 0 ? pairs.borderSize : H.count;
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
    pairs.listBorder(rows.from(e), columns.from(e), first);
    this.ldl = new SparseLdl(first + extra, count, rows, columns);
    this.weight = zeros(hinges.count);
    this.solution = zeros(first + extra);
    this.unit = zeros(first + extra);
    // The order pairs each node that has no diagonal with a neighbour, which only equalities are sure to need.
    this.loadEntries();
    this.equilibrate(1);
    fill(this.ldl.diagonal, Infinity, first + extra);
    for (let s = 0; s < hinges.general; s++)
      if (problem.lower[hinges.index[s]] == problem.upper[hinges.index[s]]) this.ldl.diagonal[n + s] = 0;
    this.ldl.analyse(min(FILL_RATIO * f64(count) + FILL_FLOOR, MAX_FILL) as i32);
  }

  /** H's largest entry in the variables' scales. */
  load(): f64 {
    if (this.pairs.capacity > 0) return this.pairs.theta;
    const problem = this.iterate.problem;
    const H = problem.query.hessian;
    const xScale = this.iterate.xScale;
    let size: f64 = 0;
    for (let e = 0; e < H.count; e++)
      size = max(size, abs(H.entries[e]) * xScale[H.rows[e]] * xScale[H.columns[e]]);
    for (let j = 0; j < problem.n; j++) size = max(size, abs(H.diagonal[j]) * xScale[j] ** 2);
    return size;
  }

  /** Copies in H's and A's entries off the diagonal. */
  private loadEntries(): void {
    const pattern = this.iterate.problem.pattern;
    const H = this.iterate.problem.query.hessian;
    const entries = this.ldl.entries;
    let e = this.pairs.capacity == 0 ? H.count : 0;
    copy(entries, H.entries, e);
    for (let s = 0; s < this.hinges.general; s++) {
      const i = this.hinges.index[s];
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
        entries[e++] = this.iterate.point.jacobian[p];
    }
  }

  /** Scales H, of this size, and A's rows to about 1, so that the choice of pivots does not depend on the units. */
  private equilibrate(size: f64): void {
    const n = this.iterate.problem.n;
    const ldl = this.ldl;
    const unit = this.unit;
    const root = sqrt(size);
    fill(unit, 1 / root, ldl.n);
    multiply(unit, unit, this.iterate.xScale, n);
    for (let s = 0; s < this.hinges.general; s++)
      unit[n + s] = this.hinges.norm[s] > 0 ? root / this.hinges.norm[s] : root;
    for (let i = 0; i < ldl.n; i++) ldl.diagonal[i] *= unit[i] * unit[i];
    for (let e = 0; e < ldl.count; e++) ldl.entries[e] *= unit[ldl.rows[e]] * unit[ldl.columns[e]];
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
    this.loadEntries();
    if (!isExact)
      this.pairs.writeBorder(
        this.ldl.entries.from(this.memoryEntries),
        diagonal.from(problem.n + hinges.general),
        theta,
      );
    this.equilibrate(stiffest / STIFFEST);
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
    multiply(v, v, this.unit, this.ldl.n);
    this.ldl.solve(v, refinements);
    multiply(v, v, this.unit, this.ldl.n);
    for (let j = 0; j < n; j++) r[j] = v[j];
    for (let s = 0; s < hinges.count; s++) {
      t[s] = s < hinges.general ? v[n + s] : this.weight[s] * (v[hinges.index[s]] - t[s]);
    }
  }
}
