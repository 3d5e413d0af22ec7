import { copyOfInts, Ints, ints, markArena, releaseArena } from "../../memory";
import { Dissection } from "./dissection";
import { Graph } from "./graph";
import { Matrix } from "./matrix";
import { MinimumDegree } from "./minimum-degree";
import { compress, isDense, matchWeakNodes } from "./pairing";
import { DISSECTION_WORK } from "./parameters";
import { Tree } from "./tree";

/** The tree of minimum degree or of nested dissection, whichever has less work. That is infinite past `maxFill`. */
export function chooseTree(matrix: Matrix, maxFill: f64): Tree {
  const graph = matrix.graph;
  const n = graph.n;
  const tree = new Tree(graph);
  const mark = markArena();
  const mate = matchWeakNodes(matrix);
  const weight = ints(n);
  const compressed = compress(graph, mate, weight);
  const stage = ints(n);
  order(tree, graph, compressed, mate, weight, stage, maxFill);

  if (tree.work > DISSECTION_WORK * f64(n + graph.capacity / 2)) {
    const work = tree.work;
    const count = tree.count;
    const front = copyOfInts(tree.front, n);
    new Dissection(compressed, weight).assign(stage);
    order(tree, graph, compressed, mate, weight, stage, maxFill);
    if (work < tree.work) {
      tree.count = count;
      for (let i = 0; i < n; i++) tree.front[i] = front[i];
      tree.build(maxFill);
    }
  }
  if (isFinite(tree.work)) {
    tree.amalgamate();
    tree.build(Infinity);
  }
  releaseArena(mark);
  return tree;
}

/** Orders the compressed graph by stages, puts each node with its mate and the dense ones last, and builds the tree. */
function order(
  tree: Tree,
  graph: Graph,
  compressed: Graph,
  mate: Ints,
  weight: Ints,
  stage: Ints,
  maxFill: f64,
): void {
  const mark = markArena();
  const front = tree.front;
  tree.count = new MinimumDegree(compressed, weight, stage).order(front, maxFill);
  releaseArena(mark);
  tree.work = Infinity;
  if (tree.count < 0) return;
  for (let i = 0; i < graph.n; i++) front[i] = isDense(graph, i) ? tree.count++ : front[min(i, mate[i])];
  tree.build(maxFill);
}
