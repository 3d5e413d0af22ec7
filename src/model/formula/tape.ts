// From a graph to the module's tape, and what the graph says of each function.
import { Op } from "../../../bindings/codes.js";
import type { TapeLayout } from "../../../bindings/layout.js";
import { InputError } from "../check.js";
import type { Graph } from "./graph.js";

/** The most operations, counted once for each function that depends on them. */
const MAX_SWEEP = 100_000_000;

const KINKS = new Set([Op.Abs, Op.Sign, Op.Floor, Op.Min, Op.Max, Op.Less, Op.LessEqual, Op.Equal]);

/** Whether an operation has a kink or a jump. It matters only where its operands vary. */
export function isKink(op: Op): boolean {
  return op >= Op.Abs && KINKS.has(op);
}

export enum Degree {
  Constant,
  Affine,
  Nonlinear,
}

/** Each node's degree in the variables. */
export function degreesOf({ ops, a, b }: Pick<Graph, "ops" | "a" | "b">, size: number): Uint8Array {
  const degrees = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    const op = ops[node];
    const left = degrees[a[node]];
    const right = degrees[b[node]];
    if (op <= Op.Input) degrees[node] = op === Op.Variable ? Degree.Affine : Degree.Constant;
    else if (left + right > 0)
      degrees[node] = isLinearIn(op, left, right) ? Math.max(left, right) : Degree.Nonlinear;
  }
  return degrees;
}

/** Whether an operation is linear in those of its operands that vary. */
export function isLinearIn(op: Op, left: Degree, right: Degree): boolean {
  if (op === Op.Mul) return left === Degree.Constant || right === Degree.Constant;
  return op === Op.Div ? right === Degree.Constant : op === Op.Add || op === Op.Sub || op === Op.Neg;
}

export interface CompiledTape {
  layout: TapeLayout;
  isSmooth: boolean;
}

/** `roots` has each function's node, or -1. `onVariables` hears what each function depends on. */
export function compileTape(
  graph: Graph,
  roots: number[],
  onVariables: (row: number, variables: Int32Array) => void,
): CompiledTape {
  const { n, size } = graph;
  const degrees = degreesOf(graph, size);
  const sweepStarts = new Int32Array(roots.length + 1);
  let sweeps = new Int32Array(size);
  let length = 0;
  let isSmooth = true;
  roots.forEach((root, row) => {
    const nodes = graph.reach(root < 0 ? [] : [root]);
    if (length + nodes.length > MAX_SWEEP) {
      throw new InputError(
        "problem",
        `its functions depend on more than ${MAX_SWEEP} operations in all. Give long shared definitions a variable and an equality of their own.`,
      );
    }
    if (length + nodes.length > sweeps.length) {
      const longer = new Int32Array(2 * (length + nodes.length));
      longer.set(sweeps);
      sweeps = longer;
    }
    let k = nodes.length - 1;
    for (; k >= 0 && nodes[k] >= n; k--) if (graph.isOperation(nodes[k])) sweeps[length++] = nodes[k];
    sweepStarts[row + 1] = length;
    if (k >= 0) onVariables(row, nodes.subarray(0, k + 1));
    isSmooth &&= !nodes.some((node) => isKink(graph.ops[node]) && degrees[node] !== Degree.Constant);
  });

  // To the module, a parameter is a constant.
  const ops = graph.ops.slice(0, size);
  const parameters: [number, number][] = [];
  for (let node = n; node < size; node++) {
    if (ops[node] !== Op.Input) continue;
    ops[node] = Op.Constant;
    parameters.push([node, graph.values[node]]);
  }
  const constants = { values: graph.values.subarray(0, size), parameters };
  const [a, b] = [graph.a.subarray(0, size), graph.b.subarray(0, size)];
  return {
    layout: {
      ops,
      a,
      b,
      constants,
      roots: new Int32Array(roots),
      sweepStarts,
      sweeps: sweeps.subarray(0, length),
    },
    isSmooth,
  };
}
