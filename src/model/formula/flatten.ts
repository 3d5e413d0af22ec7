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

/** `work` is scratch, by node. */
export function flatten(graph: Graph, roots: number[], work: Int32Array): Flattened {
  const budget = WORK_PER_NODE * graph.size;
  measureWork(graph, budget + 1, work);
  const rest = roots.slice();
  let total = 0;
  for (let row = 0; row < roots.length; row++) {
    if (roots[row] < 0 || total + work[roots[row]] > budget) continue;
    total += work[roots[row]];
    rest[row] = -1;
  }
  // At most half of a tree's nodes, rounded up, are leaves.
  return { sums: writeSums(graph, roots, rest, (total + roots.length) >> 1), rest };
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
function measureWork(graph: Graph, most: number, work: Int32Array): void {
  const { ops, a, b, n, size } = graph;
  work.fill(1, 0, n);
  for (let node = n; node < size; node++) {
    const operand = scaledOperand(graph, node);
    const below = isSum(ops[node]) ? work[a[node]] + work[b[node]] : operand < 0 ? 0 : work[operand];
    work[node] = Math.min(1 + below, most);
  }
}

/** A chain of additions becomes one sum. A bracket within it becomes another, so that it is still added up first. */
function writeSums(graph: Graph, roots: number[], rest: number[], room: number): SumsLayout {
  const { ops, a, b, values } = graph;
  const [rows, starts, sources] = [0, 1, 0].map((extra) => new Int32Array(room + extra));
  const [weights, factors] = [new Float64Array(room), new Float64Array(room)];
  let [sumCount, termCount] = [0, 0];
  /** The brackets that wait, and their weights. */
  const [brackets, scales]: number[][] = [[], []];

  const writeTerm = (node: number, factor: number, weight: number): void => {
    for (let operand; (operand = scaledOperand(graph, node)) >= 0; node = operand) {
      const constant = ops[node] === Op.Neg ? -1 : values[operand === a[node] ? b[node] : a[node]];
      const product = ops[node] === Op.Div ? factor / constant : factor * constant;
      // A factor of 0 stays within its element, where it keeps NaN out of the gradient.
      if (product * weight === 0 || !Number.isFinite(product * weight)) break;
      factor = product;
    }
    if (isSum(ops[node])) {
      brackets.push(node);
      scales.push(weight * factor);
    } else {
      sources[termCount] = node;
      factors[termCount++] = factor;
    }
  };

  const writeChain = (row: number, node: number, weight: number): void => {
    let sign = 1;
    while (isSum(ops[node])) {
      const signOfB = ops[node] === Op.Sub ? -sign : sign;
      const followsB = isSum(ops[b[node]]);
      writeTerm(followsB ? a[node] : b[node], followsB ? sign : signOfB, weight);
      if (followsB) sign = signOfB;
      node = followsB ? b[node] : a[node];
    }
    writeTerm(node, sign, weight);
    if (termCount === starts[sumCount]) return;
    rows[sumCount] = row;
    weights[sumCount] = weight;
    starts[++sumCount] = termCount;
  };

  roots.forEach((root, row) => {
    if (root !== rest[row]) writeChain(row, root, 1);
    while (brackets.length > 0) writeChain(row, brackets.pop() as number, scales.pop() as number);
  });
  return trimSums({ rows, weights, starts, sources, factors }, sumCount);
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
