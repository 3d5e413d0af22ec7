// From a graph to straight-line code over SIMD registers.
import { Op } from "../../../bindings/codes.js";
import type { Graph } from "../formula/graph.js";

/** Rewrites sigmoid, softplus and tanh through one shared exp(-|a|), which cannot overflow. */
export function lower(graph: Graph, roots: readonly number[]): number[] {
  const lowered = new Map<number, number>();
  const decay = (a: number): number => graph.node(Op.Decay, a);
  const sigmoid = (a: number): number => graph.node(Op.SigmoidFrom, a, decay(a));
  const rewrite = (op: Op, a: number, b: number): number => {
    if (op === Op.Sigmoid) return sigmoid(a);
    if (op === Op.Tanh) return graph.sub(graph.times(2, sigmoid(graph.times(2, a))), graph.constant(1));
    if (op === Op.Softplus)
      return graph.add(graph.node(Op.Max, a, graph.constant(0)), graph.node(Op.Log1p, decay(a)));
    return graph.node(op, a, b);
  };
  const of = (node: number): number => lowered.get(node) ?? node;
  for (const node of graph.reach(roots)) {
    if (graph.isOperation(node))
      lowered.set(node, rewrite(graph.ops[node], of(graph.a[node]), of(graph.b[node])));
  }
  return roots.map(of);
}

export interface Program {
  code: number[];
  outputs: number[];
  registers: number;
}

/** `leaves` has the register of every leaf. A temporary is reused after its last use, to stay in cache. */
export function schedule(
  graph: Graph,
  roots: readonly number[],
  leaves: ReadonlyMap<number, number>,
): Program {
  const nodes = [...graph.reach(roots)].filter((node) => graph.isOperation(node));
  const lastUse = new Map<number, number>();
  for (const node of nodes) lastUse.set(graph.a[node], node).set(graph.b[node], node);
  for (const root of roots) lastUse.delete(root);

  const places = new Map(leaves);
  const placeOf = (node: number): number => places.get(node) as number;
  const free: number[] = [];
  const code: number[] = [];
  let registers = leaves.size;
  const place = (node: number): number => (places.set(node, free.pop() ?? registers++), placeOf(node));
  // The sine and the cosine of one angle come together, for the price of one.
  const [sines, cosines] = [Op.Sin, Op.Cos].map(
    (op) => new Map(nodes.filter((node) => graph.ops[node] === op).map((node) => [graph.a[node], node])),
  );
  for (const node of nodes) {
    const [op, a, b] = [graph.ops[node], graph.a[node], graph.b[node]];
    const [sine, cosine] = op === Op.Sin || op === Op.Cos ? [sines.get(a), cosines.get(a)] : [];
    if (sine === undefined || cosine === undefined) code.push(op, place(node), placeOf(a), placeOf(b));
    else if (!places.has(node)) code.push(Op.SinCos, place(sine), placeOf(a), place(cosine));
    for (const operand of a === b ? [a] : [a, b]) {
      if (lastUse.get(operand) === node && !leaves.has(operand)) free.push(placeOf(operand));
    }
  }
  return { code, outputs: roots.map(placeOf), registers };
}
