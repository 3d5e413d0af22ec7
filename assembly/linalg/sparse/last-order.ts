// The fronts last chosen, outside the arena, so that a small problem solved again is not ordered again.
// They are known by a hash of all that they depend on. Should two collide, any fronts are still correct.
import { Ints } from "../../memory";
import { Tree } from "./tree";

/** Beyond this, ordering is a trifle beside a solve. */
const MOST_NODES = 8192;
const FNV_PRIME: u64 = 0x100000001b3;

const fronts = changetype<Ints>(memory.data(4 * MOST_NODES, 4));
let lastKey: u64 = 0;
let nodes = 0;
let count = 0;

function hash(key: u64, values: Ints, length: i32): u64 {
  for (let i = 0; i < length; i++) key = (key ^ values[i]) * FNV_PRIME;
  return key;
}

export function keyOf(tree: Tree, mate: Ints, maxFill: f64): u64 {
  const graph = tree.graph;
  const key = hash(hash(u64(maxFill), mate, graph.n), graph.starts, graph.n + 1);
  return hash(key, graph.adjacent, graph.starts[graph.n]);
}

export function recall(tree: Tree, key: u64): bool {
  if (key != lastKey || tree.graph.n != nodes) return false;
  tree.count = count;
  for (let i = 0; i < nodes; i++) tree.front[i] = fronts[i];
  return true;
}

export function remember(tree: Tree, key: u64): void {
  if (tree.graph.n > MOST_NODES) return;
  lastKey = key;
  nodes = tree.graph.n;
  count = tree.count;
  for (let i = 0; i < nodes; i++) fronts[i] = tree.front[i];
}
