// Arrays with a value for each row of a matrix.
import { checkBroadcast, checkNumbers, type Range } from "../check.js";

/** What such an array may hold. */
export interface RowRange extends Range {
  /** Whether a label of 0 stands for -1. */
  isBinary?: boolean;
}

/** A checked copy. One number stands for all rows. */
export function readPerRow(field: string, given: unknown, range: RowRange, rows: number): Float64Array {
  const values = (typeof given === "number" ? checkBroadcast : checkNumbers)(field, given, range, rows);
  for (let r = 0; range.isBinary && r < rows; r++) values[r] ||= -1;
  return values;
}
