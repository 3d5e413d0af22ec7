import { Op } from "../../../bindings/codes.js";
import { Degree, degreesOf } from "../formula/degree.js";
import { Graph } from "../formula/graph.js";
import type { Model } from "../model.js";
import { BOTH, DOWN, pushesOf, signsOf, UP } from "./monotony.js";

/** A model's kinks, by how they enter it. That depends on the signs of its parameters. */
export class Kinks {
  readonly graph: Graph;
  readonly signs: Uint8Array;
  readonly pushes: Uint8Array;
  readonly owners: Int32Array;
  /** Each abs or max that is only pushed down, and min that is only pushed up. An epigraph is exact for these. */
  readonly convex: number[] = [];
  /** The others, which need a choice of piece. */
  readonly switches: number[] = [];
  /** Square roots that are only pushed down, as a norm is, and so may end at 0. */
  readonly radicals: number[] = [];
  /** The other square roots. At 0 they are concave corners, with no finite set of pieces. */
  readonly peaks: number[] = [];
  /** The pieces of each convex kink, as a node and its sign. One that only another of its kind reads is merged into that. */
  readonly pieces = new Map<number, [node: number, sign: number][]>();

  constructor({ parts }: Model, parameters: Float64Array) {
    const graph = (this.graph = parts.graph ?? new Graph(parts.variables.n));
    const degrees = degreesOf(graph, graph.size);
    const signs = (this.signs = signsOf(graph, parts, parameters));
    ({ pushes: this.pushes, owners: this.owners } = pushesOf(graph, parts, signs, degrees));
    const readers = new Int32Array(graph.size);
    for (const root of parts.rows.roots) if (root >= 0) readers[root]++;
    for (let node = graph.n; node < graph.size; node++) {
      const [op, a, b, push] = [graph.ops[node], graph.a[node], graph.b[node], this.pushes[node] & BOTH];
      if (!push || degrees[node] < Degree.Affine) continue;
      readers[a]++;
      if (b !== a) readers[b]++;
      const isRoot = op === Op.Sqrt || (op === Op.Pow && graph.valueOf(b) === 0.5);
      if (isRoot && degrees[a] >= Degree.Nonlinear) (push === DOWN ? this.radicals : this.peaks).push(node);
      if (op === Op.Max || op === Op.Min || (op === Op.Abs && !signs[a]))
        (push === (op === Op.Min ? UP : DOWN) ? this.convex : this.switches).push(node);
    }
    this.convex.forEach((node) => this.listPieces(node, readers));
  }

  private listPieces(node: number, readers: Int32Array): void {
    const { graph, pieces } = this;
    const isMin = (kink: number): boolean => graph.ops[kink] === Op.Min;
    const take = (operand: number): [number, number][] => {
      const inner = readers[operand] === 1 && isMin(operand) === isMin(node) && pieces.get(operand);
      if (inner) pieces.delete(operand);
      return inner || [[operand, 1]];
    };
    const [a, b] = [graph.a[node], graph.b[node]];
    if (graph.ops[node] === Op.Abs)
      pieces.set(node, [
        [a, 1],
        [a, -1],
      ]);
    else {
      const [list, rest] = [take(a), take(b)].sort((one, other) => other.length - one.length);
      for (const piece of rest) list.push(piece);
      pieces.set(node, list);
    }
  }

  /** What changes sign at a switch, given each node's value. */
  gapAt(node: number, values: Float64Array): number {
    const { ops, a, b } = this.graph;
    return values[a[node]] - (ops[node] === Op.Abs ? 0 : values[b[node]]);
  }
}
