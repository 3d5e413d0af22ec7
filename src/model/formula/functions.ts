// The functions that a formula may call.
import { Op } from "../../../bindings/codes.js";
import type { Nodes } from "./expression.js";

export interface Builtin {
  /** The number of arguments; Infinity means two or more. */
  arity: number;
  /** The operation, if it is a single one. */
  op?: Op;
  build: (graph: Nodes, args: number[]) => number;
}

export const plain = (op: Op, arity: number = 1): Builtin => ({
  arity,
  op,
  build: (graph, [a, b]) => graph.node(op, a, b),
});
export const folded = (op: Op): Builtin => ({
  arity: Infinity,
  build: (graph, args) => args.reduce((a, b) => graph.node(op, a, b)),
});

/** The Euclidean norm of its arguments. */
export const NORM: Builtin = {
  arity: Infinity,
  build: (graph, args) =>
    args.length === 1
      ? graph.node(Op.Abs, args[0])
      : graph.node(
          Op.Sqrt,
          args.reduce((total, a) => graph.node(Op.Add, total, graph.node(Op.Square, a)), graph.constant(0)),
        ),
};

export function negation(graph: Nodes, condition: number): number {
  return graph.node(Op.Equal, condition, graph.constant(0));
}

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    sqrt: plain(Op.Sqrt),
    exp: plain(Op.Exp),
    log: plain(Op.Log),
    log1p: plain(Op.Log1p),
    log10: {
      arity: 1,
      build: (graph, [a]) => graph.node(Op.Div, graph.node(Op.Log, a), graph.constant(Math.LN10)),
    },
    sin: plain(Op.Sin),
    cos: plain(Op.Cos),
    tan: plain(Op.Tan),
    asin: plain(Op.Asin),
    acos: plain(Op.Acos),
    atan: plain(Op.Atan),
    atan2: plain(Op.Atan2, 2),
    sinh: plain(Op.Sinh),
    cosh: plain(Op.Cosh),
    tanh: plain(Op.Tanh),
    asinh: plain(Op.Asinh),
    acosh: plain(Op.Acosh),
    atanh: plain(Op.Atanh),
    sigmoid: plain(Op.Sigmoid),
    softplus: plain(Op.Softplus),
    pow: plain(Op.Pow, 2),
    abs: plain(Op.Abs),
    sign: plain(Op.Sign),
    floor: plain(Op.Floor),
    ceil: {
      arity: 1,
      build: (graph, [a]) => graph.node(Op.Neg, graph.node(Op.Floor, graph.node(Op.Neg, a))),
    },
    hypot: NORM,
    norm: NORM,
    min: folded(Op.Min),
    max: folded(Op.Max),
    if: {
      arity: 3,
      build: (graph, [condition, yes, no]) =>
        graph.node(
          Op.Add,
          graph.node(Op.When, condition, yes),
          graph.node(Op.When, negation(graph, condition), no),
        ),
    },
  }),
);
