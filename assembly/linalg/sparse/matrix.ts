import { Ints, ints, markArena, releaseArena, Vec, zeros } from "../../memory";
import { larger } from "../vector";
import { Graph, sortByKey } from "./graph";
import { LEAST_ROW } from "./parameters";

/** A sparse symmetric matrix by rows, over the caller's values. */
@final
export class Matrix {
  readonly graph: Graph;
  /** For each place in the graph's lists, the index of its value in `entries`. */
  readonly source: Ints;
  /** |A| |x| + |b| */
  private readonly terms: Vec;

  constructor(
    n: i32,
    count: i32,
    rows: Ints,
    columns: Ints,
    readonly diagonal: Vec,
    readonly entries: Vec,
  ) {
    const graph = new Graph(n, 2 * count);
    const source = ints(2 * count);
    this.graph = graph;
    this.source = source;
    this.terms = zeros(n);

    const mark = markArena();
    const ends = ints(2 * count);
    for (let e = 0; e < count; e++) {
      ends[2 * e] = rows[e];
      ends[2 * e + 1] = columns[e];
    }
    sortByKey(source, graph.starts, ends, 2 * count, n);
    for (let p = 0; p < 2 * count; p++) {
      graph.adjacent[p] = ends[source[p] ^ 1];
      source[p] >>= 1;
    }
    releaseArena(mark);
  }

  /** r = b - A x. Returns the backward error, max |r_i| / (|A| |x| + |b|)_i, with a floor under small rows. */
  residual(r: Vec, b: Vec, x: Vec): f64 {
    const n = this.graph.n;
    const starts = this.graph.starts;
    const adjacent = this.graph.adjacent;
    const source = this.source;
    const entries = this.entries;
    const terms = this.terms;
    let largest: f64 = f64.MIN_NORMAL_VALUE;
    for (let i = 0, p = 0; i < n; i++) {
      let sum = this.diagonal[i] * x[i];
      let size = abs(sum) + abs(b[i]);
      for (const end = starts[i + 1]; p < end; p++) {
        const term = entries[source[p]] * x[adjacent[p]];
        sum += term;
        size += abs(term);
      }
      r[i] = b[i] - sum;
      terms[i] = size;
      if (!isFinite(size)) return Infinity;
      largest = larger(largest, size);
    }
    let error: f64 = 0;
    for (let i = 0; i < n; i++) error = larger(error, abs(r[i]) / (terms[i] + LEAST_ROW * largest));
    return error;
  }
}
