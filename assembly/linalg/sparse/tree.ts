import { Ints, ints, markArena, releaseArena, zeros } from "../../memory";
import { Graph, rootOf, sortByKey, take } from "./graph";
import { BLOCK_ENTRY_COST, FACTOR_ENTRY_COST, FRONT_COST, STACK_FLOOR, STACK_RATIO } from "./parameters";

/** The entries of L below the diagonal in a front's columns. */
function fillOf(pivots: f64, border: f64): f64 {
  return pivots * (border + (pivots - 1) / 2);
}

/** The multiplications that eliminate a front's pivots. */
export function workOf(pivots: f64, border: f64): f64 {
  return (pivots * (border * (border + pivots + 2) + (pivots * (pivots + 3) - 4) / 3)) / 2;
}

function timeOf(pivots: i32, border: i32): f64 {
  const entries = FACTOR_ENTRY_COST * fillOf(pivots, border) + BLOCK_ENTRY_COST * fillOf(border, 1);
  return FRONT_COST + entries + workOf(pivots, border);
}

/**
 * The assembly tree. Each front eliminates some nodes, its pivots, and updates some of its ancestors', its border.
 * A front comes after its children.
 */
@final
export class Tree {
  count: i32 = 0;
  /** By node. */
  readonly front: Ints;
  /** Front s has the pivots from starts[s] to starts[s + 1] of `order`. */
  readonly order: Ints;
  readonly starts: Ints;
  /** -1 at a root. */
  readonly parent: Ints;
  readonly borderSize: Ints;
  work: f64 = 0;

  constructor(readonly graph: Graph) {
    const n = graph.n;
    this.front = ints(n);
    this.order = ints(n);
    this.starts = ints(n + 2);
    this.parent = ints(n);
    this.borderSize = ints(n);
  }

  pivots(s: i32): i32 {
    return this.starts[s + 1] - this.starts[s];
  }

  /** Derives all else from `front` and `count`. The work is infinite if L has over `maxFill` entries. */
  build(maxFill: f64): void {
    sortByKey(this.order, this.starts, this.front, this.graph.n, this.count);
    for (let s = 0; s < this.count; s++) this.parent[s] = -1;
    this.measure(maxFill);
  }

  private measure(maxFill: f64): void {
    this.work = this.traceBorders(maxFill, null, this.starts) ? 0 : Infinity;
    for (let s = 0; s < this.count; s++) this.work += workOf(this.pivots(s), this.borderSize[s]);
  }

  /**
   * A node is in the border of each front on the paths from its earlier neighbours' fronts up to its own.
   * Given `borders`, it lists front s's border there, in order, from places[s] on.
   */
  traceBorders(maxFill: f64, borders: Ints | null, places: Ints): bool {
    const graph = this.graph;
    const parent = this.parent;
    const mark = markArena();
    const visited = ints(this.count, -1);
    let fill: f64 = 0;
    for (let own = 0; own < this.count && fill <= maxFill; own++) {
      this.borderSize[own] = 0;
      fill += fillOf(this.pivots(own), 0);
      for (let k = this.starts[own]; k < this.starts[own + 1]; k++) {
        const i = this.order[k];
        for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++) {
          for (let s = this.front[graph.adjacent[p]]; s < own && visited[s] != i; s = parent[s]) {
            if (parent[s] < 0) parent[s] = own;
            visited[s] = i;
            fill += this.pivots(s);
            const place = take(this.borderSize, s);
            if (borders) borders[places[s] + place] = i;
          }
        }
      }
    }
    releaseArena(mark);
    return fill <= maxFill;
  }

  /** Merges each front into its parent, or with its last sibling, where the zeros cost less than a front does. */
  amalgamate(): void {
    const count = this.count;
    const border = this.borderSize;
    const pivots = ints(count);
    const leader = ints(count, -1);
    const lastChild = ints(count, -1);
    for (let s = 0; s < count; s++) pivots[s] = this.pivots(s);
    for (let s = 0; s < count; s++) {
      const parent = this.parent[s];
      if (parent < 0) continue;
      if (merge(s, parent, border[parent], pivots, border, leader)) continue;
      // Many rows on few variables are thus condensed in blocks, and not one by one.
      const sibling = lastChild[parent];
      lastChild[parent] = s;
      if (sibling < 0) continue;
      const union = min(border[s] + border[sibling], this.pivots(parent) + border[parent]);
      merge(sibling, s, union, pivots, border, leader);
    }
    this.renumber(leader);
  }

  /** Derives all else from the fronts as amalgamated. */
  complete(): void {
    this.build(Infinity);
    if (this.chainSiblings()) this.measure(Infinity);
  }

  /**
   * The blocks of all a front's children wait on the stack, and those of thousands of long rows would dwarf L.
   * So now and then a child adopts its earlier siblings, and sums their blocks into its own. True if any does.
   */
  private chainSiblings(): bool {
    const stacked = zeros(this.count);
    const adopter = ints(this.count, -1);
    let isChanged = false;
    for (let s = this.count - 1; s >= 0; s--) {
      const parent = this.parent[s];
      if (parent < 0) continue;
      if (adopter[parent] >= 0) this.parent[s] = adopter[parent];
      stacked[parent] += fillOf(this.borderSize[s], 1);
      const whole = fillOf(this.pivots(parent) + this.borderSize[parent], 1);
      if (stacked[parent] < STACK_RATIO * whole + STACK_FLOOR) continue;
      stacked[parent] = 0;
      adopter[parent] = s;
      isChanged = true;
    }
    return isChanged;
  }

  /** Numbers the fronts that have no `leader` in postorder, so that contribution blocks form a stack. */
  private renumber(leader: Ints): void {
    const count = this.count;
    const parent = this.parent;
    const descendants = ints(count);
    for (let s = 0; s < count; s++) {
      if (leader[s] < 0 && parent[s] >= 0)
        descendants[(parent[s] = rootOf(leader, parent[s]))] += descendants[s] + 1;
    }
    // Each subtree takes the last of the numbers that its parent has left.
    const number = ints(count);
    const left = ints(count);
    this.count = 0;
    for (let s = count - 1; s >= 0; s--) {
      if (leader[s] >= 0) continue;
      const size = descendants[s] + 1;
      if (parent[s] < 0) number[s] = (this.count += size) - 1;
      else number[s] = (left[parent[s]] -= size) + size - 1;
      left[s] = number[s];
    }
    for (let i = 0; i < this.graph.n; i++) this.front[i] = number[rootOf(leader, this.front[i])];
  }
}

/** Merges front s into a later one, if that saves time. Together they have a border of at most `union`. */
function merge(s: i32, into: i32, union: i32, pivots: Ints, border: Ints, leader: Ints): bool {
  const apart = timeOf(pivots[s], border[s]) + timeOf(pivots[into], border[into]);
  if (timeOf(pivots[s] + pivots[into], union) > apart) return false;
  leader[s] = into;
  pivots[into] += pivots[s];
  border[into] = union;
  return true;
}
