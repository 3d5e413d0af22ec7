// The multifrontal factorisation. A pivot that is unstable in its own front is delayed to the parent.
// One workspace holds it all: L grows from the bottom, each front is assembled where its columns of L are
// to stay, and the stack of contribution blocks grows from the top.
import { allocate, Ints, ints, Vec, zeros } from "../../memory";
import { fold, larger, madd, smaller } from "../vector";
import { Front, msub, SPARE_COLUMNS, strideOf } from "./front";
import { Matrix } from "./matrix";
import { STORAGE_FLOOR, STORAGE_GROWTH, WORK_FLOOR, WORK_GROWTH } from "./parameters";
import { Tree, workOf } from "./tree";

export const SINGULAR = -1;
/** Delayed pivots have outgrown the workspace, or the work allowed. */
export const TOO_MANY_DELAYS = -2;

/** The values' worth of space that a front's list of rows takes. Its columns follow. */
function headerOf(size: i32): i32 {
  return strideOf((size + 1) >> 1);
}

function roomOf(size: i32): f64 {
  return f64(strideOf(size)) * f64(size + SPARE_COLUMNS + 2);
}

/** A contribution block lists its lower triangle by columns, each after its entry of `Front.terms`. */
function blockOf(size: f64): f64 {
  return (size * (size + 3)) / 2;
}

@final
export class Factor {
  private readonly front: Front = new Front();
  private borders: Ints = changetype<Ints>(0);
  private readonly borderStarts: Ints;
  /** The first child of each front, and each front's next sibling, from the top of the stack down. */
  private readonly child: Ints;
  private readonly sibling: Ints;
  /** Row i's entries in later nodes' columns are the matrix's from its start to laterEnds[i]. */
  private readonly laterEnds: Ints;
  private space: Vec = changetype<Vec>(0);
  private capacity: i32 = 0;
  private bottom: i32 = 0;
  private top: i32 = 0;
  private work: f64 = 0;
  // By front, as last factored: its place in the workspace, its rows, and how many of them were pivots.
  private readonly places: Ints;
  private readonly sizes: Ints;
  private readonly pivots: Ints;
  /** D⁻¹: for each pivot in turn, the diagonal entry and the one below. */
  private readonly inverse: Vec;
  /** Each node's row in the front in hand, and the same for a child's rows. */
  private readonly local: Ints;
  private readonly childRows: Ints;
  private readonly gathered: Vec;

  constructor(
    private readonly matrix: Matrix,
    private readonly tree: Tree,
  ) {
    const n = matrix.graph.n;
    const count = tree.count;
    this.borderStarts = ints(count + 1);
    this.child = ints(count, -1);
    this.sibling = ints(count);
    this.laterEnds = ints(n);
    this.places = ints(count);
    this.sizes = ints(count);
    this.pivots = ints(count);
    this.inverse = zeros(n, 2);
    this.local = ints(n);
    this.childRows = ints(n);
    this.gathered = zeros(n + 2);
  }

  /** Lays out the factor in the space of at most `most` values. False, with nothing allocated, if it needs more. */
  prepare(most: f64): bool {
    const tree = this.tree;
    let used: f64 = 0;
    let peak: f64 = 0;
    for (let s = 0; s < tree.count; s++) {
      const border = tree.borderSize[s];
      const size = tree.pivots(s) + border;
      peak = larger(peak, used + roomOf(size) + blockOf(border));
      used += headerOf(size) + f64(strideOf(size)) * tree.pivots(s) + blockOf(border);
      for (let c = this.child[s]; c >= 0; c = this.sibling[c]) used -= blockOf(tree.borderSize[c]);
      this.borderStarts[s + 1] = this.borderStarts[s] + border;
      if (tree.parent[s] < 0) continue;
      this.sibling[s] = this.child[tree.parent[s]];
      this.child[tree.parent[s]] = s;
    }
    const borders = this.borderStarts[tree.count];
    most -= borders / 2;
    if (peak > most) return false;
    this.borders = ints(borders);
    tree.traceBorders(Infinity, this.borders, this.borderStarts);
    this.putLaterFirst();
    // Pages that delays never reach are never touched, and so cost nothing.
    const capacity = smaller(
      STORAGE_GROWTH * peak + smaller(STORAGE_FLOOR, 2 * roomOf(this.matrix.graph.n)),
      most,
    );
    this.space = changetype<Vec>(allocate(8 * capacity));
    this.capacity = i32(capacity);
    return true;
  }

