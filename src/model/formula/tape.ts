// From a graph to the module's scalar tape.
import { Op } from "../../../bindings/codes.js";
import type { TapeLayout } from "../../../bindings/layout.js";
import { InputError } from "../check.js";
import { sortRange } from "../int-list.js";
import type { PatternBuilder } from "../pattern.js";
import type { Graph } from "./graph.js";

/** The most operations, counted once for each function that depends on them. */
const MAX_SWEEP = 100_000_000;

type Tape = Omit<TapeLayout, "sweepStarts" | "sweeps">;

/** `roots` has each function's node, or -1. `pattern` hears what each function depends on. */
export function compileTape(graph: Graph, roots: number[], pattern: PatternBuilder): TapeLayout {
  const tape = extract(graph, roots);
  const size = tape.ops.length;
  if (roots.length * size > MAX_SWEEP) checkSweep(depthOfRoots(tape));

  // Count first, so that a model past the limit takes no memory.
  const search = new Search(tape);
  const sweepStarts = new Int32Array(roots.length + 1);
  for (let row = 0; row < roots.length; row++)
    checkSweep((sweepStarts[row + 1] = sweepStarts[row] + search.from(tape.roots[row])));

  const sweeps = new Int32Array(sweepStarts[roots.length]);
  const { found } = search;
  for (let row = 0; row < roots.length; row++) {
    const count = search.from(tape.roots[row], (variable) => pattern.add(row, variable));
    sortRange(found, 0, count);
    for (let k = 0; k < count; k++) sweeps[sweepStarts[row] + k] = found[count - 1 - k];
  }
  const { ops, a, b, constants } = tape;
  return { ops, a, b, constants, roots: tape.roots, sweepStarts, sweeps };
}

function checkSweep(length: number): void {
  if (length <= MAX_SWEEP) return;
  throw new InputError(
    "problem",
    `its functions depend on more than ${MAX_SWEEP} operations in all. Give long shared definitions a variable and an equality of their own.`,
  );
}

/** The variables, and the nodes that the roots depend on, numbered anew. */
function extract(graph: Graph, roots: number[]): Tape {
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
  return { ops, a, b, constants: { values, parameters }, roots: new Int32Array(roots).map(placeOf) };
}

/** The sum of the roots' longest paths: a lower bound on the sweeps, which is close for chains of definitions. */
function depthOfRoots({ ops, a, b, roots }: Tape): number {
  const depths = new Int32Array(ops.length);
  for (let node = 0; node < ops.length; node++)
    if (ops[node] > Op.Input) depths[node] = 1 + Math.max(depths[a[node]], depths[b[node]]);
  return roots.reduce((total, root) => total + (root < 0 ? 0 : depths[root]), 0);
}

/** Finds the operations under one root after another, in one buffer. */
class Search {
  readonly found: Int32Array;
  private readonly seen: Int32Array;
  private stamp = 0;
  private count = 0;

  constructor(private readonly tape: Tape) {
    this.found = new Int32Array(tape.ops.length);
    this.seen = new Int32Array(tape.ops.length);
  }

  /** Returns how many operations are in `found`. */
  from(root: number, onVariable?: (variable: number) => void): number {
    const { a, b } = this.tape;
    this.stamp++;
    this.count = 0;
    if (root >= 0) this.visit(root, onVariable);
    for (let k = 0; k < this.count; k++) {
      this.visit(a[this.found[k]], onVariable);
      this.visit(b[this.found[k]], onVariable);
    }
    return this.count;
  }

  private visit(node: number, onVariable?: (variable: number) => void): void {
    if (this.seen[node] === this.stamp) return;
    this.seen[node] = this.stamp;
    const op = this.tape.ops[node];
    if (op > Op.Input) this.found[this.count++] = node;
    else if (op === Op.Variable) onVariable?.(node);
  }
}
