// The operators of a .nl file, by opcode, in terms of the operations of formulas.
import { Op } from "../../../bindings/codes.js";
import type { Nodes } from "../../model/formula/expression.js";
import { type Builtin, folded, FUNCTIONS, negation, plain } from "../../model/formula/functions.js";
import { quotient, remainder, toPlaces } from "./rounding.js";

const named = (name: string): Builtin | undefined => FUNCTIONS.get(name);
const binary = (build: (on: Nodes, a: number, b: number) => number): Builtin => ({
  arity: 2,
  build: (on, [a, b]) => build(on, a, b),
});
/** The file gives the count of its operands. */
const counted = (build: Builtin["build"]): Builtin => ({ arity: Infinity, build });

const SUM = folded(Op.Add);

const differ = (on: Nodes, a: number, b: number): number => negation(on, on.node(Op.Equal, a, b));
const count = (on: Nodes, conditions: number[]): number =>
  SUM.build(
    on,
    conditions.map((a) => differ(on, a, on.constant(0))),
  );
const some = (on: Nodes, conditions: number[]): number =>
  on.node(Op.Less, on.constant(0), count(on, conditions));
const every = (on: Nodes, conditions: number[]): number =>
  on.node(Op.Equal, count(on, conditions), on.constant(conditions.length));

/** max(a - b, 0) */
const excess = (on: Nodes, a: number, b: number): number =>
  on.node(Op.Max, on.node(Op.Sub, a, b), on.constant(0));

/** sign(a) |a|^b. The sign is 1 at 0, which keeps the slope there when b is 1. */
function signedPower(on: Nodes, a: number, b: number): number {
  const isNegative = on.node(Op.Less, a, on.constant(0));
  const sign = on.node(Op.Sub, negation(on, isNegative), isNegative);
  return on.node(Op.Mul, sign, on.node(Op.Pow, on.node(Op.Mul, sign, a), b));
}

/** The operands are slope, breakpoint, slope, …, slope, and then the argument. The value at 0 is 0. */
export const PIECEWISE = counted((on, operands) => {
  const x = operands[operands.length - 1];
  const terms = [on.node(Op.Mul, operands[0], x)];
  for (let k = 1; k + 2 < operands.length; k += 2) {
    const [before, at, after] = operands.slice(k - 1, k + 2);
    const hinge = on.node(Op.Sub, excess(on, x, at), excess(on, on.constant(0), at));
    terms.push(on.node(Op.Mul, on.node(Op.Sub, after, before), hinge));
  }
  return SUM.build(on, terms);
});

const FUNCTIONS_FROM_37 =
  "tanh tan sqrt sinh sin log10 log exp cosh cos atanh atan2 atan asinh asin acosh acos";

export const OPERATORS: Partial<Record<number, Builtin>> = {
  0: plain(Op.Add, 2),
  1: plain(Op.Sub, 2),
  2: plain(Op.Mul, 2),
  3: plain(Op.Div, 2),
  4: binary(remainder), // mod
  5: named("pow"),
  6: binary(excess), // less
  11: named("min"),
  12: named("max"),
  13: named("floor"),
  14: named("ceil"),
  15: named("abs"),
  16: plain(Op.Neg),
  20: { arity: 2, build: some },
  21: { arity: 2, build: every },
  22: plain(Op.Less, 2),
  23: plain(Op.LessEqual, 2),
  24: plain(Op.Equal, 2),
  28: binary((on, a, b) => on.node(Op.LessEqual, b, a)),
  29: binary((on, a, b) => on.node(Op.Less, b, a)),
  30: binary(differ),
  34: { arity: 1, build: (on, [a]) => negation(on, a) },
  35: named("if"),
  ...Object.fromEntries(FUNCTIONS_FROM_37.split(" ").map((name, k) => [37 + k, named(name)])),
  54: SUM,
  55: binary(quotient), // div
  57: binary((on, a, places) => toPlaces(on, a, places, "nearest")), // round
  58: binary((on, a, places) => toPlaces(on, a, places, "towards zero")), // trunc
  59: counted(count),
  64: PIECEWISE,
  70: counted(every),
  71: counted(some),
  72: named("if"), // ==> … else
  73: { arity: 2, build: (on, both) => differ(on, count(on, both), on.constant(1)) }, // <==>
  79: named("sigmoid"), // logistic
  80: binary(signedPower), // signpow
};

export const UNSUPPORTED: Partial<Record<number, string>> = {
  56: "precision",
  60: "numberof",
  61: "numberof",
  62: "atleast",
  63: "atmost",
  65: "if-then-else on strings",
  66: "exactly",
  67: "!atleast",
  68: "!atmost",
  69: "!exactly",
  74: "alldiff",
  75: "!alldiff",
};
