import { Op } from "../../../bindings/codes.js";
import { Degree, degreesOf } from "../formula/degree.js";
import type { Model } from "../model.js";

const COMPARISON = "a comparison or if";
const JUMPS: Partial<Record<Op, string>> = {
  [Op.Sign]: "sign",
  [Op.Floor]: "floor or ceil",
  [Op.Less]: COMPARISON,
  [Op.LessEqual]: COMPARISON,
  [Op.Equal]: COMPARISON,
};

/** The functions whose formulas can jump, each with an operation that does it. */
export function findJumps({ parts: { graph, rows } }: Model): { row: number; name: string }[] {
  if (!graph) return [];
  const degrees = degreesOf(graph, graph.size);
  const found = new Uint8Array(graph.size);
  for (let node = graph.n; node < graph.size; node++) {
    if (degrees[node] === Degree.Nonsmooth)
      found[node] = graph.ops[node] in JUMPS ? graph.ops[node] : found[graph.a[node]] || found[graph.b[node]];
  }
  return rows.roots.flatMap((root, row) => {
    const name = JUMPS[found[root] as Op];
    return name ? [{ row, name }] : [];
  });
}
