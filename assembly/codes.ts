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
  /** exp(-|a|) */
  Decay,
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
  /** a b where a is not 0, else 0, even if b is not finite. */
  Weigh,
  /** a + |b| */
  AddAbs,
  /** sin(a), with cos(a) written to b. */
  SinCos,
}

/** How many derivatives an evaluation includes. */
export enum Order {
  Values,
  Gradients,
  Hessian,
}

/** Why a call returned to its host. After any but Done, the host resumes it. */
export enum Signal {
  Done,
  /** A slice of work is over. */
  Paused,
  /** The same, at a place where a limit on evaluations or passes may end the solve. */
  Checkpoint,
  /** Add the values of the host's functions at the pending point. */
  Values,
  /** Add their gradients at the point whose values were added last. */
  Gradients,
  /** Apply the host's prox operator to the pending vector. */
  Prox,
  /** Add the weighted Hessians of the host's functions at the pending point. */
  Hessian,
  /** Fill the windows of the matrices that the host holds with their next rows. */
  Rows,
}

/** How the host is to take finite differences. */
export enum Care {
  /** With steps that it chooses again where they no longer fit. */
  Usual,
  /** For a verdict: with steps chosen at this very point, and with error bounds. */
  Utmost,
  /** For probes around that point: with its steps, and from one side where a rough gradient will do. */
  Frozen,
  Rough,
}

/** How a method's `advance` went. */
export enum Progress {
  Moved,
  /** An average is of fewer steps than were asked for, since a function was not finite. */
  Interrupted,
  /** CSA found no point feasible enough to count, so the iterate is its last. */
  NoneAccepted,
  Stuck,
}

/** What the termination test finds. A later one outranks an earlier one. */
export enum Verdict {
  None,
  Stalled,
  Infeasible,
  Solved,
  Unbounded,
}

/** How SQP holds H, and so which solver takes its quadratic programs. */
export enum Storage {
  Dense,
  Sparse,
  LowRank,
}

/** The most variables for a dense H, and the most constraints for a low-rank one: both cost a cube. */
export const MAX_DENSE = 500;
export const MAX_LOW_RANK = 300;
/** BFGS pairs for a low-rank and for a sparse H. */
export const LOW_RANK_PAIRS = 8;
export const SPARSE_PAIRS = 5;
/** The low-rank QP holds each constraint's gradient densely, so beyond so many the sparse one is quicker. */
export const FEW_CONSTRAINTS = 60;

/** Guess-and-check ends at B = 2⁴⁰. On an infeasible subproblem the paper's loop would never end. */
export const MAX_DOUBLINGS = 40;

/** What ties the variables of a block together. */
export enum Coupling {
  Simplex,
  L1Ball,
  L2Ball,
  Group,
}

/** Rows that a data term evaluates together. */
export const BLOCK = 128;

/** Places in a certificate's array of residuals. */
export enum Kkt {
  Objective,
  Stationarity,
  Feasibility,
  Complementarity,
  Count,
}

/** What a network's hidden units apply to their sums. */
export enum Activation {
  Tanh,
  Relu,
}