  private putLaterFirst(): void {
    const graph = this.matrix.graph;
    const source = this.matrix.source;
    const place = this.local;
    for (let k = 0; k < graph.n; k++) place[this.tree.order[k]] = k;
    for (let i = 0; i < graph.n; i++) {
      let end = graph.starts[i];
      for (let p = end; p < graph.starts[i + 1]; p++) {
        const j = graph.adjacent[p];
        const e = source[p];
        if (place[j] < place[i]) continue;
        graph.adjacent[p] = graph.adjacent[end];
        source[p] = source[end];
        graph.adjacent[end] = j;
        source[end++] = e;
      }
      this.laterEnds[i] = end;
    }
  }

  /** Returns the number of negative eigenvalues, or the count so far once it passes `mostNegative`, or a failure. */
  compute(threshold: f64, mostNegative: i32): i32 {
    const front = this.front;
    front.threshold = threshold;
    front.negative = 0;
    front.inverse = this.inverse;
    this.bottom = 0;
    this.top = this.capacity;
    this.work = 0;
    for (let s = 0; s < this.tree.count && front.negative <= mostNegative; s++) {
      const failure = this.factorFront(s);
      if (failure) return failure;
    }
    return front.negative;
  }

  private rowsOf(s: i32): Ints {
    return changetype<Ints>(this.space.from(this.places[s]));
  }

  private valuesOf(s: i32): Vec {
    return this.space.from(this.places[s] + headerOf(this.sizes[s]));
  }

  private delayedBy(s: i32): i32 {
    return this.sizes[s] - this.pivots[s] - this.tree.borderSize[s];
  }

  /** Returns 0 or a failure. */
  private factorFront(s: i32): i32 {
    const tree = this.tree;
    let summed = tree.pivots(s);
    for (let c = this.child[s]; c >= 0; c = this.sibling[c]) summed += this.delayedBy(c);
    const border = tree.borderSize[s];
    const size = summed + border;
    this.work += workOf(summed, border);
    if (this.bottom + roomOf(size) > this.top || this.work > WORK_GROWTH * tree.work + WORK_FLOOR)
      return TOO_MANY_DELAYS;
    this.places[s] = this.bottom;
    this.sizes[s] = size;
    const values = this.valuesOf(s);
    const stride = strideOf(size);

    this.listRows(s);
    this.front.open(this.rowsOf(s), values, size);
    this.addEntries(s, values, stride);
    for (let c = this.child[s]; c >= 0; c = this.sibling[c]) this.addBlock(c, values, stride);
    const pivots = this.front.eliminate(summed);
    if (pivots < 0 || (border == 0 && pivots < size)) return SINGULAR;
    this.pivots[s] = pivots;

    const block = i32(blockOf(size - pivots));
    if (this.bottom + roomOf(size) > (this.top -= block)) return TOO_MANY_DELAYS;
    this.stackBlock(values, pivots, size);
    this.bottom += headerOf(size) + pivots * stride;
    return 0;
  }

  /** The children's delayed rows, the front's own pivots, and its border. So each child's rows keep their order. */
  private listRows(s: i32): void {
    const tree = this.tree;
    const rows = this.rowsOf(s);
    const local = this.local;
    let size = 0;
    for (let c = this.child[s]; c >= 0; c = this.sibling[c])
      size = append(rows, size, local, this.rowsOf(c).from(this.pivots[c]), this.delayedBy(c));
    size = append(rows, size, local, tree.order.from(tree.starts[s]), tree.pivots(s));
    append(rows, size, local, this.borders.from(this.borderStarts[s]), tree.borderSize[s]);
  }

  private addEntries(s: i32, values: Vec, stride: i32): void {
    const matrix = this.matrix;
    const adjacent = matrix.graph.adjacent;
    const source = matrix.source;
    const entries = matrix.entries;
    const local = this.local;
    for (let k = this.tree.starts[s], last = this.tree.starts[s + 1]; k < last; k++) {
      const i = this.tree.order[k];
      const j = local[i];
      const column = values.from(j * stride);
      this.front.terms[j] = abs((column[j] = matrix.diagonal[i]));
      for (let p = matrix.graph.starts[i], end = this.laterEnds[i]; p < end; p++)
        column[local[adjacent[p]]] += entries[source[p]];
    }
  }

