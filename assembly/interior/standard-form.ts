import { filled, ints, Ints, Vec, zeros } from "../memory";
import { Pattern } from "../linalg/pattern";
import { blend, copy } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";

/**
 * The problem as min c₀(w) subject to c_i(w) = s_i and bounds on w and s. The vector w holds x, then a
 * t_j ≥ |x_j| for each variable of an l1 term, then the slacks s; an equality's slack is fixed.
 * After the user's rows come t_j ± x_j ≥ 0, and each simplex's sum.
 */
@final
export class StandardForm {
  /** The length of (x, t), the number of constraints, and the length of w. */
  readonly columns: i32;
  readonly m: i32;
  readonly size: i32;
  readonly firstSimplex: i32;
  readonly lower: Vec;
  readonly upper: Vec;
  readonly pattern: Pattern;
  /** At the point last given to `differentiate`. */
  J: Vec;
  /** The variable under each t. */
  readonly kinked: Ints;

  constructor(readonly problem: Problem) {
    const convex = problem.convex;
    const n = problem.n;
    let extra = 0;
    const isKinked = ints(n);
    for (let k = 0; k < convex.l1Terms.length; k++) {
      const term = convex.l1Terms[k];
      for (let j = 0; j < term.length; j++) isKinked[term.start + j] |= i32(term.values[j] != 0);
      extra += term.length;
    }
    const kinked = ints(min(n, extra));
    let kinks = 0;
    for (let j = 0; j < n; j++) if (isKinked[j]) kinked[kinks++] = j;
    for (let b = 0; b < convex.blocks.length; b++) extra += convex.blocks[b].count;
    extra += 4 * kinks;

    const m = problem.m + 2 * kinks + convex.blocks.length;
    const entries = problem.pattern.size + extra;
    this.kinked = kinked;
    this.columns = n + kinks;
    this.m = m;
    this.size = n + kinks + m;
    this.firstSimplex = problem.m + 2 * kinks + 1;
    this.lower = filled(n + kinks + m, -Infinity);
    this.upper = filled(n + kinks + m, Infinity);
    this.pattern = extra > 0 ? new Pattern(m + 1, ints(m + 2), ints(entries)) : problem.pattern;
    this.J = zeros(extra > 0 ? entries : 0);
    if (extra > 0) this.addSimpleTerms();
    copy(this.lower, convex.lower, n);
    copy(this.upper, convex.upper, n);
    copy(this.lower.from(this.slackOf(1)), problem.lower.from(1), problem.m);
    copy(this.upper.from(this.slackOf(1)), problem.upper.from(1), problem.m);
  }

  @inline slackOf(i: i32): i32 {
    return this.columns + i - 1;
  }

  @inline isFixed(j: i32): bool {
    return this.lower[j] == this.upper[j];
  }

  /** c(w), where `point` is w's x, evaluated. */
  evaluate(c: Vec, point: Point, w: Vec): void {
    const own = this.problem.pattern;
    const pattern = this.pattern;
    blend(c, 1, point.own, 1, point.hosted, own.rows);
    for (let i = 0; i <= this.m && pattern != own; i++) {
      if (i >= own.rows) c[i] = 0;
      for (let p = pattern.starts[i] + (i < own.rows ? own.count(i) : 0); p < pattern.starts[i + 1]; p++)
        c[i] += this.J[p] * w[pattern.columns[p]];
    }
  }

  differentiate(point: Point): void {
    const own = this.problem.pattern;
    if (this.pattern == own) this.J = point.jacobian;
    else
      for (let i = 0; i < own.rows; i++)
        copy(this.J.from(this.pattern.starts[i]), point.jacobian.from(own.starts[i]), own.count(i));
  }

  private addSimpleTerms(): void {
    const problem = this.problem;
    const convex = problem.convex;
    const own = problem.pattern;
    const n = problem.n;
    const only = zeros(own.rows);
    let i = 0;
    for (; i < own.rows; i++) {
      this.openRow(i);
      for (let p = own.starts[i]; p < own.starts[i + 1]; p++) this.append(i, own.columns[p], 0);
      if (!convex.hasTermsIn(i)) continue;
      only[i] = 1;
      convex.weigh(only);
      only[i] = 0;
      for (let t = n; t < this.columns; t++)
        if (convex.l1[this.kinked[t - n]] != 0) this.append(i, t, convex.l1[this.kinked[t - n]]);
    }
    for (let k = 0; i < this.firstSimplex; i++, k++) {
      this.openRow(i);
      this.append(i, this.kinked[k >> 1], k & 1 ? 1 : -1);
      this.append(i, n + (k >> 1), 1);
      this.lower[this.slackOf(i)] = 0;
    }
    for (let b = 0; i <= this.m; i++, b++) {
      const block = convex.blocks[b];
      this.openRow(i);
      for (let k = 0; k < block.count; k++) this.append(i, block.members[k], 1);
      this.lower[this.slackOf(i)] = this.upper[this.slackOf(i)] = block.size;
    }
  }

  private openRow(i: i32): void {
    this.pattern.starts[i + 1] = this.pattern.starts[i];
  }

  private append(i: i32, column: i32, value: f64): void {
    const p = this.pattern.starts[i + 1];
    this.pattern.starts[i + 1] = p + 1;
    this.pattern.columns[p] = column;
    this.J[p] = value;
  }
}
