// What users pass as a problem.
import type { Expression } from "./formula/expression.js";

/** A plain or typed array of numbers. */
export type Numbers = ArrayLike<number>;

/** A callback's result. Only `minimizeAsync` accepts a promise. */
export type Returned<T> = T | PromiseLike<T>;

export interface DenseMatrix {
  rows: number;
  columns: number;
  /** Row by row. */
  values: Numbers;
}

/** Compressed sparse rows: row i holds `values[p]` in column `indices[p]`, for `rowStarts[i] <= p < rowStarts[i + 1]`. */
export interface SparseMatrix extends DenseMatrix {
  rowStarts: Numbers;
  indices: Numbers;
}

/** An array of rows will do as well. */
export type Matrix = DenseMatrix | SparseMatrix | readonly Numbers[];

/** Some rows of a stream. `targets` and `perRow` are needed only if the loss reads them. */
export interface Batch {
  data: Matrix;
  targets?: Numbers | number;
  perRow?: Record<string, Numbers>;
}

type Batches = Iterable<Batch> | AsyncIterable<Batch>;

/** Rows that come a batch at a time. Only `minimizeAsync` reads an async one. */
export interface RowStream {
  /** Of every batch. */
  columns: number;
  /** When they end they are iterated again, so a function should return a fresh iterable each time. */
  batches: Batches | (() => Batches);
  /** The names in each batch's `perRow`. */
  perRow?: readonly string[];
}

/** Consecutive variables. */
export interface Slice {
  /** The first one. Default 0. */
  offset?: number;
  /** How many. Default: as many as there are weights, or else all the rest. */
  length?: number;
}

export interface LossOptions {
  /** The matrix A in z = A x, or a stream of its rows. Terms that are given the same matrix share one copy and one pass. */
  data: Matrix | RowStream;
  /** A built-in loss, or a formula of `z`, `y`, the names in `perRow`, parameters and a few variables. */
  loss: "squared" | "huber" | "cauchy" | "logistic" | "sigmoid" | "hinge" | "softmax" | (string & {});
  /** `y`: each row's target or label, or one for all rows. */
  targets?: Numbers | number;
  /** Further values of each row, by the names that the formula uses. */
  perRow?: Record<string, Numbers>;
  /** Nonnegative weights of the rows in the mean. */
  weights?: Numbers;
  /** The variable that multiplies A's first column. Default 0. */
  offset?: number;
  /** With several classes, x holds a row of weights for each, and z is the log-probability of the row's class. */
  classes?: number;
  /** The units of each hidden layer. With them z is a network's score, and `startingWeights` gives a start. */
  hidden?: readonly number[];
  /** Of the hidden units. Default "tanh". */
  activation?: "tanh" | "relu";
  /** The residual at which the Huber and Cauchy losses bend. Default 1. */
  width?: number;
  /** Of the "quantile" loss: the share of the targets that should lie below their scores. */
  quantile?: number;
  /** Rows in a mini-batch. Default: all rows, with no sampling. */
  batchSize?: number;
}

export interface CvarOptions extends LossOptions {
  /** 0.9 is the mean of the worst 10% of the rows. */
  level: number;
  /** The index or name of a variable set aside for the threshold, which becomes the value at risk. */
  threshold: number | string;
  /** The temperature of a softplus in place of the hinge. Default 0, the exact CVaR. */
  smoothing?: number;
}

export interface PenaltyOptions extends Slice {
  /** The slope at 0. */
  lambda: number;
  /** The penalty is flat beyond gamma · lambda. Default 3 for MCP and 3.7 for SCAD. */
  gamma?: number;
}

export interface Centered {
  /** The point that distances are from: one number, or one for each variable that the term covers; for `groupL2`, each in x. Default 0. */
  center?: number | Numbers;
}

/** A built-in term. It is plain data, so it can be sent to a worker. */
export type Term =
  | ({ kind: "meanLoss" } & LossOptions)
  | ({ kind: "cvar" } & CvarOptions)
  | { kind: "linear"; coefficients: Numbers | { indices: Numbers; values: Numbers }; offset?: number }
  | { kind: "quadratic"; matrix: Matrix; offset?: number }
  | ({ kind: "l1" | "squaredL2"; weights: number | Numbers } & Slice & Centered)
  | ({ kind: "groupL2"; groups: readonly Numbers[]; weights: number | Numbers } & Centered)
  | ({ kind: "mcp" | "scad" } & PenaltyOptions)
  | { kind: "sum"; terms: readonly Fn[] }
  | { kind: "scale"; factor: number; term: Fn };

/** Callbacks get a copy of x, which is reused between calls. `out` arrives filled with zeros. */
export interface Differentiable {
  value(x: Float64Array): Returned<number>;
  gradient?(x: Float64Array, out: Float64Array): unknown;
}

/** A function known through unbiased samples. */
export interface StochasticOracle {
  /** Returns a sample of the value and writes a sample of the gradient. `random` is seeded, and uniform on [0, 1). */
  sample(x: Float64Array, gradient: Float64Array, random: () => number): Returned<number>;
  /** The exact value, if only the gradient needs sampling. */
  value?(x: Float64Array): Returned<number>;
}

/** A convex term h of the objective, with its own prox operator. */
export interface Proximable {
  value(x: Float64Array): Returned<number>;
  /** Writes the u that minimises h(u) + ‖u - v‖² / (2 step). */
  prox(v: Float64Array, step: number, out: Float64Array): unknown;
}

/** Anything that can stand where a function goes. A string is a formula. */
export type Fn =
  | number
  | string
  | ((x: Float64Array) => Returned<number>)
  | Differentiable
  | StochasticOracle
  | Proximable
  | Expression
  | Term;

export interface Constraint {
  /** A formula may hold its own limits, as in "x^2 + y^2 <= 1". */
  fn: Fn;
  lower?: number;
  upper?: number;
  name?: string;
}

/** Several constraints from one callback. */
export interface ConstraintBlock {
  count: number;
  values(x: Float64Array, out: Float64Array): unknown;
  /** Writes the Jacobian row by row, or, with `sparsity`, its non-zeros. */
  jacobian?(x: Float64Array, out: Float64Array): unknown;
  sparsity?: { rowStarts: Numbers; indices: Numbers };
  lower?: number | Numbers;
  upper?: number | Numbers;
  name?: string;
}

/** A set that some of the variables lie in. Sets may not overlap. */
export type VariableSet = Slice &
  ({ kind: "simplex"; total?: number } | { kind: "l1Ball" | "l2Ball"; radius: number });

/** One number for each variable, in order or by name. */
export type ByVariable = Numbers | Record<string, number>;

export interface Problem {
  /** The start, which may be infeasible. An object names the variables. */
  x0: ByVariable;
  objective: Fn;
  constraints?: readonly (string | Constraint | ConstraintBlock)[];
  /** ±Infinity is no bound. */
  bounds?: { lower?: number | ByVariable; upper?: number | ByVariable };
  sets?: readonly VariableSet[];
  /** Formulas that other formulas use by name. */
  definitions?: Record<string, string>;
  /** Numbers that formulas use by name, and that the `parameters` option can change. */
  parameters?: Record<string, number>;
}
