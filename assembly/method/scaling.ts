import { filled, ints, Ints, Vec, zeros } from "../memory";
import { clamp, fill, larger, smaller } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";

/** A variable within this factor of its scale is of ordinary size. */
const ORDINARY: f64 = 10;
/** Below this size a variable gets a scale of its own; above it, 1 serves. */
const SMALL: f64 = 1e-3;
/** A function's scale may rise at once, but a gradient that vanishes at one point must not wipe it out. */
const FASTEST_FALL: f64 = 4;
/** A loss curves by about a tenth of z², so a ridge counts ten times over. */
const RIDGE_WEIGHT: f64 = 10;

/** The variables' scales, and the functions' changes over steps of that size. */
@final
export class Scaling {
  readonly xScale: Vec;
  readonly fScale: Vec;
  /** 1 for the weight of a column of zeros, which nothing else depends on. */
  readonly isBlank: Ints;
  private readonly now: Vec;
  private readonly work: Vec;
  private readonly squares: Vec;

  constructor(private readonly problem: Problem) {
    this.xScale = filled(problem.n, 1);
    this.fScale = filled(problem.m + 1, 1);
    this.isBlank = ints(problem.n);
    this.now = zeros(problem.m + 1);
    this.work = zeros(problem.n);
    this.squares = zeros(problem.n);
  }

  /** Chooses `xScale` from the point, or 1 throughout. Variables of ordinary size keep the scale 1. */
  choose(point: Point, isAutomatic: bool): void {
    const problem = this.problem;
    const x = point.x;
    fill(this.xScale, 1, problem.n);
    if (isAutomatic) {
      this.measureSensitivity(point);
      for (let j = 0; j < problem.n; j++) {
        // A small value alone proves nothing: it may stand for 0. The functions must react to it too.
        const width = problem.convex.upper[j] - problem.convex.lower[j];
        const size = larger(abs(x[j]), smaller(1 / this.work[j], width > 0 ? width : 1));
        if (size < SMALL) this.xScale[j] = ORDINARY * size;
        const length = larger(abs(x[j]), problem.bendingLength(j));
        if (length < SMALL) this.xScale[j] = smaller(this.xScale[j], ORDINARY * length);
      }
      this.scaleByData();
      this.growVariables(point);
    }
    fill(this.fScale, 0, problem.m + 1);
    this.measureFunctions(point);
  }

  /** Lets the scales follow variables that are large. */
  growVariables(point: Point): void {
    const convex = this.problem.convex;
    for (let j = 0; j < convex.n; j++)
      this.xScale[j] = larger(
        this.xScale[j],
        smaller(abs(point.x[j]) / ORDINARY, convex.upper[j] - convex.lower[j]),
      );
  }

  /** work_j = the least non-zero relative change of a function, for a change of 1 in x_j. */
  private measureSensitivity(point: Point): void {
    const pattern = this.problem.pattern;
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

  /** A weight's scale is about one over the root mean square of its column. A hidden unit counts as a column of ones. */
  private scaleByData(): void {
    const problem = this.problem;
    const passes = problem.data.passes;
    if (passes.length == 0) return;
    const rows = this.work;
    let hasOnlyData = problem.terms.length + problem.data.forms.length == 0 && !problem.isHosted;
    fill(this.squares, 0, problem.n);
    fill(rows, 0, problem.n);
    for (let k = 0; k < passes.length; k++) {
      const pass = passes[k];
      const squares = pass.matrix.squares;
      if (pass.extraCount > 0) hasOnlyData = false;
      for (let j = 0, width = pass.width; j < width; j++) {
        const column = pass.columnOf(j);
        this.squares[pass.start + j] += column < 0 ? (pass.matrix.rows as f64) : squares[column];
        rows[pass.start + j] += pass.matrix.rows as f64;
      }
    }
    for (let j = 0; j < problem.n; j++) if (rows[j] > 0) this.squares[j] /= rows[j];
    fill(this.now, 0, problem.m + 1);
    this.now[0] = RIDGE_WEIGHT;
    problem.convex.addRidges(this.squares, this.now);
    for (let j = 0; j < problem.n; j++) {
      if (rows[j] > 0 && this.squares[j] > 0) this.xScale[j] = 1 / sqrt(this.squares[j]);
      this.isBlank[j] = i32(hasOnlyData && rows[j] > 0 && this.squares[j] == 0);
    }
    // A set ties its variables' scales together.
    const blocks = problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      let least: f64 = Infinity;
      for (let k = 0; k < blocks[b].count; k++) least = smaller(least, this.xScale[blocks[b].members[k]]);
      for (let k = 0; k < blocks[b].count; k++) {
        const j = blocks[b].members[k];
        this.xScale[j] = smaller(this.xScale[j], ORDINARY * least);
      }
    }
  }

  /** A constraint's gradient may vanish at its least violation, which must not give it all the weight. Returns whether any had. */
  coverViolations(point: Point): bool {
    let hasChanged = false;
    for (let i = 1; i <= this.problem.m; i++) {
      const needed = smaller(1, ORDINARY * this.problem.violation(i, point.values[i]));
      if (needed <= this.fScale[i]) continue;
      this.fScale[i] = needed;
      hasChanged = true;
    }
    return hasChanged;
  }

  /** Updates `fScale`. */
  measureFunctions(point: Point): void {
    const problem = this.problem;
    for (let i = 0; i <= problem.m; i++)
      this.now[i] = problem.pattern.largest(point.jacobian, i, this.xScale);
    problem.convex.raiseToSlopes(this.now, this.xScale);
    for (let i = 0; i <= problem.m; i++) {
      const scale = larger(this.now[i], this.fScale[i] / FASTEST_FALL);
      this.fScale[i] = scale > 0 ? clamp(scale, 1e-100, 1e100) : 1;
    }
  }
}
