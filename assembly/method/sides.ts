import { ints, Ints, Vec, zeros } from "../memory";
import { Problem } from "../oracle/problem";

/** The constraints, one for each finite limit: sign (c_row - limit) ≤ 0, or = 0 where `isEquality`. */
@final
export class Sides {
  count: i32 = 0;
  readonly row: Ints;
  readonly sign: Vec;
  readonly isEquality: Ints;

  /** An equality becomes two inequalities where `split` is positive. */
  constructor(
    private readonly problem: Problem,
    split: Vec,
  ) {
    this.row = ints(2 * problem.m);
    this.sign = zeros(2 * problem.m);
    this.isEquality = ints(2 * problem.m);
    for (let i = 1; i <= problem.m; i++) {
      const isEquality = problem.lower[i] == problem.upper[i] && !(split[i] > 0);
      if (problem.upper[i] < Infinity) this.add(i, 1, isEquality);
      if (problem.lower[i] > -Infinity && !isEquality) this.add(i, -1, false);
    }
  }

  private add(row: i32, sign: f64, isEquality: bool): void {
    const s = this.count++;
    this.row[s] = row;
    this.sign[s] = sign;
    this.isEquality[s] = i32(isEquality);
  }

  /** Read from the problem each time, since the exact method tightens the limits. */
  @inline limit(s: i32): f64 {
    return (this.sign[s] > 0 ? this.problem.upper : this.problem.lower)[this.row[s]];
  }

  @inline value(s: i32, values: Vec): f64 {
    return this.sign[s] * (values[this.row[s]] - this.limit(s));
  }
}
