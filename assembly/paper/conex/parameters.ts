// The tuning numbers of ConEx's adaptive steps. Theory steps use none of them.

// With exact oracles.

/** The most steps around one centre: the proximal terms must follow x, or they hold it back. */
export const STEPS_PER_CENTRE: f64 = 20;
/** Linear convergence crosses the tolerance by a hair, and a check with other multipliers could then fail. So it aims lower. */
export const AIM: f64 = 0.7;
/** A subproblem takes this many steps before its residual may end it. */
export const LEAST_STEPS: f64 = 4;
/** A refused step shrinks by at most this factor. */
export const STEEP_SHRINKAGE: f64 = 0.1;
/** A centre is worth returning to if its scaled violation is at most this. */
export const NEARLY_FEASIBLE: f64 = 1e-3;
/** A subproblem ran away if the scaled violation grew by this factor. */
export const RUNAWAY: f64 = 2;
/** It met a dead end if the violation's stationarity is below this. */
export const DEAD_END: f64 = 0.1;

// Quasi-Newton steps.

/** Centres with no gain before giving up. */
export const PATIENCE: f64 = 200;
/** A subproblem ends, so that a certificate is tried, once its squared residual has fallen to this share. */
export const STEEP_FALL: f64 = 1e-3;
/** Correlated columns need a long memory, which is cut to so many entries on large problems. The ABI reserves room for the least. */
export const MOST_PAIRS = 32;
export const LEAST_PAIRS = 8;
export const PAIR_ENTRIES = 2000000;
/** A secant keeps this share of the curvature expected, so that steps along a flat or concave φ grow tenfold. */
export const DAMPING: f64 = 0.1;
export const ARMIJO: f64 = 1e-4;
export const MAX_BACKTRACKS = 30;
/** The relative error of a function's value: a few roundings. */
export const ROUNDING: f64 = 1e-15;
/** λ moves when x's residual is this share of y's, in squares. Any sooner, x's error looks like a slow y, and drives ρ up. */
export const INEXACTNESS: f64 = 0.003;
/** The first ρ, in units of the objective's slope. It is low, since a high one is the slower to correct. */
export const FIRST_PENALTY: f64 = 0.3;
export const PENALTY_GROWTH: f64 = 2;
/** ρ grows if a move of λ leaves this share of the residual and took few steps, and falls if it leaves that share and took many. */
export const SLOW_RATE: f64 = 0.5;
export const FEW_STEPS = 10;
export const FAST_RATE: f64 = 0.3;
export const MANY_STEPS = 30;
/** A constraint is scaled anew when its gradient's norm has changed by this factor. */
export const DRIFT: f64 = 3;

// Plain steps.

/** Centres with no gain before giving up. */
export const PLAIN_PATIENCE: f64 = 2000;
/** A subproblem ends sooner once its squared fixed-point residual is this share of the first. */
export const SOLVED_SHARE: f64 = 0.25;
/** Keeps the inequality behind (4.3) strict. */
export const STRICTNESS: f64 = 0.99;
/** μ and the gradients' norms rise at once, but one flat subproblem lowers them by at most this factor. */
export const FORGETTING: f64 = 4;
/** Rounds of the power method for ‖J‖. Backtracking corrects what they miss. */
export const POWER_ROUNDS = 3;
/** An accepted step grows by this factor. */
export const GROWTH: f64 = 1.1;
/** A refused step shrinks gently at first, and then steeply, since its scale must be wrong. */
export const SHRINKAGE: f64 = 0.6;
export const GENTLE_REFUSALS = 4;
export const MAX_REFUSALS = 60;
/** The share of the step's budget (4.3) that the dual step takes at a new centre. */
export const DUAL_SHARE: f64 = 0.5;
/** Where x travels less than this many times what y does, in squares, the primal step stops growing. */
export const BALANCED: f64 = 3;
/** Below this share of that balance, the primal step shrinks. */
export const LOPSIDED: f64 = 0.1;
/** The extrapolation acts as a quadratic penalty of about one over the primal step, which must be this many times the constraints' μ. */
export const PENALTY_MARGIN: f64 = 6;

// With samples.

/** Early subproblems are short, so that the scales are found soon; doubling gives the last one half of all samples. */
export const FIRST_SAMPLED_STEPS: f64 = 50;
export const SAMPLED_STEPS_GROWTH: f64 = 2;
/** There are few subproblems, so B starts higher and grows faster than in Algorithm 5. */
export const FIRST_SAMPLED_BOUND: f64 = 8;
export const SAMPLED_BOUND_GROWTH: f64 = 4;
/** The primal step, in the variables' scales. It warms up over so many steps, and falls linearly to 0 in each subproblem. */
export const SAMPLED_STEP: f64 = 0.08;
export const WARM_UP: f64 = 10;
/** The weight of the newest gradient in the momentum, and in the mean of squares behind W. */
export const MOMENTUM_WEIGHT: f64 = 0.1;
export const SQUARES_WEIGHT: f64 = 0.01;
/** A variable's scale grows to this share of the distance that it has come. */
export const DISTANCE_SHARE: f64 = 0.3;
/** Once centres move less than this many scales, the step shrinks in proportion, by at most the factor each time. */
export const SHORT_MOVE: f64 = 0.5;
export const STEP_FALL: f64 = 3;
/** A multiplier's step is in proportion to itself plus this, so that it finds its size in few steps. */
export const DUAL_FLOOR: f64 = 0.2;
/** Over √T, the share by which a typical F moves a multiplier. Faster ones overshoot, and networks do not recover from it. */
export const DUAL_STEP: f64 = 0.4;
/** The average has weights t to this power, which leaves out the noisy first part of a subproblem. */
export const TAIL_POWER: f64 = 3;
/** μ is this many times the concavity seen, and keeps this share of its last value. */
export const CONCAVITY_MARGIN: f64 = 1.5;
export const MU_MEMORY: f64 = 0.7;
/** The last correction aims inside a limit by this share of the violation, to outrun the constraint's curvature. */
export const OVERSHOOT: f64 = 0.2;
export const CORRECTION_SWEEPS = 30;
