import {
  checkNumbers,
  checkRecord,
  describe,
  FINITE,
  InputError,
  isList,
  type Range,
  refuse,
  suggest,
} from "../model/check.js";

/** The user's columns, checked to be of one length. */
export class Table {
  readonly columns = new Map<string, ArrayLike<unknown>>();
  readonly rows: number;

  /** `y`, if it is an array, sets the length. */
  constructor(given: unknown, y?: unknown) {
    if (Array.isArray(given)) refuse("data", given, "columns by name, such as { t: [0, 1, 2] }");
    let first = isList(y) ? { name: "y", rows: y.length } : undefined;
    for (const [name, column] of Object.entries(checkRecord("data", given))) {
      const field = `data.${name}`;
      if (!isList(column)) refuse(field, column, "an array, with an entry for each row");
      first ??= { name: field, rows: column.length };
      if (column.length !== first.rows) refuse(field, column, `${first.rows} rows, like ${first.name}`);
      this.columns.set(name, column);
    }
    this.rows = first?.rows ?? 0;
  }

  /** A column of numbers, which `field` gives as an array or by its name. */
  numbers(field: string, given: unknown, range: Range = FINITE): Float64Array {
    if (typeof given !== "string") return checkNumbers(field, given, range, this.rows);
    const column = this.columns.get(given);
    if (column) return checkNumbers(`data.${given}`, column, range);
    throw new InputError(
      field,
      `data has no column ${describe(given)}.${suggest(given, this.columns.keys())}`,
    );
  }
}
