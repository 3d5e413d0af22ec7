// The numbers that docs/abi.md promises. None may change within a version.

export const VERSION = 1;

export enum Status {
  Ok = 0,
  /** Evaluate the functions at x, and call `conex_advance` again. */
  Evaluate = 1,
  /** The subproblem ended early, because no step could be taken. */
  Stalled = 2,
  /** Like Evaluate, but one fresh sample of the functions will do. */
  Sample = 3,
  BadHandle = -1,
  BadPointer = -2,
  BadSize = -3,
  BadValue = -4,
  BadOrder = -5,
  OutOfMemory = -6,
  /** A value or a derivative is not finite at the starting point. */
  NotFinite = -7,
}

export enum MethodCode {
  Conex = 0,
  Csa = 1,
  SampledConex = 8,
  Sqp = 16,
}

/** How a whole solve ended. */
export enum Outcome {
  Solved = 0,
  Infeasible = 1,
  Unbounded = 2,
  Stalled = 3,
  EvaluationLimit = 4,
}

/** Places in the array that `conex_certify` fills. `conex_result` fills all before Binds. */
export enum Report {
  Objective = 0,
  Stationarity = 1,
  Feasibility = 2,
  Complementarity = 3,
  Binds = 4,
  Count = 5,
}
