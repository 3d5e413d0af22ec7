// The tuning numbers of the certificate, the termination test, and the probes for a way on.

// The certificate's units. docs/results.md states these.

/** A function that hardly changes over a step X has that change as its unit, times a factor that aims at this relative accuracy. */
export const TINY_ACCURACY: f64 = 1e-4;
export const LEAST_FACTOR: f64 = 10;
export const MOST_FACTOR: f64 = 100;
/** The objective's unit is at least this, so that exp(-x) has an answer. */
export const LEAST_UNIT: f64 = 1e-12;
/** Terms that cancel must do so to this share of the tolerance. */
export const CANCELLATION: f64 = 0.1;
/** Beyond this size a variable may have far to go, so its gradient must be smaller in proportion. */
export const LARGE_SIZE: f64 = 100;
/** Below this share of its scale a variable stands for 0, or z² ≤ 0 could never be met. */
export const SMALLEST_SIZE: f64 = 1e-6;
/** A step of this share of x still has half its digits. */
export const RESOLVED: f64 = 1e-8;
/** Over a shorter step than this, a change of gradient may be all noise. */
export const SHORTEST_SECANT: f64 = 1e-6;

// Rounding.

/** A relative move of x that is all but rounding, and how many such moves measure the gradient's noise. */
export const JITTER: f64 = 5e-16;
export const JITTER_ROUNDS = 4;
/** An inequality can be met with room to spare, so rounding excuses only this many tolerances of it. */
export const MOST_EXCUSED: f64 = 100;
/** Finite differences across a pole show any slope, and so any rounding. They excuse no violation above this. */
export const MOST_EXCUSED_BY_DIFFERENCES: f64 = 1;
/** So too for a violation below this share of the rounding, which cannot have caused it: a huge slope is times an exact 0. */
export const FINER_THAN_ROUNDING: f64 = 1e-3;
/** Multipliers are known to this share of the largest force that they balance. */
export const MULTIPLIER_ROUNDING: f64 = 1e-14;
/** Steps from this share of X down, by that factor, show how the gradient varies nearby. */
export const NEARBY: f64 = 0.1;
export const NEARER: f64 = 1e-4;
export const NEAREST: f64 = 1e-10;
/** An error is excused up to this share of that variation. A kink's jump is all of it. */
export const EXCUSABLE: f64 = 1e-3;
/** The share of the objective's own variation that rounding and finite differences can leave in its gradient. */
export const LAST_DIGITS: f64 = 1e-9;

// Progress.

/** A fall of the objective counts if it is so many times its noise, plus this share of the tolerance. */
export const NOISE_MULTIPLE: f64 = 4;
export const GAIN_SHARE: f64 = 0.1;
/** However near 0 the objective is, a gain must be this share of its fall so far. */
export const LEAST_SHARE: f64 = 1e-20;
/** Steps beyond the first certificate, for a method that still gains, as it may for ever on exp(-x). */
export const MAX_POLISH = 100;
/** A method's patience starts anew with this share off the least error or violation so far. */
export const RESIDUAL_GAIN: f64 = 0.1;
/** Or with this share off the objective, at a point this near to feasible. The share grows with time, so that a crawl ends. */
export const OBJECTIVE_GAIN: f64 = 2e-4;
export const ROUGHLY_FEASIBLE: f64 = 1e-2;

// Infeasibility and unboundedness.

/** The violation's stationarity that earns `infeasible`: from a method that is still moving, and from one that is stuck. */
export const IRREDUCIBLE: f64 = 1e-6;
export const IRREDUCIBLE_WHEN_STUCK: f64 = 1e-3;
/** A run that flew off may end where the violation is stationary but far from least. Beyond this factor that is no verdict. */
export const NEAR_LEAST: f64 = 100;
/** x has diverged once it has grown by the first factor. By the second, in x or in the objective's fall, no limit can still lie ahead. */
export const DIVERGED: f64 = 1e20;
export const BEYOND_LIMITS: f64 = 1e100;
/** The objective must still fall at this share of its fall so far, as x doubles. That tells -log x from 1 / x. */
export const STILL_FALLING: f64 = 1e-3;
/** A run has run away if x grows by this factor before it is feasible, and rounding reaches this share of the violation. */
export const RUN_AWAY: f64 = 1e4;
export const BLURRED: f64 = 1e-4;
/** Along a ray, a change below this share of a function's terms is no change. */
export const LEVEL: f64 = 1e-9;

// Probes.

/** Times that one attempt may go on from a point where it had ended. */
export const MAX_ESCAPES = 20;
/** Steps that BFGS gets to find a valley's floor. Its step along one grows two or three times with each. */
export const EXPLORING_STEPS = 30;
/** A run has crawled if it took so many steps for each variable. */
export const CRAWL: f64 = 30;
/** Hessian products to spend: all that a small problem needs, and few where evaluations are dear. */
export const MOST_PRODUCTS: f64 = 24;
export const LEAST_PRODUCTS: f64 = 2;
export const PRODUCT_BUDGET: f64 = 3e5;
/** The most multiplications and entries to spend on the active constraints' normals. */
export const MOST_WORK: f64 = 2e8;
export const MOST_ENTRIES: f64 = 4e6;
/** A bound holds its variable if its multiplier is this many tolerances. */
export const HOLDING: f64 = 100;
/** The step of a gradient difference, as a share of the variables' lengths. */
export const DIFFERENCE: f64 = 1e-4;
/** Curvature below this share of the largest, or of the objective's unit, is flat. */
export const FLAT: f64 = 1e-7;
/** Steps along negative or flat curvature start at this share of x's size, and shrink tenfold down to that share of X. */
export const LONGEST_ESCAPE: f64 = 1;
export const SHORTEST_ESCAPE: f64 = 1e-3;
/** So many flat variables are probed one by one, and any more together. */
export const MOST_SINGLE_PROBES = 8;
/** A flat variable is tried at distances that grow by this factor, so many times. */
export const LADDER_GROWTH: f64 = 100;
export const LADDER_RUNGS = 8;
/** A variable is dead if its derivatives have fallen to this share of those at the start. */
export const DEAD: f64 = 1e-9;
/** The share of the objective's unit or the violation that a long step aims to remove, and of a variable's forces that is unbalanced. */
export const LONG_SLOPE_SHARE: f64 = 1e-3;
/** The violation, in the functions' scales, that such a step may leave. */
export const LONGEST_REPAIR: f64 = 10;
/** Directions tried for a kink that no axis shows. A fall of this share of the gradient's unit is one. */
export const CORNER_DIRECTIONS = 2;
export const CORNER_SLOPE: f64 = 1e-2;
