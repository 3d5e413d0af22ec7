// The tuning numbers of SQP. Lengths are in the variables' scales, and violations in the functions'.

// The step.

/** Iterations with no gain before giving up. BFGS gets one more for each variable, up to so many. */
export const PATIENCE: f64 = 100;
export const MOST_LEARNING_STEPS = 1000;
/** Tries at one step. Each after the first drops what was learnt, and damps this much more. */
export const MAX_ATTEMPTS = 4;
export const RETRY_DAMPING: f64 = 100;
/** μ over the objective's scale, with an exact Hessian: at the start, and at least. */
export const FIRST_DAMPING: f64 = 1e-2;
export const LEAST_DAMPING: f64 = 1e-12;
/** And at a warm start, where Newton's own step is likely to be right. */
export const WARM_DAMPING: f64 = 1e-6;
/** A full step divides μ by this. A step cut below the share raises μ, to at most a part of the curvature met. */
export const DAMPING_FALL: f64 = 10;
export const DEEP_CUT: f64 = 0.2;
export const CURVATURE_SHARE: f64 = 0.1;
/** Idle steps that leave this much stationarity are held back by a μ that other variables' gradients have set. It then falls fast. */
export const FAR_FROM_STATIONARY: f64 = 1e-3;
export const IDLE_DAMPING_FALL: f64 = 1e3;
/** Steps in a row whose gain is lost in rounding, after which there is no use in more. */
export const MAX_IDLE = 8;
/** Such a step still gains if it brings the residuals down to this share. */
export const IDLE_GAIN: f64 = 0.5;
/** Within this share of its size from a bound, a variable may be climbing out of a singularity, as that of x log x. */
export const NEAR_BOUND: f64 = 1e-6;
/** No more is to be gained after a step shorter than this share of X. */
export const NEGLIGIBLE_LENGTH: f64 = 1e-7;
/** Nor if the next would be shorter than the first share, once the error falls to the second share a step. */
export const SHORT_LENGTH: f64 = 3e-6;
export const SUPERLINEAR: f64 = 0.03;

// The penalty update.

/** B starts above the multipliers of most well-scaled problems, and grows fast, since each guess costs a QP. */
export const FIRST_BOUND: f64 = 16;
export const BOUND_GROWTH: f64 = 8;
/** B binds above this share of it, and is halved below the other. */
export const BINDING_USE: f64 = 0.999;
export const IDLE_USE: f64 = 0.015625;
/** From this B on, a step that leaves this share of the violation will do. */
export const AMPLE_BOUND: f64 = 1024;
export const ENOUGH_REPAIR: f64 = 0.5;
/** A larger B must remove this share more of the violation, unless the step is too short to tell. */
export const WORTHWHILE_REPAIR: f64 = 0.01;
export const TELLING_LENGTH: f64 = 1e-3;
/** The merit function's penalties exceed the multipliers by this factor, so that the step descends strictly. */
export const PENALTY_MARGIN: f64 = 1.1;
/** The share of the tolerance by which a linearised constraint may be missed. */
export const QP_SLACK: f64 = 1e-4;

// The line search.

/** The share of the predicted decrease that a step must earn. */
export const ARMIJO: f64 = 1e-4;
/** And where kinks are rounded off. Newton's step on a quadratic earns a half. */
export const STRICT_ARMIJO: f64 = 0.1;
/** The reference value is the worst merit of this many recent points, which lets a step cut a curved valley's corner. */
export const RECENT = 4;
/** The merit's noise, over the rounding error of one evaluation. */
export const ROUNDING_MULTIPLE: f64 = 8;
/** A predicted decrease of this many times the noise should show in some step that is still above the noise. */
export const PLAIN_DECREASE: f64 = 1e6;
/** The longest first trial, relative to x. It doubles while such trials succeed. */
export const FIRST_REACH: f64 = 10;
/** The same with constraints on data, where a variable's scale moves the scores by about 1. */
export const DATA_REACH: f64 = 2;
/** With small multipliers the merit function hardly sees the constraints, so the violation may grow only by this factor. */
export const VIOLATION_GROWTH: f64 = 10;
/** The interpolated step is kept within these shares of the last, and is this share where a function is not finite. */
export const LEAST_CUT: f64 = 0.1;
export const MOST_CUT: f64 = 0.5;
export const UNDEFINED_CUT: f64 = 0.25;
export const MAX_BACKTRACKS = 40;
/** A full step that earns this share of its linear prediction has met far less curvature than H holds. Longer ones grow by the factor. */
export const NEARLY_LINEAR: f64 = 0.85;
export const EXTENSION: f64 = 4;
/** A second-order correction that lengthens the step more than this is no correction. */
export const LONGEST_CORRECTION: f64 = 2;
/** The share of the way that a variable stops short of a bound where a function is singular. */
export const FRACTION_FROM_BOUND: f64 = 0.01;

