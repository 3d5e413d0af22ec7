// Norms around a point of the user's. They become formulas, whose kinks are handled as any others are.
import { Op } from "../../bindings/codes.js";
import { checkBroadcast, FINITE } from "./check.js";
import { readGroups, readNorm } from "./convex.js";
import { NORM } from "./formula/functions.js";
import type { Graph } from "./formula/graph.js";

/** The node of an l1, squaredL2 or groupL2 term that has a `center`. */
export function buildCentered(field: string, term: Record<string, unknown>, graph: Graph): number {
  const distances = (start: number, length: number): number[] =>
    Array.from(checkBroadcast(`${field}.center`, term.center, FINITE, length, 0), (center, k) =>
      graph.sub(start + k, graph.constant(center)),
    );
  const weighted = (weights: Float64Array, nodes: number[]): number =>
    nodes.reduce((total, node, k) => graph.add(total, graph.times(weights[k], node)), graph.constant(0));
  if (term.kind === "groupL2") {
    const { groups, weights } = readGroups(field, term, graph.n);
    const all = distances(0, graph.n);
    return weighted(
      weights,
      groups.map((members) =>
        NORM.build(
          graph,
          Array.from(members, (j) => all[j]),
        ),
      ),
    );
  }
  const { start, values } = readNorm(field, term, graph.n);
  const op = term.kind === "l1" ? Op.Abs : Op.Square;
  return weighted(
    values,
    distances(start, values.length).map((distance) => graph.node(op, distance)),
  );
}
