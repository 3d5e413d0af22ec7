// A node with next to no diagonal, such as an equality, can be a pivot only with or after a neighbour.
// The two are ordered as one node, so that they meet in one front and neither is delayed.
import { Ints, ints } from "../../memory";
import { larger } from "../vector";
import { Graph } from "./graph";
import { Matrix } from "./matrix";
import { DENSE_FLOOR, DENSE_RATIO, WEAK_DIAGONAL } from "./parameters";

/** Each node's mate, or itself: a greedy matching on the largest entries. Constraints come last, and choose first. */
export function matchWeakNodes(matrix: Matrix): Ints {
  const graph = matrix.graph;
  const mate = ints(graph.n);
  for (let i = 0; i < graph.n; i++) mate[i] = i;
  for (let i = graph.n - 1; i >= 0; i--) {
    if (mate[i] != i || isDense(graph, i)) continue;
    let largest: f64 = 0;
    let bestSize: f64 = 0;
    let best = i;
    for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++) {
      const j = graph.adjacent[p];
      const size = abs(matrix.entries[matrix.source[p]]);
      largest = larger(largest, size);
      if (mate[j] != j || size < bestSize || isDense(graph, j)) continue;
      if (size == bestSize && best != i && graph.degree(j) > graph.degree(best)) continue;
      bestSize = size;
      best = j;
    }
    if (abs(matrix.diagonal[i]) > WEAK_DIAGONAL * largest) continue;
    mate[i] = best;
    mate[best] = i;
  }
  return mate;
}

export function isDense(graph: Graph, i: i32): bool {
  return graph.degree(i) > DENSE_FLOOR + DENSE_RATIO * sqrt(f64(graph.n));
}

/**
 * The graph in which the first of each pair stands for both, without repeated edges or dense nodes.
 * Writes how many nodes each one stands for into `weight`, which must be 0.
 */
export function compress(graph: Graph, mate: Ints, weight: Ints): Graph {
  const n = graph.n;
  const compressed = new Graph(n, graph.capacity);
  const seen = ints(n, -1);
  for (let i = 0; i < n; i++) if (!isDense(graph, i)) weight[min(i, mate[i])] += 1;
  for (let i = 0, top = 0; i < n; i++) {
    seen[i] = i;
    for (let k = 0, member = i; k < weight[i]; k++, member = mate[i]) {
      for (let p = graph.starts[member]; p < graph.starts[member + 1]; p++) {
        const j = min(graph.adjacent[p], mate[graph.adjacent[p]]);
        if (seen[j] == i || weight[j] == 0) continue;
        seen[j] = i;
        compressed.adjacent[top++] = j;
      }
    }
    compressed.starts[i + 1] = top;
  }
  return compressed;
}
