// The tuning numbers of ConEx's adaptive steps. Theory steps use none of them.

// With exact oracles.

/** The most steps around one centre: the proximal terms must follow x, or they hold it back. */
export const STEPS_PER_CENTRE: f64 = 20;
/** A subproblem ends sooner once its squared fixed-point residual is this share of the first. */
export const SOLVED_SHARE: f64 = 0.25;
/** Centres with no gain before giving up. A run with no momentum is several times slower. */
export const PATIENCE: f64 = 500;
export const PLAIN_PATIENCE: f64 = 2000;
/** Keeps the inequality behind (4.3) strict. */
export const STRICTNESS: f64 = 0.99;
/** μ and the gradients' norms rise at once, but one flat subproblem lowers them by at most this factor. */
export const FORGETTING: f64 = 4;
/** Rounds of the power method for ‖J‖. Backtracking corrects what they miss. */
export const POWER_ROUNDS = 3;
/** The step grows quickly until the momentum is this old, and then slowly unless it oscillates. */
export const YOUNG: f64 = 4;
export const GROWTH: f64 = 1.1;
export const SLOW_GROWTH: f64 = 1.015;
export const CALMING: f64 = 0.85;
/** A refused step shrinks gently at first, and then steeply, since its scale must be wrong. */
export const SHRINKAGE: f64 = 0.6;
export const GENTLE_REFUSALS = 4;
export const STEEP_SHRINKAGE: f64 = 0.1;
export const MAX_REFUSALS = 60;
/** The share of the step's budget (4.3) that the dual step takes at a new centre. */
export const DUAL_SHARE: f64 = 0.5;
/** Momentum leaves x little damping, so y keeps stable only if it moves this much slower per step of age. */
export const LAG_PER_AGE: f64 = 0.4;
/** Where x travels less than this share of what y does, in squares, the primal step stops growing. */
export const BALANCED: f64 = 0.3;
/** x follows y where its residual is less than this share of y's, in squares. */
export const FOLLOWING: f64 = 0.003;
/** Below this share of that balance, the primal step shrinks. */
export const LOPSIDED: f64 = 0.1;
/** Two prox steps oscillate if the one undoes this share of the other. */
export const OSCILLATION: f64 = 0.5;
/** A centre is worth returning to if its scaled violation is at most this. */
export const NEARLY_FEASIBLE: f64 = 1e-3;
/** A subproblem ran away if the scaled violation grew by this factor. */
export const RUNAWAY: f64 = 2;
/** It met a dead end if the violation's stationarity is below this. */
export const DEAD_END: f64 = 0.1;

// With samples.

/** Early subproblems are short, so that the radii and B are found soon; doubling gives the last one half of all samples. */
export const FIRST_SAMPLED_STEPS: f64 = 50;
export const SAMPLED_STEPS_GROWTH: f64 = 2;
/** There are few subproblems, so B must grow faster than in Algorithm 5. */
export const SAMPLED_BOUND_GROWTH: f64 = 4;
/** AdaGrad's primal and dual radius, as a share of the distance come so far. */
export const RADIUS_SHARE: f64 = 0.5;
