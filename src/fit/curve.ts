import type { Core } from "../../bindings/core.js";
import type { Table } from "./table.js";

/** A model on the rows of one table. */
export interface Curve {
  /** Writes its value for each row. */
  values(x: Float64Array, out: Float64Array): void;
  /** Writes its derivative in each parameter in turn, for each row. `values` are those at x. */
  slopes(x: Float64Array, values: Float64Array, out: Float64Array): void;
}

/** The user's model, as a formula or a callback. */
export interface CurveModel {
  /** The relative error of its slopes, with room to spare. */
  accuracy: number;
  /** The curve may keep memory of the module, and allocates none once it is made. */
  on(table: Table, core: Core): Curve;
}
