// The numbers that cross the module's boundary. This file is both AssemblyScript and TypeScript.

/** Operations of the formula tape and of row programs. Those from Add on take two operands. */
export enum Op {
  Variable,
  Constant,
  /** A value that the evaluator supplies: a parameter, a score or a per-row value. */
  Input,
  Neg,
  Square,
  Sqrt,
  Exp,
  Log,
  Log1p,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Abs,
  Sign,
  Floor,
  Sigmoid,
  Softplus,
  /** -|a| */
  NegAbs,
  Add,
  Sub,
  Mul,
  Div,
  Pow,
  Atan2,
  Min,
  Max,
  Less,
  LessEqual,
  Equal,
  /** b where a is not 0, else 0, even if b is NaN. */
  When,
  /** sigmoid(a), given b = exp(-|a|). */
  SigmoidFrom,
}

/** How many derivatives an evaluation includes. */
export enum Order {
  Values,
  Gradients,
  Hessian,
}

/** Why a solver returned to its host. */
export enum Signal {
  Done,
  /** A slice of work is over; call again. */
  Paused,
  /** Add the host's functions at the pending point; call again. */
  Evaluate,
  /** Apply the host's prox operator to the pending point; call again. */
  Prox,
  /** No step could be taken. */
  Failed,
}

/** What ties the variables of a block together. */
export enum Coupling {
  Simplex,
  L1Ball,
  L2Ball,
  Group,
}

/** Rows that a data term evaluates together. */
export const BLOCK = 128;

/** Places in the array of figures that a certificate publishes. */
export enum Kkt {
  Objective,
  Stationarity,
  Feasibility,
  Complementarity,
  /** The largest |x_j|. */
  Extent,
  /** The objective's size, against which its changes are judged. */
  ObjectiveUnit,
  Count,
}

/** Places in the array of figures that the metric step publishes. */
export enum Step {
  /** The violation, in units of each constraint's slope: now, and in the model after the step. */
  Violation,
  ModelViolation,
  /** The largest multiplier, as a share of its bound. */
  DualUse,
  /** The step's largest entry in units, and its largest relative to the variable's own size. */
  Length,
  RelativeLength,
  /** Its squared length in units. */
  Squares,
  /** The fall of the merit function that the model predicts, and the rounding error of that function. */
  Decrease,
  Noise,
  Count,
}
