import { Op } from "../../../bindings/codes.js";
import type { TapeLayout } from "../../../bindings/layout.js";
import { Degree, degreesOf } from "./degree.js";

/**
 * If the tape's objective is Σ w_k r_k² with w_k > 0, plus any affine part: the nodes of the squares whose
 * residuals are nonlinear, where Gauss-Newton curvature differs from Newton's. Otherwise undefined.
 */
export function findSquares(tape: TapeLayout): number[] | undefined {
  const { ops, a, b, roots, constants, sweeps, sweepStarts } = tape;
  if (roots[0] < 0) return [];
  const degrees = degreesOf(tape, ops.length);
  const isPositive = (node: number): boolean => ops[node] === Op.Constant && constants.values[node] > 0;
  const isTerm = new Uint8Array(ops.length);
  isTerm[roots[0]] = 1;
  const squares: number[] = [];
  for (const node of sweeps.subarray(0, sweepStarts[1])) {
    if (!isTerm[node] || degrees[node] < Degree.Nonlinear) continue;
    const op = ops[node];
    const left = a[node];
    const right = b[node];
    if (op === Op.Square || (op === Op.Mul && left === right)) {
      if (degrees[left] >= Degree.Nonlinear) squares.push(node);
    } else if (op === Op.Add || (op === Op.Sub && degrees[right] < Degree.Nonlinear))
      isTerm[left] = isTerm[right] = 1;
    else if ((op === Op.Mul || op === Op.Div) && isPositive(right)) isTerm[left] = 1;
    else if (op === Op.Mul && isPositive(left)) isTerm[right] = 1;
    else return undefined;
  }
  // A square that a constraint shares must keep its curvature.
  for (const node of sweeps.subarray(sweepStarts[1])) isTerm[node] = 0;
  return squares.filter((node) => isTerm[node]);
}
