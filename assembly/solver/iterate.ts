import { filled, Vec, zeros } from "../memory";
import { clamp, fill, larger, smaller } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";

/**
 * Where a solve stands, shared by all methods. Nothing is ever rescaled in place: values and
 * multipliers stay in the user's units, and scaling enters only through `unit` and `slope`.
 */
@final
export class Iterate {
  point: Point;
  trial: Point;
  /** y[0] = 1, then the multipliers: positive at an upper limit, negative at a lower one. */
  readonly y: Vec;
  /** A natural step in each variable. */
  readonly unit: Vec;
  /** How much each function changes over such a step. Always positive. */
  readonly slope: Vec;
  private readonly now: Vec;
  private readonly work: Vec;
  private readonly squares: Vec;

  constructor(readonly problem: Problem) {
    this.point = problem.query.point;
    this.trial = problem.newPoint();
    this.y = zeros(problem.m + 1);
    this.unit = filled(problem.n, 1);
    this.slope = filled(problem.m + 1, 1);
    this.now = zeros(problem.m + 1);
    this.work = zeros(problem.n);
    this.squares = zeros(problem.n);
    this.y[0] = 1;
  }

  acceptTrial(): void {
    const left = this.point;
    this.point = this.trial;
    this.trial = left;
  }

  /** The constraints' total violation, each in units of its slope. */
  violationAt(point: Point): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.problem.m; i++)
      total += this.problem.violation(i, point.values[i]) / this.slope[i];
    return total;
  }

  /** Chooses `unit` from the point, or 1 throughout. Variables of ordinary size keep unit 1. */
  chooseUnits(isAutomatic: bool): void {
    const problem = this.problem;
    const x = this.point.x;
    fill(this.unit, 1, problem.n);
    if (isAutomatic) {
      this.measureSensitivity();
      for (let j = 0; j < problem.n; j++) {
        // A small value alone proves nothing: it may stand for 0. The functions must react to it too.
        const width = problem.convex.upper[j] - problem.convex.lower[j];
        const size = larger(abs(x[j]), smaller(1 / this.work[j], width > 0 ? width : 1));
        if (size < 1e-3) this.unit[j] = 10 * size;
      }
      this.takeUnitsFromData();
      this.growUnits();
    }
    fill(this.slope, 0, problem.m + 1);
    this.measureSlopes();
  }

  /** Lets the units follow variables that are large. */
  growUnits(): void {
    for (let j = 0; j < this.problem.n; j++) this.unit[j] = larger(this.unit[j], abs(this.point.x[j]) / 10);
  }

  /** work_j = the least non-zero relative change of a function, for a change of 1 in x_j. */
  private measureSensitivity(): void {
    const pattern = this.problem.pattern;
    const point = this.point;
    fill(this.work, 0, this.problem.n);
    for (let i = 0; i < pattern.rows; i++) {
      const size = larger(
        abs(point.values[i]) + this.problem.violation(i, point.values[i]),
        pattern.largest(point.jacobian, i, point.x),
      );
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1] && size > 0; p++) {
        const j = pattern.columns[p];
        const sensitivity = abs(point.jacobian[p]) / size;
        // A function that is nearly 0 here is sensitive to everything: the least sensitive decides.
        if (sensitivity > 0 && (this.work[j] == 0 || sensitivity < this.work[j])) this.work[j] = sensitivity;
      }
    }
  }

  /** A weight's unit is about one over the root mean square of its column. */
  private takeUnitsFromData(): void {
    const problem = this.problem;
    const passes = problem.data.passes;
    if (passes.length == 0) return;
    const rows = this.work;
    fill(this.squares, 0, problem.n);
    fill(rows, 0, problem.n);
    for (let k = 0; k < passes.length; k++) {
      const pass = passes[k];
      const d = pass.matrix.columns;
      const squares = pass.matrix.squares;
      for (let j = 0; j < pass.width; j++) {
        this.squares[pass.start + j] += squares[j % d];
        rows[pass.start + j] += pass.matrix.rows as f64;
      }
    }
    for (let j = 0; j < problem.n; j++) if (rows[j] > 0) this.squares[j] /= rows[j];
    // A loss curves by about a tenth of z², so a ridge counts ten times over.
    fill(this.now, 0, problem.m + 1);
    this.now[0] = 10;
    problem.convex.addRidges(this.squares, this.now);
    for (let j = 0; j < problem.n; j++) {
      if (rows[j] > 0 && this.squares[j] > 0) this.unit[j] = 1 / sqrt(this.squares[j]);
    }
    // A set ties its variables' scales together.
    const blocks = problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      let least: f64 = Infinity;
      for (let k = 0; k < blocks[b].count; k++) least = smaller(least, this.unit[blocks[b].members[k]]);
      for (let k = 0; k < blocks[b].count; k++) {
        const j = blocks[b].members[k];
        this.unit[j] = smaller(this.unit[j], 10 * least);
      }
    }
  }

  /** Updates `slope`, which may rise at once but falls by at most a factor of 4. */
  measureSlopes(): void {
    const problem = this.problem;
    const point = this.point;
    for (let i = 0; i <= problem.m; i++) this.now[i] = problem.pattern.largest(point.jacobian, i, this.unit);
    problem.convex.raiseToSlopes(this.now, this.unit);
    for (let i = 0; i <= problem.m; i++) {
      const slope = larger(this.now[i], this.slope[i] / 4);
      this.slope[i] = slope > 0 ? clamp(slope, 1e-100, 1e100) : 1;
    }
  }
}
