// From a graph to the module's scalar tape.
import { Op } from "../../../bindings/codes.js";
import type { TapeLayout } from "../../../bindings/layout.js";
import { InputError } from "../check.js";
import { sortRange } from "../int-list.js";
import type { PatternBuilder } from "../pattern.js";
import type { Nodes } from "./degree.js";
import type { Graph } from "./graph.js";
import { makeSearch } from "./search.js";

/** The most operations, counted once for each function that depends on them. */
const MAX_SWEEP = 100_000_000;

/** `given` has each function's node, or -1. `pattern` hears what each function depends on. */
export function compileTape(graph: Graph, given: number[], pattern: PatternBuilder): TapeLayout {
  const { ops, a, b, constants, roots } = extract(graph, given);
  if (roots.length * ops.length > MAX_SWEEP) checkSweep(depthOfRoots({ ops, a, b }, roots));
  const { found, from } = makeSearch({ ops, a, b });

  // Count first, so that a model past the limit is refused before anything is sorted or stored.
  const sweepStarts = new Int32Array(roots.length + 1);
  roots.forEach((root, row) => checkSweep((sweepStarts[row + 1] = sweepStarts[row] + from(root))));
  const sweeps = new Int32Array(sweepStarts[roots.length]);
  roots.forEach((root, row) => {
    const count = from(root, (variable) => pattern.add(row, variable));
    sortRange(found, 0, count);
    for (let k = 0; k < count; k++) sweeps[sweepStarts[row] + k] = found[count - 1 - k];
  });
  return { ops, a, b, constants, roots, sweepStarts, sweeps };
}

function checkSweep(length: number): void {
  if (length <= MAX_SWEEP) return;
  throw new InputError(
    "problem",
    `its functions depend on more than ${MAX_SWEEP} operations in all. Give long shared definitions a variable and an equality of their own.`,
  );
}

/** The sum of the roots' longest paths: a lower bound on the sweeps, which is close for chains of definitions. */
function depthOfRoots({ ops, a, b }: Nodes, roots: Int32Array): number {
  const depths = new Int32Array(ops.length);
  for (let node = 0; node < ops.length; node++)
    if (ops[node] > Op.Input) depths[node] = 1 + Math.max(depths[a[node]], depths[b[node]]);
  return roots.reduce((total, root) => total + (root < 0 ? 0 : depths[root]), 0);
}

/** The variables, and the nodes that the roots depend on, numbered anew. */
function extract(graph: Graph, roots: number[]): Omit<TapeLayout, "sweepStarts" | "sweeps"> {
  const { n } = graph;
  const places = new Int32Array(graph.size);
  for (const root of roots) if (root >= 0) places[root] = 1;
  let size = n;
  for (let node = graph.size - 1; node >= n; node--) {
    if (!places[node]) continue;
    size++;
    if (graph.isOperation(node)) places[graph.a[node]] = places[graph.b[node]] = 1;
  }
  const placeOf = (node: number): number => (node < n ? node : places[node]);

  const [ops, a, b] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const values = new Float64Array(size);
  const parameters: [number, number][] = [];
  for (let node = n, k = n; k < size; node++) {
    if (!places[node]) continue;
    // To the module, a parameter is a constant.
    ops[k] = graph.ops[node] === Op.Input ? Op.Constant : graph.ops[node];
    if (graph.ops[node] === Op.Input) parameters.push([k, graph.values[node]]);
    if (ops[k] === Op.Constant) values[k] = graph.values[node];
    a[k] = placeOf(graph.a[node]);
    b[k] = placeOf(graph.b[node]);
    places[node] = k++;
  }
  return { ops, a, b, constants: { values, parameters }, roots: new Int32Array(roots.map(placeOf)) };
}
