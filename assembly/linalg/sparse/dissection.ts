// Nested dissection by level sets (George and Liu, 1978). On a mesh, a level of a breadth-first search is a
// good separator, and is found in a small part of the time that a multilevel method takes.
import { Ints, ints } from "../../memory";
import { Graph } from "./graph";
import { LEAST_SIDE, MAX_DEPTH, SEARCHES, SMALLEST_PART } from "./parameters";

@final
export class Dissection {
  /** The nodes of the part in hand, as the last search met them. */
  private readonly queue: Ints;
  private size: i32 = 0;
  /** The last search to meet each node. A separator's nodes are closed to all. */
  private readonly met: Ints;
  private searches: i32 = 0;
  private readonly level: Ints;
  /** The best separator of the part so far. */
  private readonly separator: Ints;
  private separatorSize: i32 = 0;
  private ratio: f64 = 0;

  constructor(
    private readonly graph: Graph,
    private readonly weight: Ints,
  ) {
    this.queue = ints(graph.n);
    this.met = ints(graph.n);
    this.level = ints(graph.n);
    this.separator = ints(graph.n);
  }

  /** Gives each separator a `stage` above those within the parts that it separates. False if there is none. */
  assign(stage: Ints): bool {
    let hasCut = false;
    for (let depth = MAX_DEPTH; depth > 0; depth--) {
      const before = this.searches;
      for (let i = 0; i < this.graph.n; i++) {
        if (this.met[i] > before) continue;
        this.findSeparator(i);
        // A part with no separator is closed as a whole.
        const isCut = this.separatorSize > 0;
        if (isCut) hasCut = true;
        const count = isCut ? this.separatorSize : this.size;
        for (let k = 0; k < count; k++) {
          const j = isCut ? this.separator[k] : this.queue[k];
          this.met[j] = i32.MAX_VALUE;
          if (isCut) stage[j] = depth;
        }
      }
    }
    return hasCut;
  }

  private findSeparator(start: i32): void {
    const queue = this.queue;
    this.ratio = Infinity;
    this.separatorSize = 0;
    queue[0] = start;
    this.search(1);
    for (let round = 0; round < SEARCHES && this.size > SMALLEST_PART; round++) {
      // Levels around one far node suit a mesh without diagonals. With them, those from a far side are flatter.
      const last = this.size - 1;
      let first = last;
      while (this.level[queue[first - 1]] == this.level[queue[last]]) first--;
      const sources = round == SEARCHES - 1 ? (last - first) / 2 + 1 : 1;
      for (let k = 0; k < sources; k++) queue[k] = queue[last + 1 - sources + k];
      this.search(sources);
      this.chooseLevel();
    }
  }

  /** Searches breadth first from the first nodes of the queue. */
  private search(sources: i32): void {
    const starts = this.graph.starts;
    const adjacent = this.graph.adjacent;
    const queue = this.queue;
    const met = this.met;
    const level = this.level;
    const search = ++this.searches;
    for (let k = 0; k < sources; k++) {
      met[queue[k]] = search;
      level[queue[k]] = 0;
    }
    let size = sources;
    for (let k = 0; k < size; k++) {
      const i = queue[k];
      for (let p = starts[i], end = starts[i + 1]; p < end; p++) {
        const j = adjacent[p];
        if (met[j] >= search) continue;
        met[j] = search;
        level[j] = level[i] + 1;
        queue[size++] = j;
      }
    }
    this.size = size;
  }

  /** Keeps the level with the least ratio of its weight to the product of its sides' sizes, if it is the best yet. */
  private chooseLevel(): void {
    const queue = this.queue;
    let bestFirst = 0;
    let bestEnd = 0;
    for (let first = 0, end = 0; first < this.size; first = end) {
      let weight = 0;
      for (; end < this.size && this.level[queue[end]] == this.level[queue[first]]; end++)
        weight += this.weight[queue[end]];
      const ratio = f64(weight) / (f64(first) * f64(this.size - end));
      if (ratio >= this.ratio || min(first, this.size - end) < max(LEAST_SIDE * this.size, end - first))
        continue;
      this.ratio = ratio;
      this.separatorSize = 0;
      bestFirst = first;
      bestEnd = end;
    }
    for (let k = bestFirst; k < bestEnd; k++)
      if (this.leadsOn(queue[k])) this.separator[this.separatorSize++] = queue[k];
  }

  /** Whether i has a neighbour in the next level. If not, the separator does without it. */
  private leadsOn(i: i32): bool {
    for (let p = this.graph.starts[i]; p < this.graph.starts[i + 1]; p++) {
      const j = this.graph.adjacent[p];
      if (this.met[j] == this.searches && this.level[j] > this.level[i]) return true;
    }
    return false;
  }
}
