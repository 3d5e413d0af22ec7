// The tuning numbers of the termination test, and of the search for a way on from where it stops.

/** Steps beyond the first certificate, for a method that is still moving. */
export const MAX_POLISH = 30;
/** A gain is this share off the least error or violation so far. */
export const RESIDUAL_GAIN: f64 = 0.1;
/** Or this share off the objective, at a point this near to feasible. The share grows with time, so that a crawl ends. */
export const OBJECTIVE_GAIN: f64 = 1e-3;
export const ROUGHLY_FEASIBLE: f64 = 1e-2;

/** The violation's stationarity that earns `infeasible`: from a method that is still moving, and from one that is stuck. */
export const IRREDUCIBLE: f64 = 1e-6;
export const IRREDUCIBLE_WHEN_STUCK: f64 = 1e-3;
/** A run that flew off may end where the violation is stationary but far from least. Beyond this factor that is no verdict. */
export const NEAR_LEAST: f64 = 100;

/** `unbounded` takes x grown by the first factor; or x and the objective's fall by the second; or that fall by the third. */
export const DIVERGED_X: f64 = 1e20;
export const DIVERGED_BOTH: f64 = 1e12;
export const DIVERGED_OBJECTIVE: f64 = 1e100;

/** A relative move of x that is all but rounding, and how many such moves measure the gradient's noise. */
export const JITTER: f64 = 2e-14;
export const JITTER_ROUNDS = 3;

/** Times that one attempt may go on from a point where it had ended. */
export const MAX_ESCAPES = 8;
/** Hessian products to spend: all that a small problem needs, and few where evaluations are dear. */
export const MOST_PRODUCTS: f64 = 24;
export const LEAST_PRODUCTS: f64 = 2;
export const PRODUCT_BUDGET: f64 = 3e5;
/** Steps along negative curvature start at this share of x's size, and shrink tenfold down to the shortest. */
export const LONGEST_ESCAPE: f64 = 0.1;
export const SHORTEST_ESCAPE: f64 = 1e-3;
