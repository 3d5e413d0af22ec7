// A function of the parameters and one row, with derivatives by finite differences.
import type { Layout } from "../../bindings/layout.js";
import { refuse } from "../model/check.js";
import type { Curve, CurveModel } from "./curve.js";
import { RowDifferences } from "./differences.js";
import type { Table } from "./table.js";

type Callback = (parameters: object, row: object) => unknown;

export class CallbackModel implements CurveModel {
  readonly accuracy = 1e-8;

  constructor(
    private readonly callback: Callback,
    private readonly names: string[],
    private readonly bounds: Pick<Layout, "lower" | "upper">,
  ) {}

  on({ columns, rows: count }: Table): Curve {
    const { callback, names } = this;
    const blankRow = blankOf([...columns.keys()]);
    const rows = Array.from({ length: count }, () => ({ ...blankRow }));
    for (const [name, column] of columns) for (let i = 0; i < count; i++) rows[i][name] = column[i];

    const blank = blankOf(names);
    const values: Curve["values"] = (x, out) => {
      const parameters = { ...blank };
      for (let j = 0; j < names.length; j++) parameters[names[j]] = x[j];
      for (let i = 0; i < count; i++) {
        const value = callback(parameters, rows[i]);
        out[i] =
          typeof value === "number" ? value : refuse("model", value, `it to return a number for row ${i}`);
      }
    };
    const differences = new RowDifferences(values, count, this.bounds);
    return { values, slopes: (x, centre, out) => differences.take(x, centre, out) };
  }
}

/** Copies of one object share its shape, which keeps the callback's reads quick. */
function blankOf(keys: string[]): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, NaN]));
}
