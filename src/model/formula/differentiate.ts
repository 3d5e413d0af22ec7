// Symbolic derivatives, for the programs that run in SIMD blocks.
import { Op } from "../../../bindings/codes.js";
import type { Graph } from "./graph.js";

/** The derivative of each root with respect to a leaf. */
export function differentiate(graph: Graph, roots: readonly number[], leaf: number): number[] {
  const zero = graph.constant(0);
  const slopes = new Map([[leaf, graph.constant(1)]]);
  for (const node of graph.reach(roots)) {
    if (!graph.isOperation(node)) continue;
    const da = slopes.get(graph.a[node]) ?? zero;
    const db = graph.ops[node] < Op.Add ? zero : (slopes.get(graph.b[node]) ?? zero);
    const throughA = da === zero ? zero : chainA(graph, node, da);
    slopes.set(node, db === zero ? throughA : graph.add(throughA, chainB(graph, node, db)));
  }
  return roots.map((root) => slopes.get(root) ?? zero);
}

/** Operations that only pass a derivative on or drop it, and so cannot make NaN of a 0. */
const PASSING = [Op.Add, Op.Sub, Op.Neg, Op.Min, Op.Max, Op.When];

/**
 * Reverse mode: the root's derivative with respect to each node that depends on the nodes below
 * `variables`. As on the tape, a node whose own derivative is 0 passes nothing on.
 */
export function findAdjoints(graph: Graph, root: number, variables: number): Map<number, number> {
  const [zero, one] = [graph.constant(0), graph.constant(1)];
  const nodes = graph.reach([root]);
  const adjoints = new Map<number, number>();
  for (const node of nodes) {
    const follows = graph.isOperation(node) && (adjoints.has(graph.a[node]) || adjoints.has(graph.b[node]));
    if (node < variables || follows) adjoints.set(node, node === root ? one : zero);
  }
  for (const node of nodes.reverse()) {
    const weight = adjoints.get(node) ?? zero;
    if (weight === zero || !graph.isOperation(node)) continue;
    const passTo = (operand: number, chain: typeof chainA): void => {
      const before = adjoints.get(operand);
      if (before === undefined) return;
      const part = PASSING.includes(graph.ops[node])
        ? chain(graph, node, weight)
        : weigh(graph, weight, chain(graph, node, one));
      adjoints.set(operand, graph.add(before, part));
    };
    passTo(graph.a[node], chainA);
    if (graph.ops[node] >= Op.Add) passTo(graph.b[node], chainB);
  }
  return adjoints;
}

/** weight · value, and 0 where the weight is 0. */
export function weigh(graph: Graph, weight: number, value: number): number {
  const [left, right] = [graph.valueOf(weight), graph.valueOf(value)];
  if (left === 0 || right === 0) return graph.constant(0);
  return graph.node(left === undefined && !Number.isFinite(right) ? Op.Weigh : Op.Mul, weight, value);
}

/** ∂v/∂a · d, for v = op(a, b). */
function chainA(g: Graph, v: number, d: number): number {
  const [a, b, one] = [g.a[v], g.b[v], g.constant(1)];
  const square = (u: number): number => g.node(Op.Square, u);
  const overRoot = (u: number): number => g.div(d, g.node(Op.Sqrt, u));
  switch (g.ops[v] as Op) {
    case Op.Add:
    case Op.Sub:
      return d;
    case Op.Neg:
      return g.times(-1, d);
    case Op.Mul:
      return g.mul(d, b);
    case Op.Weigh:
      return weigh(g, d, b);
    case Op.Div:
      return g.div(d, b);
    case Op.Square:
      return g.mul(g.times(2, d), a);
    case Op.Sqrt:
      return g.div(g.times(0.5, d), v);
    case Op.Exp:
      return g.mul(d, v);
    case Op.Log:
      return g.div(d, a);
    case Op.Log1p:
      return g.div(d, g.add(one, a));
    case Op.Sin:
      return g.mul(d, g.node(Op.Cos, a));
    case Op.Cos:
      return g.mul(g.times(-1, d), g.node(Op.Sin, a));
    case Op.Tan:
      return g.mul(d, g.add(one, square(v)));
    case Op.Asin:
      return overRoot(g.sub(one, square(a)));
    case Op.Acos:
      return g.times(-1, overRoot(g.sub(one, square(a))));
    case Op.Atan:
      return g.div(d, g.add(one, square(a)));
    case Op.Sinh:
      return g.mul(d, g.node(Op.Cosh, a));
    case Op.Cosh:
      return g.mul(d, g.node(Op.Sinh, a));
    case Op.Tanh:
      return g.mul(d, g.sub(one, square(v)));
    case Op.Asinh:
      return overRoot(g.add(square(a), one));
    case Op.Acosh:
      return overRoot(g.sub(square(a), one));
    case Op.Atanh:
      return g.div(d, g.sub(one, square(a)));
    case Op.Abs:
      return g.mul(d, g.sub(g.node(Op.Less, g.constant(0), a), g.node(Op.Less, a, g.constant(0))));
    case Op.Sigmoid:
      return g.mul(d, g.mul(v, g.node(Op.Sigmoid, g.times(-1, a))));
    case Op.Softplus:
      return g.mul(d, g.node(Op.Sigmoid, a));
    case Op.Pow: {
      // Where max(0, z) or |z| is flat, so is its power, though 0 to a negative power is infinite.
      const slope = g.mul(d, weigh(g, b, g.node(Op.Pow, a, g.sub(b, one))));
      return [Op.Max, Op.Min, Op.Abs].includes(g.ops[a]) ? g.node(Op.When, d, slope) : slope;
    }
    case Op.Atan2:
      return g.div(g.mul(d, b), g.add(square(a), square(b)));
    case Op.Min:
      return g.node(Op.When, g.node(Op.LessEqual, a, b), d);
    case Op.Max:
      return g.node(Op.When, g.node(Op.LessEqual, b, a), d);
    default:
      return g.constant(0);
  }
}

/** ∂v/∂b · d */
function chainB(g: Graph, v: number, d: number): number {
  const [a, b] = [g.a[v], g.b[v]];
  switch (g.ops[v] as Op) {
    case Op.Add:
      return d;
    case Op.Sub:
      return g.times(-1, d);
    case Op.Mul:
      return g.mul(d, a);
    case Op.Weigh:
      return weigh(g, a, d);
    case Op.Div:
      return g.div(g.mul(g.times(-1, d), v), b);
    case Op.Pow:
      return g.node(Op.When, v, g.mul(g.mul(d, v), g.node(Op.Log, a)));
    case Op.Atan2:
      return g.div(g.mul(g.times(-1, d), a), g.add(g.node(Op.Square, a), g.node(Op.Square, b)));
    case Op.Min:
      return g.node(Op.When, g.node(Op.Less, b, a), d);
    case Op.Max:
      return g.node(Op.When, g.node(Op.Less, a, b), d);
    case Op.When:
      return g.node(Op.When, a, d);
    default:
      return g.constant(0);
  }
}
