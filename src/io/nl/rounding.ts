// Remainders and decimal rounding that agree with the AMPL Solver Library to the last bit. They jump, so a
// rounding error in a product would change them by a whole step: products are carried with their exact errors.
import { Op } from "../../../bindings/codes.js";
import type { Nodes } from "../../model/formula/expression.js";
import { negation } from "../../model/formula/functions.js";

/** 2²⁷ + 1 splits a double into halves whose products are exact. */
const SPLITTER = 134_217_729;
/** From here on, every double is a whole number. */
const ALL_WHOLE = 2 ** 52;

/** The exact a b less the rounded one (Dekker, 1971). */
function productError(on: Nodes, a: number, b: number): number {
  const halves = (value: number): number[] => {
    const scaled = on.node(Op.Mul, on.constant(SPLITTER), value);
    const high = on.node(Op.Sub, scaled, on.node(Op.Sub, scaled, value));
    return [high, on.node(Op.Sub, value, high)];
  };
  const [left, right] = [halves(a), halves(b)];
  return left
    .flatMap((u) => right.map((v) => on.node(Op.Mul, u, v)))
    .reduce((total, part) => on.node(Op.Add, total, part), on.node(Op.Neg, on.node(Op.Mul, a, b)));
}

const choose = (on: Nodes, condition: number, yes: number, no: number): number =>
  on.node(Op.Add, on.node(Op.When, condition, yes), on.node(Op.When, negation(on, condition), no));

/** |a|, without the kink that the solver would try to smooth. */
const size = (on: Nodes, a: number): number => on.node(Op.Mul, on.node(Op.Sign, a), a);

const wholePart = (on: Nodes, a: number): number =>
  on.node(Op.Mul, on.node(Op.Sign, a), on.node(Op.Floor, size(on, a)));

export const quotient = (on: Nodes, a: number, b: number): number => wholePart(on, on.node(Op.Div, a, b));

/** C's fmod, for quotients up to 2¹⁰⁴. */
export function remainder(on: Nodes, a: number, b: number): number {
  const reduce = (rest: number): number => {
    const times = quotient(on, rest, b);
    const rough = on.node(Op.Sub, rest, on.node(Op.When, times, on.node(Op.Mul, times, b)));
    return on.node(Op.Sub, rough, on.node(Op.When, times, productError(on, times, b)));
  };
  const rest = reduce(reduce(a));
  // A quotient that was rounded up took one b too many.
  const sign = on.node(Op.Sign, a);
  const isPast = on.node(Op.Less, on.node(Op.Mul, sign, rest), on.constant(0));
  return choose(on, isPast, on.node(Op.Add, rest, on.node(Op.Mul, sign, size(on, b))), rest);
}

/** `a` to a count of decimal places, which may be negative. Only an exact tie goes to the even digit. */
export function toPlaces(on: Nodes, a: number, places: number, way: "nearest" | "towards zero"): number {
  const [zero, half] = [on.constant(0), on.constant(0.5)];
  // A step is down / up. One of them is 1, so that both are exact.
  const digits = wholePart(on, places);
  const [up, down] = [digits, on.node(Op.Neg, digits)].map((k) =>
    on.node(Op.Pow, on.constant(10), on.node(Op.Mul, on.node(Op.Less, zero, k), k)),
  );
  const valueOf = (steps: number): number => on.node(Op.Div, on.node(Op.Mul, steps, down), up);

  const magnitude = size(on, a);
  const scaled = on.node(Op.Mul, magnitude, up);
  const below = on.node(Op.Floor, on.node(Op.Div, scaled, down));
  const middle = on.node(Op.Mul, on.node(Op.Add, below, half), down);
  const excess = on.node(Op.Add, on.node(Op.Sub, scaled, middle), productError(on, magnitude, up));
  const halved = on.node(Op.Mul, below, half);
  const isOdd = on.node(Op.Less, on.node(Op.Floor, halved), halved);
  const goesUp = choose(on, isOdd, on.node(Op.LessEqual, zero, excess), on.node(Op.Less, zero, excess));
  let steps = on.node(Op.Add, below, goesUp);
  // Truncating by way of the nearest keeps 0.29 at 0.29, though its double is a little less.
  if (way === "towards zero") steps = on.node(Op.Sub, steps, on.node(Op.Less, magnitude, valueOf(steps)));
  const rounded = on.node(Op.Mul, on.node(Op.Sign, a), valueOf(steps));
  return choose(on, on.node(Op.Less, below, on.constant(ALL_WHOLE)), rounded, a);
}
