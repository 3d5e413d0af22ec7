import { Op } from "../../../bindings/codes.js";
import type { Graph } from "./graph.js";

/**
 * op(a, b) with its kink rounded off: |d| becomes √(d² + μ²), and √a becomes √(a + μ²). The derivative of
 * a rounded max is a convex combination of its pieces', whose gaps sum to less than the rounding adds.
 */
export function rounded(graph: Graph, op: Op, a: number, b: number, mu: number): number {
  const root = (square: number): number => graph.node(Op.Sqrt, graph.add(square, graph.mul(mu, mu)));
  if (op === Op.Sqrt) return root(a);
  if (op === Op.Abs) return root(graph.mul(a, a));
  const gap = graph.sub(a, b);
  return graph.times(
    0.5,
    graph.node(op === Op.Max ? Op.Add : Op.Sub, graph.add(a, b), root(graph.mul(gap, gap))),
  );
}