// The Hessian.

/** Fletcher and Xu's rule: Gauss-Newton curvature while a step takes this share off the sum of squares. */
export const GAUSS_NEWTON_GAIN: f64 = 0.2;
/** Steps are still needed after a Hessian, so those without one must be likely to cost this many times its price. */
export const LAG_MARGIN: f64 = 2;
/** Once the multipliers have fallen by this factor, limited-memory pairs show a Lagrangian that is far too curved. */
export const STALE_MULTIPLIERS: f64 = 2;
/** Each Hessian wipes out what BFGS has learnt, so it is kept this many times longer than the last. */
export const LAG_GROWTH: f64 = 1.25;
/** Powell's damping keeps at least this share of H's curvature along a step, and so H positive definite. */
export const POWELL: f64 = 0.2;
/** The first pair sets H's size, so it is damped only if it shows next to no curvature. */
export const FIRST_POWELL: f64 = 1e-6;
/** How much stiffer than H the augmented-Lagrangian terms are, in the order tried. */
export const SOFT_AUGMENTATION: f64 = 10;
export const STIFF_AUGMENTATION: f64 = 1e4;
/** A minimum is strict if H's curvature is this share of its size, along all the hinges that hold firmly. */
export const STRICT_CURVATURE: f64 = 1e-6;
/** That test holds the hinges as stiffly as leaves its rounding far below such a curvature. */
export const RIGID_AUGMENTATION: f64 = 1e8;
/** The search for a convexifying μ: its first and least share of H's size, its start below the last μ, and its growth. */
export const FIRST_SHIFT: f64 = 1e-5;
export const LEAST_SHIFT: f64 = 1e-10;
export const SHIFT_FALL: f64 = 8;
export const SHIFT_GROWTH: f64 = 4;
export const MAX_SHIFTS = 60;
/** Barely convex would mean a step of any length, and far more would crawl away from a saddle. */
export const SHIFT_MARGIN: f64 = 1.2;

// The quadratic programs. Thresholds at the level of rounding stand beside their formulas.

/** Dense: pivots between pauses, and the most for each hinge, plus a constant, which ends any cycling. */
export const PIVOTS_PER_SLICE = 32;
export const PIVOTS_PER_HINGE = 10;
export const SPARE_PIVOTS = 50;
/** A normal with less than this share outside the active ones, in squares, depends on them. */
export const DEPENDENT: f64 = 1e-22;
/** Sparse: guesses of the tight hinges before the interior-point method starts, and its most steps. */
export const GUESSES = 6;
export const INTERIOR_STEPS = 80;
/** An interior step goes this share of the way to the boundary. A predictor shorter than the other is too poor to correct by. */
export const TO_BOUNDARY: f64 = 0.995;
export const POOR_PREDICTOR: f64 = 0.1;
/** The most weight on a hinge, over H's size. */
export const STIFFEST: f64 = 1e14;
/** The factor may have this many entries for each of the matrix's, plus a constant, and never more than the last. */
export const FILL_RATIO: f64 = 40;
export const FILL_FLOOR: f64 = 4e6;
export const MAX_FILL: f64 = 2e8;
/** Low rank: plain Newton steps before the safeguards start, and safeguarded rounds before the fallback. */
export const PLAIN_STEPS = 5;
export const GUARDED_ROUNDS = 8;
/** A safeguarded round takes at most so many Newton steps, each with so many trials on the slope. */
export const GUARDED_STEPS = 30;
export const SLOPE_TRIALS = 40;
