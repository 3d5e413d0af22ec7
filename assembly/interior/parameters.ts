// The tuning numbers of the barrier method, in the variables' and functions' scales. Most of those of the filter
// and the inertia correction are Wächter and Biegler's (2006).

// The start.

/** A cold start is this far inside its bounds, and has this μ. Where a function is undefined there, it goes less far by the factor. */
export const COLD_PUSH: f64 = 1e-2;
export const COLD_MU: f64 = 0.1;
export const PUSH_RETREAT: f64 = 1e-2;
export const LEAST_PUSH: f64 = 1e-12;
/** The first z sum to at most this many times the entries of the objective's gradient. */
export const MOST_BARRIER: f64 = 10;
/** A start with KKT residuals below this is warm, even if not given as one. */
export const WARM: f64 = 1e-2;
/** A warm start first goes this share as far inside, and further by the factor until the bounds allow a step of that length. */
export const WARMEST: f64 = 1e-4;
export const COOLING: f64 = 10;
export const ROOMY_STEP: f64 = 0.3;
/** A larger least-squares multiplier comes from nearly dependent constraints. */
export const PLAUSIBLE_MULTIPLIER: f64 = 1e3;

// The barrier problem.

/** δ over μ. An inequality's is smaller: if it gave way, the active set would have to be found again as δ falls. */
export const EQUALITY_GIVE: f64 = 1e-11;
export const INEQUALITY_GIVE: f64 = 1e-14;
/** The weight, over μ, of the linear term that holds an entry with one bound. */
export const DRIFT_DAMPING: f64 = 1e-5;
/** Limits on τ, the share of a gap that a step may use. */
export const LEAST_TAU: f64 = 0.99;
export const MOST_TAU: f64 = 0.99999999;
/** z stays within this factor of μ / gap, so that Σ remains the barrier's curvature. */
export const OFF_CENTRE: f64 = 1e10;
/** Multipliers above this size loosen the dual error in proportion. */
export const LARGE_MULTIPLIER: f64 = 100;

// The path.

/** μ falls once the error is this many times μ: by √μ, within these factors, and by the last once the gap is small enough. */
export const PATH_WIDTH: f64 = 10;
export const SLOWEST_MU_FALL: f64 = 0.2;
export const FASTEST_MU_FALL: f64 = 0.01;
export const LAST_MU_FALL: f64 = 0.1;
export const LEAST_MU: f64 = 1e-40;
/** It also falls if an error below the first has not fallen to that share in so many steps, as at a degenerate point. */
export const CRAWL_ERROR: f64 = 1e-5;
export const CRAWL_GAIN: f64 = 0.5;
export const CRAWL_STEPS = 8;
/** The gap is relative to the objective, or to this share of its unit where it is near 0. */
export const LEAST_OBJECTIVE: f64 = 1e-2;
/** Newton's method converges fast, so a step leaves at most this share of its gain for the next. */
export const GAIN_LEFT: f64 = 0.1;
/** A slack constraint's multiplier is reported as 0 below this share of its slack. */
export const NEGLIGIBLE_PULL: f64 = 1e-3;
/** Iterations with no gain, steps in a row that are lost in rounding, and tries at one step, before giving up. */
export const PATIENCE: f64 = 300;
export const MOST_IDLE = 15;
export const MOST_ATTEMPTS = 6;

// Newton's equations.

/** δ_w: the first ever, its growth then and later, its fall from one step to the next, and its limits. */
export const FIRST_SHIFT: f64 = 1e-4;
export const FIRST_SHIFT_GROWTH: f64 = 100;
export const SHIFT_GROWTH: f64 = 8;
export const SHIFT_FALL: f64 = 3;
export const LEAST_SHIFT: f64 = 1e-30;
export const MOST_SHIFT: f64 = 1e40;
/** Of every so many steps that need δ_w, only the first few try without it. */
export const SHIFT_CYCLE = 8;
export const UNSHIFTED_TRIES = 2;
/** δ_c, for dependent constraints. */
export const DUAL_SHIFT: f64 = 1e-8;
export const REFINEMENTS = 4;
/** The most entries of the factor: 800 MB. */
export const MOST_FILL = 100000000;
/** Inequalities are condensed from so many for each variable on. Only short ones are, unless a dense block is small. */
export const CONDENSE_FROM = 3;
export const SHORT_ROW = 16;
export const DENSE_BLOCK = 200;

// The line search.

export const BACKTRACK: f64 = 0.5;
export const ARMIJO_SHARE: f64 = 1e-8;
/** A point must beat a filter's entry by these shares of its θ. */
export const THETA_MARGIN: f64 = 1e-5;
export const PHI_MARGIN: f64 = 1e-8;
/** Below the first share of the first θ, the switching condition applies, with these powers. No point may pass the second. */
export const SMALL_THETA: f64 = 1e-4;
export const LARGEST_THETA: f64 = 100;
export const THETA_POWER: f64 = 1.1;
export const PHI_POWER: f64 = 2.3;
/** No step may multiply φ by more than this, whatever it does for θ. */
export const LARGEST_RISE: f64 = 1e5;
/** The search ends at this share of the shortest step that the linear models allow, or at the other length. */
export const LEAST_LENGTH_SHARE: f64 = 0.05;
export const SHORTEST_STEP: f64 = 1e-14;
/** Second-order corrections go on, so many times, while each leaves at most this share of θ. */
export const CORRECTIONS = 4;
export const CORRECTION_GAIN: f64 = 0.99;
/** The filter is cleared once its entries have cut so many steps in a row. θ's limit then falls, so that this cannot cycle. */
export const MOST_BLOCKED_STEPS = 5;
export const LIMIT_FALL: f64 = 10;
export const FILTER_SIZE = 128;
/** The errors of θ and φ, over those of one evaluation. */
export const NOISE_MARGIN: f64 = 10;
/** A step is rounding below this share of w, which counts as at least that share of its scale. */
export const TINY_STEP: f64 = 2e-15;
export const TINY_SIZE: f64 = 1e-6;

// Restoration.

/** It begins if the search fails with θ so many times its error, if δy is this large, or after so many steps that short. */
export const NEARLY_MET: f64 = 100;
export const MOST_GIVEN: f64 = 1e-4;
export const MOST_JAMMED_STEPS = 10;
export const JAMMED_STEP: f64 = 1e-3;
/** Its μ over the largest violation, and its first damping over √μ. */
export const RESTORATION_MU: f64 = 1e-3;
export const RESTORATION_DAMPING: f64 = 1e-2;
/** As in Levenberg and Marquardt's method, a full step divides the damping by this, and one cut below the share multiplies it. */
export const DAMPING_STEP: f64 = 4;
export const DEEP_CUT: f64 = 0.2;
/** It ends at this share of the violation. */
export const RESTORED: f64 = 0.5;
