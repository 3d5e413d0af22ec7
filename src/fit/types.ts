// What users pass to `fit`, and what they get back.
import type { Numbers, Problem } from "../model/types.js";
import type { Result } from "../solve/types.js";

/** Columns of one length, by name. Those that a formula reads must hold numbers. */
export type Columns = Record<string, ArrayLike<unknown>>;

export interface FitProblem<Name extends string = string, Data extends Columns = Columns> extends Pick<
  Problem,
  "bounds" | "constraints"
> {
  /** A formula of the parameters and the columns, or a function of them that gives one row's value. */
  model:
    string | ((parameters: Record<Name, number>, row: { [Key in keyof Data]: Data[Key][number] }) => number);
  data: Data;
  /** What the model should give for each row, or the name of that column. */
  y: Numbers | string;
  /** The parameters' names and starts. */
  x0: Record<Name, number>;
  /** The standard deviation of y: one for all rows, one for each, or a column's name. Default: found from the residuals. */
  yErrors?: number | Numbers | string;
  /** Default "squared". The others give less weight to outliers. */
  loss?: "squared" | "huber" | "cauchy";
  /** The residual at which those bend: in units of `yErrors` if they are given, and else of y. Default 1. */
  width?: number;
}

export interface FitResult<Name extends string = string> extends Result {
  variables: Record<Name, number>;
  /** 0 for a parameter that a bound holds, and Infinity for one that is `undetermined`. */
  standardErrors: Record<Name, number>;
  /** In the order of x0. */
  covariance: number[][];
  /** The parameters that can change, alone or together, with no effect on the fit. */
  undetermined: Name[];
  /** y less the model's value, for each row. */
  residuals: Float64Array;
  /** The rows, less the independent parameters that the data and no constraint decide. */
  degreesOfFreedom: number;
  /** The fitted model's value for each of these rows. */
  predict(data: Columns): Float64Array;
}
