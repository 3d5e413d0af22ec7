import { Ints, ints, Vec, zeros } from "../../memory";

/**
 * Each function as weighted sums of sources: variables, constants and elements. A sum keeps the order of
 * the formula, last term first, and its weight stays outside, so that 3 (x - 1e9) loses no digits.
 */
@final
export class Sums {
  constructor(
    readonly count: i32,
    /** By sum: its function, its weight, and where its terms start. */
    readonly rows: Ints,
    readonly weights: Vec,
    readonly starts: Ints,
    /** By term. */
    readonly sources: Ints,
    readonly factors: Vec,
  ) {}
}

/** The terms of the sums in the order of their sources: which functions hold each source, and with what weight. */
@final
export class Uses {
  /** By source. */
  readonly starts: Ints;
  /** By use. */
  readonly sources: Ints;
  readonly rows: Ints;
  readonly weights: Vec;

  constructor(sums: Sums, sourceCount: i32) {
    const count = sums.starts[sums.count];
    const starts = ints(sourceCount + 1);
    this.starts = starts;
    this.sources = ints(count);
    this.rows = ints(count);
    this.weights = zeros(count);
    for (let p = 0; p < count; p++) starts[sums.sources[p]]++;
    for (let k = 0; k < sourceCount; k++) starts[k + 1] += starts[k];
    for (let s = sums.count - 1; s >= 0; s--) {
      for (let p = sums.starts[s]; p < sums.starts[s + 1]; p++) {
        const source = sums.sources[p];
        const use = starts[source] - 1;
        starts[source] = use;
        this.sources[use] = source;
        this.rows[use] = sums.rows[s];
        this.weights[use] = sums.weights[s] * sums.factors[p];
      }
    }
  }
}
