// Arrays with a value for each row of a matrix.
import { checkBroadcast, checkNumbers, FINITE, type Range } from "../check.js";

/** What such an array may hold. */
export interface RowRange extends Range {
  /** Whether a label of 0 stands for -1. */
  isBinary?: boolean;
}

/** A checked copy. One number stands for all rows. */
export function readPerRow(field: string, given: unknown, range: RowRange, rows: number): Float64Array {
  const isFloat = given instanceof Float64Array && given.length === rows;
  const values = isFloat
    ? given.slice()
    : (typeof given === "number" ? checkBroadcast : checkNumbers)(field, given, range, rows);
  // A call of `holds` for each row would cost as much as a pass over narrow data.
  let faults = 0;
  if (range.isBinary)
    for (let r = 0; r < rows; r++) faults += Math.abs(Math.abs((values[r] -= +(values[r] === 0))) - 1);
  else for (let r = 0; r < rows; r++) faults += 0 * values[r];
  if (isFloat && (faults !== 0 || !(range.isBinary || range === FINITE))) checkNumbers(field, given, range);
  return values;
}
