import { ints, Ints, Vec, zeros } from "../memory";
import { SparseLdl } from "../linalg/sparse-ldl";
import { allFinite, copy, fill, larger, multiply, scale } from "../linalg/vector";
import { LimitedMemory } from "../sqp/hessian/limited-memory";
import { Barrier } from "./barrier";
import { Condensed } from "./condensed";
import {
  DUAL_SHIFT,
  FIRST_SHIFT,
  FIRST_SHIFT_GROWTH,
  LEAST_SHIFT,
  MOST_FILL,
  MOST_SHIFT,
  REFINEMENTS,
  RETRY_EVERY,
  SHIFT_FALL,
  SHIFT_GROWTH,
  STEADY,
  TMP_C,
  TMP_W,
} from "./parameters";
import { StandardForm } from "./standard-form";

/**
 * Newton's equations for the barrier problem, with the slacks eliminated, in the scales:
 *   [ H + Σ + δ_w   Jᵀ ] [dx]     [ ∇φ + Jᵀy           ]
 *   [ J            -D  ] [dy] = - [ residual + ∇_s / Σ_s ]     D = 1 / (Σ_s + δ_w) + δ + δ_c.
 * With limited memory, H is θI and a border of the pairs.
 */
@final
export class NewtonSystem {
  readonly ldl!: SparseLdl;
  private readonly form: StandardForm;
  private readonly condensed: Condensed;
  /** By function: its row of the matrix, or -1 if it is condensed. */
  private readonly nodeOf: Ints;
  private rows: i32 = 0;
  /** Each variable's scale over √σ, or 0 if it is fixed; and by function, √σ over its scale. */
  private readonly unit: Vec;
  private readonly rowUnit: Vec;
  /** By function: 1 / (Σ_s + δ_w), and 1 / D. */
  private readonly yielding: Vec;
  private readonly weight: Vec;
  private readonly curvature: Vec;
  private readonly v: Vec;
  private isAnalysed: bool = false;
  /** δ_w of the last factorisation, and the last that was not 0. */
  shift: f64 = 0;
  private lastShift: f64 = 0;
  private shiftedSteps: i32 = 0;

  constructor(
    private readonly barrier: Barrier,
    private readonly pairs: LimitedMemory,
  ) {
    const form = barrier.form;
    this.form = form;
    this.condensed = new Condensed(form);
    this.nodeOf = ints(form.m + 1, -1);
    this.unit = zeros(form.columns);
    this.curvature = zeros(form.columns);
    this.rowUnit = zeros(form.m + 1);
    this.yielding = zeros(form.m + 1);
    this.weight = zeros(form.m + 1);
    this.v = zeros(form.size + 2 * pairs.capacity);
    for (let i = 1; i <= form.m; i++)
      if (!this.condensed.isOut[i]) this.nodeOf[i] = form.columns + this.rows++;
    this.ldl = this.layOut();
  }

