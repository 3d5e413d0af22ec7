// Approximate minimum degree on the quotient graph (Amestoy, Davis and Duff, 1996), in stages.
// An eliminated node becomes an element, which stands for the clique of its neighbours.
import { allocate, copyOfInts, Ints, ints } from "../../memory";
import { Graph, rootOf } from "./graph";

/** Nodes in doubly linked lists, by a key from 0 to n. List k is a ring through the extra node n + k. */
@final
class Queue {
  private readonly next: Ints;
  private readonly previous: Ints;
  private least: i32 = 0;

  constructor(private readonly n: i32) {
    const next = ints(2 * n + 1);
    for (let i = 0; i <= 2 * n; i++) next[i] = i;
    this.next = next;
    this.previous = copyOfInts(next, 2 * n + 1);
  }

  add(i: i32, key: i32): void {
    const head = this.n + key;
    const first = this.next[head];
    this.next[i] = first;
    this.previous[i] = head;
    this.previous[first] = i;
    this.next[head] = i;
    this.least = min(this.least, key);
  }

  /** Does nothing to a node that was never added. */
  remove(i: i32): void {
    this.previous[this.next[i]] = this.previous[i];
    this.next[this.previous[i]] = this.next[i];
  }

  /** Takes out a node of least key, or returns -1. */
  pop(): i32 {
    for (; this.least <= this.n; this.least++) {
      const i = this.next[this.n + this.least];
      if (i >= this.n) continue;
      this.remove(i);
      return i;
    }
    return -1;
  }
}

/** An element's `weight`. A variable's is positive, and that of a node merged into another is 0. */
const ELEMENT = -1;

@final
export class MinimumDegree {
  /** The pivots so far, in order. */
  private readonly pivots: Ints;
  private count: i32 = 0;
  /** The node that each was merged into, or -1. */
  private readonly leader: Ints;
  private readonly weight: Ints;
  /** A bound on the weight of a variable's neighbours, or the weight of an element's clique. */
  private readonly degree: Ints;
  /** A variable lists its variables and elements, in the graph's place. Elements list their cliques after those. */
  private readonly lists: Ints;
  private readonly starts: Ints;
  private readonly lengths: Ints;
  private top: i32;
  /** The last pivot whose clique held a variable, or met an element. */
  private readonly met: Ints;
  /** The weight of an element's clique outside the pivot's. For a variable, the hash of its list. */
  private readonly outside: Ints;
  private readonly hashHead: Ints;
  private readonly hashNext: Ints;
  /** The last comparison in which each node was listed. */
  private readonly listed: Ints;
  private comparisons: i32 = 0;
  private readonly queue: Queue;

