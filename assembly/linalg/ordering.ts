// A fill-reducing order: approximate minimum degree on the quotient graph, without supervariables.
import { allocate, Ints, ints } from "../memory";

const WAITING = 0;
const QUEUED = 1;
/** Eliminated: the node now stands for the clique of its neighbours. */
const ELEMENT = 2;
/** An absorbed element, or a node with so many neighbours that it goes last. */
const ABSENT = 3;

/** Nodes in doubly linked lists, by degree. */
class Queue {
  private readonly head: Ints;
  private readonly next: Ints;
  private readonly previous: Ints;
  private least: i32 = 0;

  constructor(
    private readonly n: i32,
    private readonly degree: Ints,
  ) {
    this.head = ints(n + 1, -1);
    this.next = ints(n);
    this.previous = ints(n);
  }

  add(i: i32): void {
    const first = this.head[this.degree[i]];
    this.next[i] = first;
    this.previous[i] = -1;
    if (first >= 0) this.previous[first] = i;
    this.head[this.degree[i]] = i;
    this.least = min(this.least, this.degree[i]);
  }

  remove(i: i32): void {
    if (this.next[i] >= 0) this.previous[this.next[i]] = this.previous[i];
    if (this.previous[i] >= 0) this.next[this.previous[i]] = this.next[i];
    else this.head[this.degree[i]] = this.next[i];
  }

  /** Takes out a node of least degree, or returns -1. */
  pop(): i32 {
    while (this.least < this.n && this.head[this.least] < 0) this.least++;
    const i = this.head[this.least];
    if (i >= 0) this.remove(i);
    return i;
  }
}

/**
 * Writes an elimination order for the graph (`starts`, `adjacent`), which is overwritten.
 * Node i waits for node `after[i]`, if that is not -1; no two wait for the same one.
 * Nodes from `trailing` on go last. False if the factor would pass `maxFill` entries.
 */
export function minimumDegree(
  order: Ints,
  n: i32,
  starts: Ints,
  adjacent: Ints,
  after: Ints,
  trailing: i32,
  maxFill: i32,
): bool {
  const state = ints(n, WAITING);
  const length = ints(n);
  const degree = ints(n);
  const releases = ints(n, -1);
  const cliques = changetype<Ints>(allocate(4 * ((maxFill as f64) + (n as f64))));
  const cliqueStart = ints(n);
  const member = ints(n, -1);
  const counted = ints(n, -1);
  const outside = ints(n);
  const queue = new Queue(n, degree);

  const crowded = 40 + 4 * (sqrt(n as f64) as i32);
  for (let i = 0; i < n; i++) {
    length[i] = starts[i + 1] - starts[i];
    degree[i] = min(length[i], n);
    if (length[i] > crowded || i >= trailing) state[i] = ABSENT;
  }
  for (let i = n - 1; i >= 0; i--) {
    if (state[i] == ABSENT) continue;
    if (after[i] >= 0 && state[after[i]] != ABSENT) releases[after[i]] = i;
    else {
      state[i] = QUEUED;
      queue.add(i);
    }
  }

  const placed = ints(n);
  let done = 0;
  let top = 0;
  for (let pivot = queue.pop(); pivot >= 0; pivot = queue.pop()) {
    if (top > maxFill) return false;
    order[done++] = pivot;
    placed[pivot] = 1;
    state[pivot] = ELEMENT;

    // The new clique: the pivot's neighbours, and the members of the cliques that it absorbs.
    const first = top;
    for (let p = starts[pivot]; p < starts[pivot] + length[pivot]; p++) {
      const e = adjacent[p];
      const isClique = state[e] == ELEMENT;
      const members = isClique ? cliques.from(cliqueStart[e]) : adjacent.from(p);
      for (let k = 0, count = isClique ? length[e] : 1; k < count; k++) {
        const i = members[k];
        if (state[i] > QUEUED || member[i] == pivot) continue;
        member[i] = pivot;
        cliques[top++] = i;
      }
      if (isClique) state[e] = ABSENT;
    }
    cliqueStart[pivot] = first;
    length[pivot] = top - first;

    // For each clique nearby, how many of its members lie outside the new one.
    for (let k = first; k < top; k++) {
      const i = cliques[k];
      for (let p = starts[i]; p < starts[i] + length[i]; p++) {
        const e = adjacent[p];
        if (state[e] != ELEMENT || e == pivot) continue;
        outside[e] = (counted[e] == pivot ? outside[e] : length[e]) - 1;
        counted[e] = pivot;
      }
    }

    // Prune each member's list, which always frees a place for the new clique.
    for (let k = first; k < top; k++) {
      const i = cliques[k];
      let kept = starts[i];
      let bound = top - first - 1;
      for (let p = starts[i]; p < starts[i] + length[i]; p++) {
        const e = adjacent[p];
        if (state[e] == ABSENT || e == pivot || (state[e] <= QUEUED && member[e] == pivot)) continue;
        bound = min(bound + (state[e] == ELEMENT ? outside[e] : 1), n);
        adjacent[kept++] = e;
      }
      adjacent[kept++] = pivot;
      length[i] = kept - starts[i];
      if (state[i] == QUEUED) queue.remove(i);
      degree[i] = min(bound, n - done);
      if (state[i] == QUEUED) queue.add(i);
    }

    if (releases[pivot] >= 0) {
      state[releases[pivot]] = QUEUED;
      queue.add(releases[pivot]);
    }
  }
  for (let i = 0; i < n; i++) if (!placed[i]) order[done++] = i;
  return true;
}
