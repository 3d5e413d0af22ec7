import { Order } from "../../codes";
import { Ints, ints, Vec, zeros } from "../../memory";
import { Pattern } from "../../linalg/pattern";
import { copy } from "../../linalg/vector";
import { Point, Query, Term } from "../term";
import { Shape } from "./shape";
import { Sums, Uses } from "./sums";

/** Formulas split into linear parts, whose slopes are constant, and elements of repeated shapes. */
export class Split extends Term {
  readonly shapes: Shape[] = [];
  readonly uses: Uses;
  /** By source. Variables and constants are exact. */
  private readonly conditioning: Vec;
  /** For each use of a variable: its place in the Jacobian. */
  private readonly places: Ints;

  constructor(
    private readonly n: i32,
    sourceCount: i32,
    /** By source. Constants are filled in already. */
    private readonly values: Vec,
    private readonly sums: Sums,
    jacobian: Pattern,
  ) {
    super();
    const uses = new Uses(sums, sourceCount);
    const places = ints(uses.starts[n]);
    for (let u = 0; u < uses.starts[n]; u++) places[u] = jacobian.find(uses.rows[u], uses.sources[u]);
    this.uses = uses;
    this.places = places;
    this.conditioning = zeros(sourceCount);
  }

  add(query: Query): void {
    const point = query.point;
    copy(this.values, point.x, this.n);
    for (let k = 0; k < this.shapes.length; k++)
      this.shapes[k].evaluate(query, this.values, this.conditioning);
    if (point.order == Order.Values) return this.addSums(point, false);
    this.addSums(point, true);
    const jacobian = point.jacobian;
    const places = this.places;
    const weights = this.uses.weights;
    for (let u = 0, end = this.uses.starts[this.n]; u < end; u++) jacobian[places[u]] += weights[u];
  }

  /** Callers pass a constant, so that inlining leaves a loop for each case. */
  @inline private addSums(point: Point, hasConditioning: bool): void {
    const sums = this.sums;
    const rows = sums.rows;
    const weights = sums.weights;
    const starts = sums.starts;
    const sources = sums.sources;
    const factors = sums.factors;
    const values = this.values;
    const conditioning = this.conditioning;
    const own = point.own;
    for (let s = sums.count - 1, p = starts[sums.count] - 1; s >= 0; s--) {
      let total = factors[p] * values[sources[p]];
      let error = hasConditioning ? abs(factors[p]) * conditioning[sources[p]] : 0;
      for (const start = starts[s]; --p >= start;) {
        total += factors[p] * values[sources[p]];
        if (hasConditioning) error += abs(factors[p]) * conditioning[sources[p]] + abs(total);
      }
      const row = rows[s];
      const before = own[row];
      own[row] = before + weights[s] * total;
      error = abs(weights[s]) * error + abs(before);
      if (hasConditioning && isFinite(error)) point.conditioning[row] += error;
    }
  }
}
