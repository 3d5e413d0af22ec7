// Makers of the built-in terms. They only build descriptions, which `compile` checks.
import type {
  Centered,
  CvarOptions,
  Fn,
  LossOptions,
  Matrix,
  Numbers,
  PenaltyOptions,
  Slice,
  Term,
} from "./types.js";

/** The mean over rows of a loss of z = A x. */
export function meanLoss(options: LossOptions): Term {
  return { ...options, kind: "meanLoss" };
}

/** t + mean max(loss - t, 0) / (1 - level). Its minimum over the variable t is the loss's CVaR. */
export function cvar(options: CvarOptions): Term {
  return { ...options, kind: "cvar" };
}

/** c · x */
export function linear(
  coefficients: Numbers | { indices: Numbers; values: Numbers },
  options: { offset?: number } = {},
): Term {
  return { ...options, kind: "linear", coefficients };
}

/** xᵀQx / 2 */
export function quadratic(matrix: Matrix, options: { offset?: number } = {}): Term {
  return { ...options, kind: "quadratic", matrix };
}

/** Σ w_j |x_j - center_j| */
export function l1(weights: number | Numbers = 1, options: Slice & Centered = {}): Term {
  return { ...options, kind: "l1", weights };
}

/** Σ w_j (x_j - center_j)² */
export function squaredL2(weights: number | Numbers = 1, options: Slice & Centered = {}): Term {
  return { ...options, kind: "squaredL2", weights };
}

/** Σ w_g ‖x_g - center_g‖₂, where each group is a list of variables' indices. */
export function groupL2(
  groups: readonly Numbers[],
  weights: number | Numbers = 1,
  options: Centered = {},
): Term {
  return { ...options, kind: "groupL2", groups, weights };
}

/** The minimax concave penalty, summed over the variables. */
export function mcp(options: PenaltyOptions): Term {
  return { ...options, kind: "mcp" };
}

/** The smoothly clipped absolute deviation penalty, summed over the variables. */
export function scad(options: PenaltyOptions): Term {
  return { ...options, kind: "scad" };
}

/** The sum of functions of any kinds. For very many, pass one array. */
export function sum(...terms: (Fn | readonly Fn[])[]): Term {
  return { kind: "sum", terms: terms.flat() };
}

export function scale(factor: number, term: Fn): Term {
  return { kind: "scale", factor, term };
}
