// The built-in losses. They are formulas like any other, so one evaluator serves all.
import { checkNumber, FINITE, refuse, whole } from "../check.js";
import type { RowRange } from "./per-row.js";

export interface BuiltinLoss {
  /** Of the score z, the target y, `width` and `quantile`. */
  formula: string;
  targets: RowRange;
  /** y where no targets are given. */
  usualTarget: number;
}

const LABEL: RowRange = {
  expected: "a label of 1, or of -1 or 0",
  holds: (y) => y === 1 || y === -1 || y === 0,
  isBinary: true,
};

/** With abs() in its place, Huber's curvature would be 0 at z = y. */
const CLIPPED = "max(min(z - y, width), -width)";

const regression = (formula: string): BuiltinLoss => ({ formula, targets: FINITE, usualTarget: 0 });
const classification = (formula: string): BuiltinLoss => ({ formula, targets: LABEL, usualTarget: 1 });

export const LOSSES: ReadonlyMap<string, BuiltinLoss> = new Map([
  ["squared", regression("(z - y)^2")],
  ["huber", regression(`${CLIPPED} * (z - y - 0.5 * ${CLIPPED})`)],
  ["cauchy", regression("log1p(((z - y) * (1 / width))^2)")],
  ["absolute", regression("abs(z - y)")],
  ["quantile", regression("max(quantile * (y - z), (1 - quantile) * (z - y))")],
  ["logistic", classification("softplus(-(y * z))")],
  ["sigmoid", classification("sigmoid(-(y * z))")],
  ["hinge", classification("max(0, 1 - y * z)")],
  ["softmax", regression("-z")],
]);

/** The number of scores that a term gives each row. */
export function readClasses(field: string, { classes, loss }: Record<string, unknown>): number {
  if (classes === undefined && loss !== "softmax") return 1;
  const count = checkNumber(`${field}.classes`, classes, whole(2));
  if (loss !== "softmax" && LOSSES.has(loss as string))
    refuse(`${field}.loss`, loss, '"softmax" or a formula, since there are classes');
  return count;
}