  /** Takes child c's contribution block off the stack, and adds it in. */
  private addBlock(c: i32, values: Vec, stride: i32): void {
    const size = this.sizes[c] - this.pivots[c];
    const nodes = this.rowsOf(c).from(this.pivots[c]);
    const rows = this.childRows;
    const terms = this.front.terms;
    for (let i = 0; i < size; i++) rows[i] = this.local[nodes[i]];
    let block = this.space.from(this.top);
    for (let j = 0; j < size; j++) {
      const column = values.from(rows[j] * stride);
      terms[rows[j]] += block[0];
      block = block.from(1);
      for (let i = j; i < size; i++, block = block.from(1)) column[rows[i]] += block[0];
    }
    this.top += i32(blockOf(size));
  }

  private stackBlock(values: Vec, pivots: i32, size: i32): void {
    const terms = this.front.terms;
    let block = this.space.from(this.top);
    for (let j = pivots; j < size; j++) {
      const column = values.from(j * strideOf(size));
      block[0] = terms[j];
      block[1] = column[j];
      // The diagonal goes alone if the rest make whole pairs.
      const odd = (size - j) & 1;
      block = block.from(1 + odd);
      for (let i = j + odd; i < size; i += 2, block = block.from(2)) block.setPair(0, column.pair(i));
    }
  }

  /** x ← A⁻¹ x */
  substitute(x: Vec): void {
    let inverse = this.inverse;
    for (let s = 0; s < this.tree.count; s++) {
      this.forward(s, x, inverse);
      inverse = inverse.from(2 * this.pivots[s]);
    }
    for (let s = this.tree.count - 1; s >= 0; s--) this.backward(s, x);
  }

  private gather(s: i32, x: Vec): Vec {
    const rows = this.rowsOf(s);
    const size = this.sizes[s];
    const t = this.gathered;
    let i = 0;
    for (; i + 1 < size; i += 2) t.setPair(i, f64x2(x[rows[i]], x[rows[i + 1]]));
    t.setPair(i, f64x2(i < size ? x[rows[i]] : 0, 0));
    return t;
  }

  /** Solves with front s's columns of L, two at a time, and then with its part of D. */
  private forward(s: i32, x: Vec, inverse: Vec): void {
    const rows = this.rowsOf(s);
    const size = this.sizes[s];
    const pivots = this.pivots[s];
    const stride = strideOf(size);
    const t = this.gather(s, x);
    for (let k = 0, L = this.valuesOf(s); k < pivots; k += 2, L = L.from(2 * stride)) {
      // An odd last column goes with itself, at no weight.
      const hasNext = k + 1 < pivots;
      const next = hasNext ? L.from(stride) : L;
      const second = (t[k + 1] -= L[k + 1] * t[k]);
      const u = t.splat(k);
      const v = f64x2.splat(hasNext ? second : 0);
      for (let i = k + 2; i < size; i += 2)
        t.setPair(i, msub(msub(t.pair(i), L.pair(i), u), next.pair(i), v));
    }
    let above: f64 = 0;
    for (let k = 0; k < pivots; k++, inverse = inverse.from(2)) {
      x[rows[k]] = above + inverse[0] * t[k] + inverse[1] * t[k + 1];
      above = inverse[1] * t[k];
    }
    for (let i = pivots; i < size; i++) x[rows[i]] = t[i];
  }

  /** Solves with front s's rows of Lᵀ. */
  private backward(s: i32, x: Vec): void {
    const rows = this.rowsOf(s);
    const pivots = this.pivots[s];
    const stride = strideOf(this.sizes[s]);
    const values = this.valuesOf(s);
    const t = this.gather(s, x);
    for (let k = (pivots - 1) & ~1; k >= 0; k -= 2) {
      const hasNext = k + 1 < pivots;
      const L = values.from(k * stride);
      const next = hasNext ? L.from(stride) : L;
      let u = f64x2.splat(0);
      let v = u;
      // Upwards, so that the entries just found are needed last.
      for (let i = stride - 2; i > k; i -= 2) {
        u = madd(u, L.pair(i), t.pair(i));
        v = madd(v, next.pair(i), t.pair(i));
      }
      const both = f64x2.sub(t.pair(k), fold(u, v));
      const second = hasNext ? f64x2.extract_lane(both, 1) : t[k + 1];
      const first = f64x2.extract_lane(both, 0) - L[k + 1] * second;
      t.setPair(k, f64x2(first, second));
      x[rows[k]] = first;
      if (hasNext) x[rows[k + 1]] = second;
    }
  }
}

/** Appends nodes to the `size` rows of a front, and notes their places. Returns the new size. */
function append(rows: Ints, size: i32, local: Ints, nodes: Ints, count: i32): i32 {
  for (let k = 0; k < count; k++, size++) local[(rows[size] = nodes[k])] = size;
  return size;
}
