// Random formulas, each with a twin. Every argument is kept inside its function's domain.
import { sigmoid, softplus } from "./naive.js";

const squash = (a) => a / (1 + a * a);
const SQUASH = "(A / (1 + A^2))";
const ANYWHERE = {
  sin: Math.sin,
  cos: Math.cos,
  atan: Math.atan,
  tanh: Math.tanh,
  asinh: Math.asinh,
  sigmoid,
  softplus,
};
const NEAR_ZERO = ["exp", "log1p", "tan", "asin", "acos", "sinh", "cosh", "atanh"];
const ABOVE_ONE = ["sqrt", "log", "log10", "acosh"];

/** [text of operands A and B, twin, distance from a kink] */
export const OPERATIONS = [
  ...Object.entries(ANYWHERE).map(([name, f]) => [`${name}(A)`, (a) => f(a)]),
  ...NEAR_ZERO.map((name) => [name + SQUASH, (a) => Math[name](squash(a))]),
  ...ABOVE_ONE.map((name) => [`${name}(2 + A^2)`, (a) => Math[name](2 + a * a)]),
  ...[0, 1, 3, 4, 7, 8, 9].map((k) => [`${SQUASH}^${k}`, (a) => squash(a) ** k]),
  ["-A", (a) => -a],
  ["(-2 - A^2)^-1", (a) => -1 / (2 + a * a)],
  ["pow(1 + A * A, 0.3)", (a) => (1 + a * a) ** 0.3],
  ["(2 + sin(A)) ** sin(B)", (a, b) => (2 + Math.sin(a)) ** Math.sin(b)],
  ["2^sin(A)", (a) => 2 ** Math.sin(a)],
  ["atan2(A, 1 + B^2)", (a, b) => Math.atan2(a, 1 + b * b)],
  ["A / (2 + cos(B))", (a, b) => a / (2 + Math.cos(b))],
  ["abs(A)", (a) => Math.abs(a), (a) => a],
  ["sign(A) * B", (a, b) => Math.sign(a) * b, (a) => a],
  ["floor(A) + ceil(A) * B", (a, b) => Math.floor(a) + Math.ceil(a) * b, (a) => a - Math.round(a)],
  ["min(A, B)", Math.min, (a, b) => a - b],
  ["max(A, B)", Math.max, (a, b) => a - b],
  ["max(0, A)^1.5", (a) => Math.max(0, a) ** 1.5, (a) => a],
  ["if(A > 0, sqrt(A), B)", (a, b) => (a > 0 ? Math.sqrt(a) : b), (a) => a],
];
const ARITHMETIC = [
  ["A + B", (a, b) => a + b],
  ["A - B", (a, b) => a - b],
  ["A * B", (a, b) => a * b],
];

/**
 * `twin(values)` takes the leaves' values in the order of `leaves`. `margin()` is the least distance
 * from a kink in all its calls so far.
 */
export function randomFormula(random, leaves, depth) {
  const pick = (list) => Math.floor(((random() + 1) / 2) * list.length);
  let margin = Infinity;
  const grow = (depth) => {
    if (depth === 0 && random() > 0.7) {
      const constant = random();
      return { text: String(constant), twin: () => constant };
    }
    if (depth === 0) {
      const k = pick(leaves);
      return { text: leaves[k], twin: (values) => values[k] };
    }
    const family = random() > 0.2 ? ARITHMETIC : OPERATIONS;
    const [text, f, kink] = family[pick(family)];
    const [A, B] = [grow(depth - 1), grow(text.includes("B") ? depth - 1 : 0)];
    const twin = (values) => {
      const [a, b] = [A.twin(values), B.twin(values)];
      if (kink) margin = Math.min(margin, Math.abs(kink(a, b)));
      return f(a, b);
    };
    return { text: text.replace(/[AB]/g, (name) => `(${{ A, B }[name].text})`), twin };
  };
  return { ...grow(depth), margin: () => margin };
}
