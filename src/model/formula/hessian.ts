// The formulas' Hessian: one pattern for the entries of the shapes and of the tape.
import type { HessianLayout, ShapeLayout } from "../../../bindings/layout.js";
import { PatternBuilder, placeOf } from "../pattern.js";
import { colourHessian } from "./colouring.js";
import type { Formulas } from "./compile.js";
import { findSquares } from "./least-squares.js";

/** The most second derivatives of all elements together. Each takes 4 bytes, and 20 while the pattern is made. */
const MAX_SECOND_DERIVATIVES = 5e7;

/** Undefined if the Hessian is too dense to be worth having. */
export function analyseHessian(n: number, formulas: Formulas | undefined): HessianLayout | undefined {
  const { split, tape } = formulas ?? {};
  const shapes = split?.layout.shapes ?? [];
  const curvatures = split?.kernels.map((kernels) => kernels.curvature()) ?? [];
  const work = shapes.reduce((total, { count }, k) => total + (count * curvatures[k].pairs.length) / 2, 0);
  const colouring = work <= MAX_SECOND_DERIVATIVES && colourHessian(n, tape);
  if (!colouring) return undefined;

  const builder = new PatternBuilder(n);
  shapes.forEach((shape, k) => addPairs(builder, shape, curvatures[k].pairs));
  colouring.rows.forEach((row, e) => builder.add(row, colouring.columns[e]));
  const pattern = builder.build(n);
  const { starts, columns } = pattern;
  const rows = new Int32Array(columns.length);
  for (let i = 0; i < n; i++) for (let p = starts[i]; p < starts[i + 1]; p++) rows[p] = i;

  const squares = split?.isSumOfSquares === false ? undefined : tape ? findSquares(tape) : [];
  return {
    rows,
    columns,
    starts,
    curvatures,
    colourOf: colouring.colourOf,
    entryStarts: colouring.entryStarts,
    entryRows: colouring.entryRows,
    entryPlaces: colouring.rows.map((row, e) => placeOf(pattern, row, colouring.columns[e])),
    isLeastSquares: squares !== undefined && (squares.length > 0 || split?.hasResiduals === true),
    squares: squares ?? [],
  };
}

function addPairs(builder: PatternBuilder, { count, leaves }: ShapeLayout, pairs: number[]): void {
  for (let k = 0; k < pairs.length; k += 2) {
    if (pairs[k] === pairs[k + 1]) continue;
    for (let e = 0; e < count; e++) {
      const i = leaves[pairs[k] * count + e];
      const j = leaves[pairs[k + 1] * count + e];
      builder.add(Math.max(i, j), Math.min(i, j));
    }
  }
}