  /** Nodes of weight 0 are left out. Those of a lower `stage` go first. */
  constructor(
    private readonly graph: Graph,
    weight: Ints,
    private readonly stage: Ints,
  ) {
    const n = graph.n;
    const size = graph.starts[n];
    this.pivots = ints(n);
    this.leader = ints(n, -1);
    this.weight = copyOfInts(weight, n);
    this.degree = ints(n);
    this.starts = copyOfInts(graph.starts, n);
    this.lengths = ints(n);
    this.top = size;
    this.met = ints(n, -1);
    this.outside = ints(n);
    this.hashHead = ints(n, -1);
    this.hashNext = ints(n);
    this.listed = ints(n, -1);
    this.queue = new Queue(n);
    // The live cliques never hold more than the graph did, so twice that makes compaction rare.
    this.lists = changetype<Ints>(allocate(4 * (3 * f64(size) + n)));
    for (let i = 0; i < n; i++) {
      this.lengths[i] = graph.degree(i);
      for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++)
        this.degree[i] += weight[(this.lists[p] = graph.adjacent[p])];
    }
  }

  /** Numbers the supernodes in order, and writes each node's in `group`. Returns their count, or -1 past `maxFill`. */
  order(group: Ints, maxFill: f64): i32 {
    const n = this.graph.n;
    let fill: f64 = 0;
    for (let stage = 0, left = 1; left > 0; stage++) {
      left = 0;
      for (let i = n - 1; i >= 0; i--) {
        if (this.weight[i] <= 0) continue;
        if (this.stage[i] == stage) this.queue.add(i, this.degree[i]);
        else left++;
      }
      for (let pivot = this.queue.pop(); pivot >= 0; pivot = this.queue.pop()) {
        group[pivot] = this.count;
        const weight = this.weight[pivot];
        this.eliminate(pivot);
        // The new clique is sure to fill in, which foretells a refusal long before it is eliminated.
        const size = f64(this.degree[pivot]);
        fill += weight * size;
        if (fill + (size * (size - 1)) / 2 > maxFill) return -1;
      }
    }
    const leader = this.leader;
    for (let i = 0; i < n; i++) group[i] = group[rootOf(leader, i)];
    return this.count;
  }

  private eliminate(pivot: i32): void {
    if (this.top > 3 * this.graph.starts[this.graph.n]) this.compact();
    this.pivots[this.count++] = pivot;
    this.formClique(pivot);
    const clique = this.lists.from(this.starts[pivot]);
    const length = this.lengths[pivot];
    for (let k = 0; k < length; k++) this.countOutside(clique[k], pivot);
    for (let k = 0; k < length; k++) this.prune(clique[k], pivot);
    for (let k = 0; k < length; k++) if (this.weight[clique[k]] > 0) this.mergeTwins(this.outside[clique[k]]);

    const size = this.degree[pivot];
    let kept = 0;
    for (let k = 0; k < length; k++) {
      const i = clique[k];
      if (this.weight[i] == 0) continue;
      clique[kept++] = i;
      this.degree[i] = min(this.degree[i] + size - this.weight[i], this.graph.n);
      if (this.stage[i] == this.stage[pivot]) this.queue.add(i, this.degree[i]);
    }
    this.lengths[pivot] = kept;
  }

  /** Closes the gaps that absorbed elements have left. */
  private compact(): void {
    let top = this.graph.starts[this.graph.n];
    for (let k = 0; k < this.count; k++) {
      const e = this.pivots[k];
      if (this.weight[e] != ELEMENT) continue;
      const list = this.lists.from(this.starts[e]);
      this.starts[e] = top;
      for (let p = 0; p < this.lengths[e]; p++) this.lists[top++] = list[p];
    }
    this.top = top;
  }

  /** The pivot's clique is its variables and those of its elements, which it absorbs. */
  private formClique(pivot: i32): void {
    const weight = this.weight;
    const lists = this.lists;
    const list = lists.from(this.starts[pivot]);
    let top = this.top;
    let size = 0;
    weight[pivot] = ELEMENT;
    for (let p = 0; p < this.lengths[pivot]; p++) {
      const e = list[p];
      const isElement = weight[e] == ELEMENT;
      const members = isElement ? lists.from(this.starts[e]) : list.from(p);
      for (let k = 0, count = isElement ? this.lengths[e] : 1; k < count; k++) {
        const i = members[k];
        if (weight[i] <= 0 || this.met[i] == pivot) continue;
        this.met[i] = pivot;
        this.queue.remove(i);
        size += weight[i];
        lists[top++] = i;
      }
      if (isElement) weight[e] = 0;
    }
    this.starts[pivot] = this.top;
    this.lengths[pivot] = top - this.top;
    this.degree[pivot] = size;
    this.top = top;
  }

  private countOutside(i: i32, pivot: i32): void {
    const list = this.lists.from(this.starts[i]);
    for (let p = 0, length = this.lengths[i]; p < length; p++) {
      const e = list[p];
      if (this.weight[e] != ELEMENT) continue;
      this.outside[e] = (this.met[e] == pivot ? this.outside[e] : this.degree[e]) - this.weight[i];
      this.met[e] = pivot;
    }
  }

  /** Drops from i's list all that the new clique covers, which frees a place for it, and bounds i's degree outside it. */
  private prune(i: i32, pivot: i32): void {
    const weight = this.weight;
    const list = this.lists.from(this.starts[i]);
    let kept = 0;
    let degree = 0;
    let hash: u32 = 0;
    for (let p = 0, length = this.lengths[i]; p < length; p++) {
      const e = list[p];
      if (e == pivot) continue;
      const added = weight[e] == ELEMENT ? this.outside[e] : this.met[e] == pivot ? 0 : weight[e];
      if (added > 0) {
        degree = min(degree + added, this.degree[i]);
        hash += e;
        list[kept++] = e;
      } else if (weight[e] == ELEMENT) weight[e] = 0;
    }
    if (kept == 0 && this.stage[i] == this.stage[pivot]) {
      // With no neighbour outside the clique, it goes with the pivot at no cost.
      this.degree[pivot] -= weight[i];
      weight[i] = 0;
      this.leader[i] = pivot;
      return;
    }
    list[kept] = pivot;
    this.lengths[i] = kept + 1;
    this.degree[i] = degree;
    const bucket = (this.outside[i] = hash % this.graph.n);
    this.hashNext[i] = this.hashHead[bucket];
    this.hashHead[bucket] = i;
  }

  /** Merges the variables of a hash bucket that have equal lists into supervariables, and empties it. */
  private mergeTwins(bucket: i32): void {
    const weight = this.weight;
    for (let i = this.hashHead[bucket]; i >= 0 && this.hashNext[i] >= 0; i = this.hashNext[i]) {
      if (weight[i] == 0) continue;
      const length = this.lengths[i];
      const stamp = this.comparisons++;
      for (let p = 0; p < length; p++) this.listed[this.lists[this.starts[i] + p]] = stamp;
      for (let j = this.hashNext[i]; j >= 0; j = this.hashNext[j]) {
        if (weight[j] == 0 || this.lengths[j] != length || this.stage[j] != this.stage[i]) continue;
        let p = 0;
        while (p < length && this.listed[this.lists[this.starts[j] + p]] == stamp) p++;
        if (p < length) continue;
        weight[i] += weight[j];
        weight[j] = 0;
        this.leader[j] = i;
      }
    }
    this.hashHead[bucket] = -1;
  }
}