  /** The entries are the condensed ones, J's, and then H's. */
  private layOut(): SparseLdl {
    const pattern = this.form.pattern;
    const H = this.form.problem.query.hessian;
    const n = this.form.problem.n;
    const first = this.form.columns + this.rows;
    const border = 2 * this.pairs.capacity;
    let count = border > 0 ? this.pairs.borderSize : H.count + (H.isDense ? (n * (n - 1)) / 2 : 0);
    count += this.condensed.count;
    for (let i = 1; i < pattern.rows; i++) if (this.nodeOf[i] >= 0) count += pattern.count(i);
    const rows = ints(count);
    const columns = ints(count);
    this.condensed.list(rows, columns);
    let e = this.condensed.count;
    for (let i = 1; i < pattern.rows; i++) {
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1] && this.nodeOf[i] >= 0; p++, e++) {
        rows[e] = this.nodeOf[i];
        columns[e] = pattern.columns[p];
      }
    }
    if (border > 0) this.pairs.listBorder(rows.from(e), columns.from(e), first);
    for (let k = 0; k < H.count && border == 0; k++, e++) {
      rows[e] = H.rows[k];
      columns[e] = H.columns[k];
    }
    for (let i = 0; i < n && H.isDense && border == 0; i++) {
      for (let j = 0; j < i; j++, e++) {
        rows[e] = i;
        columns[e] = j;
      }
    }
    return new SparseLdl(first + border, count, rows, columns);
  }

  begin(): void {
    this.shift = this.lastShift = 0;
    this.shiftedSteps = 0;
  }

  /** Inertia correction: factors with about the least δ_w, from `least` on, that makes H positive along the constraints. */
  factorise(least: f64): bool {
    if (!this.load(1)) return false;
    let dualShift: f64 = 0;
    let shift = least;
    // Where every step needs a shift, trying none first would double the work.
    if (this.shiftedSteps % RETRY_EVERY >= STEADY) shift = larger(least, this.lastShift / SHIFT_FALL);
    const first = shift;
    while (shift < MOST_SHIFT) {
      const excess = this.tryShifts(shift, dualShift);
      if (excess == 0) {
        this.shift = shift;
        this.shiftedSteps = shift > least ? this.shiftedSteps + 1 : 0;
        if (shift > least) this.lastShift = shift;
        return true;
      }
      if (excess < 0 && dualShift == 0) dualShift = DUAL_SHIFT;
      else if (this.lastShift == 0) shift = larger(FIRST_SHIFT, FIRST_SHIFT_GROWTH * shift);
      else
        shift = larger(
          SHIFT_GROWTH * shift,
          shift == first ? larger(LEAST_SHIFT, this.lastShift / SHIFT_FALL) : 0,
        );
    }
    return false;
  }

  /** Factors with the identity for H + Σ, so that the solution's dy minimises the gradient. */
  factoriseForMultipliers(): bool {
    fill(this.barrier.stiffness, 0, this.form.size);
    return this.load(0) && this.tryShifts(1, DUAL_SHIFT) == 0;
  }

  /** The step that removes the barrier's gradient and this residual. False if it is not finite. */
  solve(dw: Vec, dy: Vec, residual: Vec): bool {
    const form = this.form;
    const gradient = this.barrier.gradient;
    const v = this.v;
    fill(v, 0, this.ldl.n);
    scale(v, -1, gradient, form.columns);
    for (let i = 1; i <= form.m; i++) {
      dy[i] = -residual[i] - this.yielding[i] * gradient[form.slackOf(i)];
      if (this.nodeOf[i] >= 0) v[this.nodeOf[i]] = dy[i] * this.rowUnit[i];
      else form.pattern.addRow(v, dy[i] * this.weight[i], form.J, i);
    }
    multiply(v, v, this.unit, form.columns);
    this.ldl.solve(v, REFINEMENTS);
    multiply(dw, v, this.unit, form.columns);
    for (let i = 1; i <= form.m; i++) {
      if (this.nodeOf[i] >= 0) dy[i] = v[this.nodeOf[i]] * this.rowUnit[i];
      else dy[i] = (form.pattern.dot(form.J, i, dw) - dy[i]) * this.weight[i];
      dw[form.slackOf(i)] = this.yielding[i] * (dy[i] - gradient[form.slackOf(i)]);
    }
    return allFinite(dw, form.size) && allFinite(dy, form.m + 1);
  }

  /** Copies in J and a share of H. False if the factor would be too large. */
  private load(share: f64): bool {
    const form = this.form;
    const pattern = form.pattern;
    const scale = this.barrier.scale;
    const root = sqrt(this.barrier.sigma);
    const unit = this.unit;
    const entries = this.ldl.entries;
    for (let j = 0; j < form.columns; j++) unit[j] = form.isFixed(j) ? 0 : scale[j] / root;
    let e = this.condensed.count;
    for (let i = 1; i <= form.m; i++) {
      const rowUnit = (this.rowUnit[i] = root / scale[form.slackOf(i)]);
      if (this.nodeOf[i] < 0) continue;
      for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end; p++)
        entries[e++] = rowUnit * form.J[p] * unit[pattern.columns[p]];
    }
    this.loadCurvature(e, share);
    if (!this.isAnalysed) this.analyse();
    return this.ldl.fits;
  }

  private loadCurvature(first: i32, share: f64): void {
    const ldl = this.ldl;
    const n = this.form.problem.n;
    const H = this.form.problem.query.hessian;
    const unit = this.unit;
    const border = this.form.columns + this.rows;
    const isExact = this.pairs.capacity == 0;
    if (isExact) copy(ldl.entries.from(first), H.entries, H.count);
    else this.pairs.writeBorder(ldl.entries.from(first), ldl.diagonal.from(border), this.pairs.theta);
    for (let i = 0; i < n; i++) {
      let own = isExact ? H.diagonal[i] : this.pairs.theta / this.barrier.iterate.xScale[i] ** 2;
      if (isExact && H.isDense) {
        own += H.dense[i * n + i];
        copy(ldl.entries.from(first + H.count + (i * (i - 1)) / 2), H.dense.from(i * n), i);
      }
      this.curvature[i] = share * own;
    }
    for (let e = first; e < ldl.count; e++) {
      if (ldl.columns[e] < n)
        ldl.entries[e] *= share * unit[ldl.columns[e]] * (isExact ? unit[ldl.rows[e]] : 1);
    }
  }

  private analyse(): void {
    this.fillDiagonal(0, 0);
    this.ldl.analyse(MOST_FILL);
    this.isAnalysed = true;
  }

  /** Returns how many more negative eigenvalues there are than there should be. Below 0, the matrix is singular. */
  private tryShifts(shift: f64, dualShift: f64): i32 {
    const problem = this.form.problem;
    this.fillDiagonal(shift, dualShift);
    const negative = this.ldl.factorise(this.rows + this.pairs.count);
    problem.spend(this.ldl.work);
    problem.pause();
    return negative < 0 ? -1 : negative - this.rows - this.pairs.count;
  }

  private fillDiagonal(shift: f64, dualShift: f64): void {
    const barrier = this.barrier;
    const form = this.form;
    const diagonal = this.ldl.diagonal;
    for (let j = 0; j < form.columns; j++)
      diagonal[j] = form.isFixed(j)
        ? 1
        : (this.curvature[j] + barrier.stiffness[j]) * this.unit[j] ** 2 + shift + TMP_W;
    for (let i = 1; i <= form.m; i++) {
      const s = form.slackOf(i);
      const square = this.rowUnit[i] ** 2;
      this.yielding[i] = form.isFixed(s) ? 0 : 1 / (barrier.stiffness[s] + (shift + LEAST_SHIFT) * square);
      const D = this.yielding[i] + barrier.delta[i] + (dualShift + TMP_C) / square;
      if (this.nodeOf[i] >= 0) diagonal[this.nodeOf[i]] = -D * square;
      else this.weight[i] = 1 / D;
    }
    this.condensed.assemble(this.ldl.entries, diagonal, this.weight, this.unit);
  }
}
