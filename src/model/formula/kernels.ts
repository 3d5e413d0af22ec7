// From a shape to its programs. assembly/oracle/formula/shape.ts has the order of registers and outputs.
import { Op } from "../../../bindings/codes.js";
import type { HessianLayout, KernelLayout } from "../../../bindings/layout.js";
import { schedule } from "../data/program.js";
import { differentiate, findAdjoints, weigh } from "./differentiate.js";
import { Graph } from "./graph.js";

/** A leaf of a shape: the register that it is fetched into, or its value if that is the same in all elements. */
export type Leaf = { register: number } | { value: number };

/** Operations that pass on their operands' relative errors, and so add little to the error of their own result. */
const MULTIPLYING = [Op.Neg, Op.Square, Op.Sqrt, Op.Mul, Op.Div];

export interface Kernels {
  /** For values, and for gradients. */
  firstOrder: KernelLayout[];
  /** Made only where a Hessian is wanted. */
  curvature(): HessianLayout["curvatures"][number];
}

/** `hasResidual` says that the shape is the square of something nonlinear. */
export function makeKernels(
  code: Int32Array,
  leaves: Leaf[],
  variables: number,
  width: number,
  hasResidual: boolean,
): Kernels {
  // The graph's first nodes are the registers of the leaves and of the two weights.
  const graph = new Graph(width + 2);
  const root = build(graph, code, leaves);
  const slopesOf = (adjoints: Map<number, number>): number[] =>
    Array.from({ length: variables }, (_, v) => adjoints.get(v) ?? graph.constant(0));
  const adjoints = findAdjoints(graph, root, variables);
  const first = [root, conditioningOf(graph, root, adjoints), ...slopesOf(adjoints)];

  // For a squared residual r the Hessian is 2 ∇r ∇rᵀ + 2 r ∇²r, and Gauss-Newton curvature drops the second part.
  const curvature: Kernels["curvature"] = () => {
    const [weight, residualWeight, residual] = [width, width + 1, graph.a[root]];
    const slopes = slopesOf(hasResidual ? findAdjoints(graph, residual, variables) : adjoints);
    const inner = hasResidual ? graph.mul(graph.times(2, residualWeight), residual) : weight;
    const outer = hasResidual ? graph.times(2, weight) : graph.constant(0);
    const outputs = [...first];
    const pairs: number[] = [];
    slopes.forEach((slope, i) => {
      differentiate(graph, slopes.slice(0, i + 1), i).forEach((second, j) => {
        const entry = graph.add(
          weigh(graph, inner, second),
          weigh(graph, weigh(graph, outer, slope), slopes[j]),
        );
        if (graph.valueOf(entry) === 0) return;
        outputs.push(entry);
        pairs.push(i, j);
      });
    });
    return { kernel: compile(graph, outputs), pairs };
  };
  return { firstOrder: [compile(graph, [root]), compile(graph, first)], curvature };
}

function build(graph: Graph, code: Int32Array, leaves: Leaf[]): number {
  const nodes: number[] = [];
  let next = 0;
  for (const word of code) {
    const leaf = word <= Op.Input ? leaves[next++] : undefined;
    if (leaf) nodes.push("value" in leaf ? graph.constant(leaf.value) : leaf.register);
    else {
      const [op, a, b] = [word & 255, nodes[(word >> 8) & 255], nodes[word >> 16]];
      // Sine and cosine have SIMD forms.
      nodes.push(
        op === Op.Tan ? graph.div(graph.node(Op.Sin, a), graph.node(Op.Cos, a)) : graph.node(op, a, b),
      );
    }
  }
  return nodes[nodes.length - 1];
}

/** Σ |v ∂f/∂v| over the intermediate values v, but for those that are only multiplied. */
function conditioningOf(graph: Graph, root: number, adjoints: Map<number, number>): number {
  const counted = new Set([root]);
  for (const node of adjoints.keys())
    if (!MULTIPLYING.includes(graph.ops[node])) counted.add(graph.a[node]).add(graph.b[node]);
  let total = graph.constant(0);
  for (const [node, adjoint] of adjoints) {
    if (counted.has(node) && graph.isOperation(node))
      total = graph.node(Op.AddAbs, total, weigh(graph, adjoint, node));
  }
  return total;
}

/** The first root is the shape's value, whose operations stay as they are written. */
function compile(graph: Graph, roots: number[]): KernelLayout {
  const outputs = moveSigns(graph, roots, roots[0]);
  const registers = new Map<number, number>();
  const constants: number[] = [];
  for (let node = 0; node < graph.n; node++) registers.set(node, node);
  for (const node of graph.reach(outputs)) {
    if (graph.ops[node] !== Op.Constant) continue;
    registers.set(node, registers.size);
    constants.push(graph.values[node]);
  }
  return { ...schedule(graph, outputs, registers), constants };
}

/** Moves signs outwards in the nodes after `last`, so that derivatives that differ only in sign share their work. */
function moveSigns(graph: Graph, roots: number[], last: number): number[] {
  const moved = new Map<number, number>();
  const of = (node: number): number => moved.get(node) ?? node;
  const isNegative = (node: number): boolean => graph.ops[node] === Op.Neg || (graph.valueOf(node) ?? 0) < 0;
  const negateIf = (condition: boolean, node: number): number =>
    condition ? graph.node(Op.Neg, node) : node;
  const rewrite = (op: Op, a: number, b: number): number => {
    const [left, right] = [isNegative(a), isNegative(b)];
    const [u, v] = [negateIf(left, a), negateIf(right, b)];
    if (op === Op.Mul || op === Op.Div || op === Op.Weigh)
      return negateIf(left !== right, graph.node(op, u, v));
    if (op !== Op.Add && op !== Op.Sub) return graph.node(op, a, op === Op.AddAbs ? v : b);
    const isSum = (left === right) === (op === Op.Add);
    return negateIf(left, graph.node(isSum ? Op.Add : Op.Sub, u, v));
  };
  for (const node of graph.reach(roots)) {
    if (node > last && graph.isOperation(node))
      moved.set(node, rewrite(graph.ops[node], of(graph.a[node]), of(graph.b[node])));
  }
  return roots.map(of);
}
