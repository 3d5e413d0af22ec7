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

/** One shape as a small graph, whose first nodes are the registers of its leaves and of its two weights. */
export class Kernels {
  private readonly graph: Graph;
  private readonly root: number;
  private readonly conditioning: number;
  private readonly slopes: number[];

  constructor(
    code: Int32Array,
    leaves: Leaf[],
    private readonly variables: number,
    private readonly width: number,
    /** Whether the shape is the square of something nonlinear. */
    private readonly hasResidual: boolean,
  ) {
    const graph = (this.graph = new Graph(width + 2));
    const nodes: number[] = [];
    let next = 0;
    for (const word of code) {
      const leaf = word <= Op.Input ? leaves[next++] : undefined;
      if (leaf) nodes.push("value" in leaf ? graph.constant(leaf.value) : leaf.register);
      else nodes.push(graph.node(word & 255, nodes[(word >> 8) & 255], nodes[word >> 16]));
    }
    this.root = nodes[nodes.length - 1];

    const adjoints = findAdjoints(graph, this.root, variables);
    this.slopes = this.slopesOf(adjoints);
    this.conditioning = this.conditioningOf(adjoints);
  }

  values(): KernelLayout {
    return this.compile([this.root]);
  }

  gradients(): KernelLayout {
    return this.compile([this.root, this.conditioning, ...this.slopes]);
  }

  /** For a squared residual r the Hessian is 2 ∇r ∇rᵀ + 2 r ∇²r, and Gauss-Newton curvature drops the second part. */
  curvature(): HessianLayout["curvatures"][number] {
    const { graph, root, hasResidual, width } = this;
    const [weight, residualWeight] = [width, width + 1];
    const residual = graph.a[root];
    const slopes = hasResidual ? this.slopesOf(findAdjoints(graph, residual, this.variables)) : this.slopes;
    const outer = hasResidual ? slopes.map((slope) => weigh(graph, graph.times(2, weight), slope)) : [];
    const inner = hasResidual ? graph.mul(graph.times(2, residualWeight), residual) : weight;
    const outputs = [root, this.conditioning, ...this.slopes];
    const pairs: number[] = [];
    for (let i = 0; i < this.variables; i++) {
      differentiate(graph, slopes.slice(0, i + 1), i).forEach((second, j) => {
        let entry = weigh(graph, inner, second);
        if (hasResidual) entry = graph.add(entry, weigh(graph, outer[i], slopes[j]));
        if (graph.valueOf(entry) === 0) return;
        outputs.push(entry);
        pairs.push(i, j);
      });
    }
    return { kernel: this.compile(outputs), pairs };
  }

  /** Σ |v ∂f/∂v| over the intermediate values v, but for those that are only multiplied. */
  private conditioningOf(adjoints: Map<number, number>): number {
    const { graph } = this;
    const counted = new Set([this.root]);
    for (const node of adjoints.keys())
      if (!MULTIPLYING.includes(graph.ops[node])) counted.add(graph.a[node]).add(graph.b[node]);
    let total = graph.constant(0);
    for (const [node, adjoint] of adjoints) {
      if (counted.has(node) && graph.isOperation(node))
        total = graph.node(Op.AddAbs, total, weigh(graph, adjoint, node));
    }
    return total;
  }

  private slopesOf(adjoints: Map<number, number>): number[] {
    return Array.from({ length: this.variables }, (_, v) => adjoints.get(v) ?? this.graph.constant(0));
  }

  private compile(roots: number[]): KernelLayout {
    const { graph } = this;
    const outputs = moveSigns(graph, roots, this.root);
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
}

/** Moves signs outwards in the nodes after `last`, so that derivatives that differ only in sign share their work. */
function moveSigns(graph: Graph, roots: number[], last: number): number[] {
  const moved = new Map<number, number>();
  const of = (node: number): number => moved.get(node) ?? node;
  const isNegative = (node: number): boolean => graph.ops[node] === Op.Neg || (graph.valueOf(node) ?? 0) < 0;
  const negateIf = (condition: boolean, node: number): number => (condition ? graph.node(Op.Neg, node) : node);
  const rewrite = (op: Op, a: number, b: number): number => {
    const [left, right] = [isNegative(a), isNegative(b)];
    const [u, v] = [negateIf(left, a), negateIf(right, b)];
    if (op === Op.Mul || op === Op.Div || op === Op.Weigh) return negateIf(left !== right, graph.node(op, u, v));
    if (op !== Op.Add && op !== Op.Sub) return graph.node(op, a, op === Op.AddAbs ? v : b);
    const isSum = (left === right) === (op === Op.Add);
    return negateIf(left, graph.node(isSum ? Op.Add : Op.Sub, u, v));
  };
  for (const node of graph.reach(roots)) {
    if (node > last && graph.isOperation(node)) moved.set(node, rewrite(graph.ops[node], of(graph.a[node]), of(graph.b[node])));
  }
  return roots.map(of);
}
