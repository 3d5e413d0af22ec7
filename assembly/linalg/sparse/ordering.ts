import { copyOfInts, Ints, ints, markArena, releaseArena } from "../../memory";
import { Dissection } from "./dissection";
import { Graph } from "./graph";
import { keyOf, recall, remember } from "./last-order";
import { Matrix } from "./matrix";
import { MinimumDegree } from "./minimum-degree";
import { compress, isDense, matchWeakNodes } from "./pairing";
import { DISSECTION_WORK, UNPAIRED_SHARE, UNPAIRED_WORK } from "./parameters";
import { Tree } from "./tree";

/** The work is infinite if no order keeps within `maxFill`. */
export function chooseTree(matrix: Matrix, maxFill: f64): Tree {
  const tree = new Tree(matrix.graph);
  const mark = markArena();
  const mate = matchWeakNodes(matrix);
  const key = keyOf(tree, mate, maxFill);
  if (recall(tree, key) || chooseFronts(tree, mate, maxFill)) {
    remember(tree, key);
    tree.complete();
  }
  releaseArena(mark);
  return tree;
}

/**
 * Minimum degree on the paired nodes. Where that leaves heavy work, nested dissection is tried, which wins on meshes,
 * and then an order without pairs. False if all of them pass `maxFill`.
 */
function chooseFronts(tree: Tree, mate: Ints, maxFill: f64): bool {
  const graph = tree.graph;
  tree.work = Infinity;
  tryOrder(tree, mate, false, 1, maxFill);
  const entries = f64(graph.n + graph.capacity / 2);
  if (tree.work > DISSECTION_WORK * entries) tryOrder(tree, mate, true, 1, maxFill);
  if (tree.work > UNPAIRED_WORK * entries) {
    let hasPairs = false;
    for (let i = 0; i < graph.n; i++) {
      if (mate[i] != i) hasPairs = true;
      mate[i] = i;
    }
    if (hasPairs) tryOrder(tree, mate, false, UNPAIRED_SHARE, maxFill);
  }
  if (isFinite(tree.work)) tree.amalgamate();
  return isFinite(tree.work);
}

/** Gives the tree a new order, if that has less than a share of its work. */
function tryOrder(tree: Tree, mate: Ints, isDissected: bool, share: f64, maxFill: f64): void {
  const n = tree.graph.n;
  const mark = markArena();
  const work = tree.work;
  const count = tree.count;
  const front = copyOfInts(tree.front, n);
  tree.count = order(tree.front, tree.graph, mate, isDissected, maxFill);
  if (tree.count >= 0) tree.build(maxFill);
  const isBetter = tree.count >= 0 && tree.work < share * work;
  if (!isBetter) {
    tree.count = count;
    for (let i = 0; i < n; i++) tree.front[i] = front[i];
    if (isFinite((tree.work = work))) tree.build(maxFill);
  }
  releaseArena(mark);
}

/** Writes each node's front, which is its mate's too. Dense nodes go last. Returns their count, or -1 if that fails. */
function order(front: Ints, graph: Graph, mate: Ints, isDissected: bool, maxFill: f64): i32 {
  const weight = ints(graph.n);
  const stage = ints(graph.n);
  const compressed = compress(graph, mate, weight);
  if (isDissected && !new Dissection(compressed, weight).assign(stage)) return -1;
  let count = new MinimumDegree(compressed, weight, stage).order(front, maxFill);
  for (let i = 0; i < graph.n && count >= 0; i++)
    front[i] = isDense(graph, i) ? count++ : front[min(i, mate[i])];
  return count;
}
