import { Ints, ints } from "../../memory";

/** counters[i]++ */
export function take(counters: Ints, i: i32): i32 {
  const value = counters[i];
  counters[i] = value + 1;
  return value;
}

/** Lists 0 … count - 1 by their keys, stably. Key k's are from starts[k] to starts[k + 1]; `starts` has keys + 2 places. */
export function sortByKey(sorted: Ints, starts: Ints, key: Ints, count: i32, keys: i32): void {
  for (let k = 0; k < keys + 2; k++) starts[k] = 0;
  for (let i = 0; i < count; i++) take(starts, key[i] + 2);
  for (let k = 0; k < keys; k++) starts[k + 2] += starts[k + 1];
  for (let i = 0; i < count; i++) sorted[take(starts, key[i] + 1)] = i;
}

/** Node i's neighbours are `adjacent` from starts[i] to starts[i + 1]. Each edge is listed at both ends. */
@final
export class Graph {
  readonly starts: Ints;
  readonly adjacent: Ints;

  constructor(
    readonly n: i32,
    readonly capacity: i32,
  ) {
    this.starts = ints(n + 2);
    this.adjacent = ints(capacity);
  }

  degree(i: i32): i32 {
    return this.starts[i + 1] - this.starts[i];
  }
}

/** Follows `leader` from i to a node that has none, and shortens the path for the next time. */
export function rootOf(leader: Ints, i: i32): i32 {
  let root = i;
  while (leader[root] >= 0) root = leader[root];
  while (i != root) {
    const next = leader[i];
    leader[i] = root;
    i = next;
  }
  return root;
}
