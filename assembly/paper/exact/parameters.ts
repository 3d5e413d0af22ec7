// The tuning numbers of the exact method.

/** Subproblems are solved to this share of the tolerance, with their limits tightened by as much. */
export const ACCURACY: f64 = 1e-3;
/** Where the error of a solution hides the objective's fall, that share shrinks by this, down to the finest. */
export const REFINEMENT: f64 = 0.03;
export const FINEST: f64 = 1e-8;
/** Limits are tightened by this many times a function's rounding error in any case. */
export const ROUNDING_MARGIN: f64 = 16;
/** μ₀ over the objective's scale: for a first step of about one variable scale, and at least. */
export const FIRST_STRENGTH: f64 = 0.5;
export const LEAST_STRENGTH: f64 = 1e-12;
/** μ falls after a step that keeps the promise, and rises faster after one that breaks it. */
export const WEAKENING: f64 = 4;
export const STRENGTHENING: f64 = 10;
export const MAX_TRIALS = 6;
/** A constraint's μ against the objective's, in their scales. It is small, since the constraints are checked anyway. */
export const CONSTRAINT_SHARE: f64 = 0.01;
/** Iterations with no gain before giving up. */
export const PATIENCE: f64 = 100;
/** The search for a feasible start makes so many attempts, each held this much nearer to the last point. */
export const ENTRY_TRIALS = 3;
export const ENTRY_STRENGTHENING: f64 = 100;
