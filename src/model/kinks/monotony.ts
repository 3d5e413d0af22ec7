// The signs of formulas' nodes, and which way the problem pushes each.
import { Op } from "../../../bindings/codes.js";
import { isLinearIn } from "../formula/degree.js";
import type { Graph } from "../formula/graph.js";
import type { Parts } from "../parts.js";

/** Bits of a sign. */
export const NONNEGATIVE = 1;
export const NONPOSITIVE = 2;
/** Bits of a push: some function is the better for the node's being lower, or higher; and a nonlinear function reads it. */
export const DOWN = 1;
export const UP = 2;
export const BOTH = DOWN | UP;
export const CURVED = 4;

const NEVER_NEGATIVE = [Op.Square, Op.Sqrt, Op.Exp, Op.Cosh, Op.Abs, Op.Sigmoid, Op.Softplus];
const KEEPS_SIGN = [Op.Log1p, Op.Atan, Op.Sinh, Op.Tanh, Op.Asinh];
const INCREASING = [...KEEPS_SIGN, Op.Sqrt, Op.Exp, Op.Log, Op.Sigmoid, Op.Softplus];

const flip = (bits: number): number => ((bits & 1) << 1) | ((bits & 2) >> 1);
const signOf = (low: number, high: number): number => (low >= 0 ? NONNEGATIVE : high <= 0 ? NONPOSITIVE : 0);
/** What a factor of this sign makes of a sign, or of a push. */
const times = (bits: number, sign: number, unknown: number): number =>
  sign === NONNEGATIVE ? bits : sign === NONPOSITIVE ? flip(bits) : unknown;

/** Within the bounds. 0 is no known sign. */
export function signsOf(graph: Graph, { variables }: Parts, parameters: Float64Array): Uint8Array {
  const { size, ops, values } = graph;
  const signs = new Uint8Array(size);
  const signAt = (node: number, op: Op, a: number, b: number): number => {
    const value = op === Op.Input ? parameters[values[node]] : values[node];
    if (op === Op.Variable) return signOf(variables.lower[node], variables.upper[node]);
    if (op <= Op.Input) return signOf(value, value);
    if (op === Op.Neg) return flip(a);
    if (op === Op.Add || op === Op.Sub) return a & (op === Op.Add ? b : flip(b));
    if (op === Op.Mul || op === Op.Div) return times(a, b, 0);
    if (op === Op.Max) return (a | b) & NONNEGATIVE || a & b;
    if (op === Op.Min) return (a | b) & NONPOSITIVE || a & b;
    if (op === Op.Pow) return a & NONNEGATIVE;
    return NEVER_NEGATIVE.includes(op) ? NONNEGATIVE : KEEPS_SIGN.includes(op) ? a : 0;
  };
  for (let node = 0; node < size; node++)
    signs[node] = signAt(node, ops[node], signs[graph.a[node]], signs[graph.b[node]]);
  return signs;
}

/** Each node's push, and a function that reads it. A node that none reads has no push. */
export function pushesOf(
  graph: Graph,
  { rows: { roots, lower, upper } }: Parts,
  signs: Uint8Array,
  degrees: Uint8Array,
): { pushes: Uint8Array; owners: Int32Array } {
  const pushes = new Uint8Array(graph.size);
  const owners = new Int32Array(graph.size);
  roots.forEach((root, row) => {
    if (root < 0) return;
    pushes[root] |= lower[row] === -Infinity || row === 0 ? DOWN : upper[row] === Infinity ? UP : BOTH;
    owners[root] = row;
  });
  for (let node = graph.size - 1; node >= graph.n; node--) {
    if (!pushes[node] || !graph.isOperation(node)) continue;
    const [op, a, b] = [graph.ops[node] as Op, graph.a[node], graph.b[node]];
    const push = pushes[node] & BOTH;
    const isPiecewise = op === Op.Max || op === Op.Min;
    const curved = isPiecewise || isLinearIn(op, degrees[a], degrees[b]) ? pushes[node] & CURVED : CURVED;
    const through = (sign: number): number => times(push, sign, BOTH);
    let [toA, toB] = [BOTH, BOTH];
    if (isPiecewise || op === Op.Add || INCREASING.includes(op)) toA = toB = push;
    else if (op === Op.Neg) toA = toB = flip(push);
    else if (op === Op.Sub) [toA, toB] = [push, flip(push)];
    else if (op === Op.Mul) [toA, toB] = [through(signs[b]), through(signs[a])];
    else if (op === Op.Div) [toA, toB] = [through(signs[b]), through(signs[b] && flip(signs[a]))];
    else if (op === Op.Square || op === Op.Abs) toA = toB = through(signs[a]);
    else if (op === Op.Pow && signs[a] === NONNEGATIVE) toA = through(signs[b]);
    else if (op === Op.When) toB = push;
    pushes[a] |= toA | curved;
    pushes[b] |= toB | curved;
    owners[a] = owners[b] = owners[node];
  }
  return { pushes, owners };
}
