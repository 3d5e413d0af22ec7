// Takes functions apart through +, -, and constant factors, down to leaves and elements.
import { Op } from "../../../bindings/codes.js";
import type { SumsLayout } from "../../../bindings/layout.js";
import type { Graph } from "./graph.js";

/** A shared sum is taken apart once for each use, so the work is held to this much for each node of the graph. */
const WORK_PER_NODE = 8;

export interface Flattened {
  /** Their sources are nodes. */
  sums: SumsLayout;
  /** The roots of the functions that were left whole, and -1 for the others. */
  rest: number[];
}

export function flatten(graph: Graph, roots: number[]): Flattened {
  const budget = WORK_PER_NODE * graph.size;
  const work = measureWork(graph, budget + 1);
  let total = 0;
  const rest = roots.map((root) => {
    if (root < 0 || total + work[root] > budget) return root;
    total += work[root];
    return -1;
  });
  const writer = new SumWriter(graph, total);
  for (let row = 0; row < roots.length; row++) if (rest[row] !== roots[row]) writer.write(row, roots[row]);
  return { sums: writer.finish(), rest };
}

function isSum(op: Op): boolean {
  return op === Op.Add || op === Op.Sub;
}

/** The operand of a node that is a constant multiple of it, or -1. */
function scaledOperand({ ops, a, b }: Graph, node: number): number {
  const op = ops[node];
  if (op === Op.Neg || ((op === Op.Mul || op === Op.Div) && ops[b[node]] === Op.Constant)) return a[node];
  return op === Op.Mul && ops[a[node]] === Op.Constant ? b[node] : -1;
}

/** By node: how many nodes are visited in taking it apart, up to `most`. */
function measureWork(graph: Graph, most: number): Int32Array {
  const { ops, a, b, size } = graph;
  const work = new Int32Array(size);
  for (let node = 0; node < size; node++) {
    const operand = scaledOperand(graph, node);
    const below = isSum(ops[node]) ? work[a[node]] + work[b[node]] : operand < 0 ? 0 : work[operand];
    work[node] = Math.min(1 + below, most);
  }
  return work;
}

/** A chain of additions becomes one sum. A bracket within it becomes another, so that it is still added up first. */
class SumWriter {
  private readonly sums: SumsLayout;
  private sumCount = 0;
  private termCount = 0;
  /** The brackets that wait, and their weights. */
  private readonly nodes: number[] = [];
  private readonly weights: number[] = [];

  constructor(
    private readonly graph: Graph,
    room: number,
  ) {
    this.sums = {
      rows: new Int32Array(room),
      weights: new Float64Array(room),
      starts: new Int32Array(room + 1),
      sources: new Int32Array(room),
      factors: new Float64Array(room),
    };
  }

  write(row: number, root: number): void {
    this.writeChain(row, root, 1);
    while (this.nodes.length > 0)
      this.writeChain(row, this.nodes.pop() as number, this.weights.pop() as number);
  }

  finish(): SumsLayout {
    return trimSums(this.sums, this.sumCount);
  }

  private writeChain(row: number, node: number, weight: number): void {
    const { ops, a, b } = this.graph;
    let sign = 1;
    while (isSum(ops[node])) {
      const signOfB = ops[node] === Op.Sub ? -sign : sign;
      if (isSum(ops[b[node]])) {
        this.writeTerm(a[node], sign, weight);
        node = b[node];
        sign = signOfB;
      } else {
        this.writeTerm(b[node], signOfB, weight);
        node = a[node];
      }
    }
    this.writeTerm(node, sign, weight);
    const { rows, weights, starts } = this.sums;
    if (this.termCount === starts[this.sumCount]) return;
    rows[this.sumCount] = row;
    weights[this.sumCount] = weight;
    starts[++this.sumCount] = this.termCount;
  }

  private writeTerm(node: number, factor: number, weight: number): void {
    const { graph } = this;
    const { ops, a, b, values } = graph;
    for (let operand; (operand = scaledOperand(graph, node)) >= 0; node = operand) {
      const constant = ops[node] === Op.Neg ? -1 : values[operand === a[node] ? b[node] : a[node]];
      const product = ops[node] === Op.Div ? factor / constant : factor * constant;
      // A factor of 0 stays within its element, where it keeps NaN out of the gradient.
      if (product * weight === 0 || !Number.isFinite(product * weight)) break;
      factor = product;
    }
    if (isSum(ops[node])) {
      this.nodes.push(node);
      this.weights.push(weight * factor);
    } else {
      this.sums.sources[this.termCount] = node;
      this.sums.factors[this.termCount++] = factor;
    }
  }
}

/** The first `count` sums. */
export function trimSums({ rows, weights, starts, sources, factors }: SumsLayout, count: number): SumsLayout {
  return {
    rows: rows.subarray(0, count),
    weights: weights.subarray(0, count),
    starts: starts.subarray(0, count + 1),
    sources: sources.subarray(0, starts[count]),
    factors: factors.subarray(0, starts[count]),
  };
}
