// What users pass as a problem.
import type { Expression } from "./formula/expression.js";

/** A plain or typed array of numbers. */
export type Numbers = ArrayLike<number>;

/** A callback's result. Only `minimizeAsync` accepts a promise. */
export type Returned<T> = T | PromiseLike<T>;

/** The solve's parameters by name, each a number or a `Float64Array`. A callback may state their type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a callback's own optional argument may have any type
type Named = any;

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
  /** A built-in loss, or a formula of `z`, `y`, the names in `perRow`, parameters and variables. */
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

/** The non-zeros of a matrix: row i has those in the columns `indices[p]`, for `rowStarts[i] <= p < rowStarts[i + 1]`. */
interface Sparsity {
  rowStarts: Numbers;
  indices: Numbers;
}

/** Second derivatives of several functions: the sum of their Hessians, each times its weight. They need first derivatives. */
interface WeightedHessian<Weights> {
  /** Writes n × n entries row by row, of which the lower triangle is read; or those of `hessianSparsity`. */
  hessian?(x: Float64Array, weights: Weights, out: Float64Array, parameters?: Named): unknown;
  /** In place of `hessian`: writes that sum times v. */
  hessianProduct?(
    x: Float64Array,
    weights: Weights,
    v: Float64Array,
    out: Float64Array,
    parameters?: Named,
  ): unknown;
  /** The sum's non-zeros, in one triangle or both. Beyond 500 variables, second derivatives are used only with it. */
  hessianSparsity?: Sparsity;
}

/** Callbacks get a copy of x, which is reused between calls. `out` arrives filled with zeros. */
export interface Differentiable {
  value(x: Float64Array, parameters?: Named): Returned<number>;
  gradient?(x: Float64Array, out: Float64Array, parameters?: Named): unknown;
  /** Writes n × n entries row by row, of which the lower triangle is read; or those of `hessianSparsity`. It needs `gradient`. */
  hessian?(x: Float64Array, out: Float64Array, parameters?: Named): unknown;
  /** In place of `hessian`: writes the Hessian times v. */
  hessianProduct?(x: Float64Array, v: Float64Array, out: Float64Array, parameters?: Named): unknown;
  /** The Hessian's non-zeros, in one triangle or both. Beyond 500 variables, second derivatives are used only with it. */
  hessianSparsity?: Sparsity;
}

/** A function known through unbiased samples. */
export interface StochasticOracle {
  /** Returns a sample of the value and writes a sample of the gradient. `random` is seeded, and uniform on [0, 1). */
  sample(x: Float64Array, gradient: Float64Array, random: () => number, parameters?: Named): Returned<number>;
  /** The exact value, if only the gradient needs sampling. */
  value?(x: Float64Array, parameters?: Named): Returned<number>;
}

/** A convex term h of the objective, with its own prox operator. */
export interface Proximable {
  value(x: Float64Array, parameters?: Named): Returned<number>;
  /** Writes the u that minimises h(u) + ‖u - v‖² / (2 step). */
  prox(v: Float64Array, step: number, out: Float64Array, parameters?: Named): unknown;
}

/** Anything that can stand where a function goes. A string is a formula. */
export type Fn =
  | number
  | string
  | ((x: Float64Array, parameters?: Named) => Returned<number>)
  | Differentiable
  | StochasticOracle
  | Proximable
  | Expression
  | Term;

/** A number, or a formula of the parameters. */
type Limit = number | string;

/** One for all, one for each, or the name of an array parameter. */
type Limits = Limit | ArrayLike<Limit>;

export interface Constraint {
  /** A formula may hold its own limits, as in "x^2 + y^2 <= 1". */
  fn: Fn;
  lower?: Limit;
  upper?: Limit;
  name?: string;
}

/** Several constraints from one callback. */
export interface ConstraintBlock extends WeightedHessian<Float64Array> {
  count: number;
  values(x: Float64Array, out: Float64Array, parameters?: Named): unknown;
  /** Writes the Jacobian row by row, or, with `sparsity`, its non-zeros. */
  jacobian?(x: Float64Array, out: Float64Array, parameters?: Named): unknown;
  /** The variables that each constraint depends on. With no `jacobian`, it saves calls. */
  sparsity?: Sparsity;
  lower?: Limits;
  upper?: Limits;
  name?: string;
}

/** What a combined callback writes to. The arrays arrive filled with zeros. */
export interface CombinedOutput {
  readonly constraints: Float64Array;
  /** With `derivatives`: the objective's gradient. */
  readonly gradient: Float64Array;
  /** With `derivatives`: the constraints' Jacobian row by row, or, with `sparsity`, its non-zeros. */
  readonly jacobian: Float64Array;
}

/** The weight of each function in a combined callback's Hessian. */
export interface CombinedWeights {
  readonly objective: number;
  readonly constraints: Float64Array;
}

/** The objective and `count` constraints from one call. Give `evaluate` or `sample`. */
export interface Combined
  extends
    Pick<ConstraintBlock, "count" | "sparsity" | "lower" | "upper" | "name">,
    WeightedHessian<CombinedWeights> {
  /** Returns the objective, and writes the rest. */
  evaluate?(x: Float64Array, out: CombinedOutput, parameters?: Named): Returned<number>;
  /** The same, for one unbiased sample of them all. It needs `derivatives`. */
  sample?(x: Float64Array, out: CombinedOutput, random: () => number, parameters?: Named): Returned<number>;
  /** Whether the callback writes `gradient` and `jacobian`. Default false: finite differences. */
  derivatives?: boolean;
}

/** A set that some of the variables lie in. Sets may not overlap. */
export type VariableSet = Slice &
  ({ kind: "simplex"; total?: number } | { kind: "l1Ball" | "l2Ball"; radius: number });

/** One number for each variable, in order or by name. */
export type ByVariable = Numbers | Record<string, number>;

export interface Problem {
  /** The start, which may be infeasible. An object names the variables. */
  x0: ByVariable;
  /** With none, any feasible point is an answer. */
  objective?: Fn;
  constraints?: readonly (string | Constraint | ConstraintBlock)[];
  /** Its objective is added to `objective`, and its constraints follow `constraints`. */
  combined?: Combined;
  /** ±Infinity is no bound. */
  bounds?: { lower?: Limits | Record<string, Limit>; upper?: Limits | Record<string, Limit> };
  sets?: readonly VariableSet[];
  /** Formulas that other formulas use by name. */
  definitions?: Record<string, string>;
  /** Numbers and arrays that formulas and callbacks use by name, and that the `parameters` option can change. */
  parameters?: Record<string, number | Numbers>;
}
