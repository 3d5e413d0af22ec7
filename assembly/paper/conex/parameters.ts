// The tuning numbers of ConEx's adaptive steps. Theory steps use none of them.

// With exact oracles.

/** The most steps around one centre: the proximal terms must follow x, or they hold it back. */
export const STEPS_PER_CENTRE: f64 = 20;
/** A subproblem ends sooner once its squared fixed-point residual is this share of the first. */
export const SOLVED_SHARE: f64 = 0.25;
/** Linear convergence crosses the tolerance by a hair, and a check with other multipliers could then fail. So it aims lower. */
export const AIM: f64 = 0.7;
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
export const LAG_PER_AGE: f64 = 0.1;
/** Where x travels less than this many times what y does, in squares, the primal step stops growing. */
export const BALANCED: f64 = 3;
/** x follows y where its residual is less than this share of y's, in squares. */
export const FOLLOWING: f64 = 0.003;
/** Below this share of that balance, the primal step shrinks. */
export const LOPSIDED: f64 = 0.1;
/** Two prox steps oscillate if the one undoes this share of the other. */
export const OSCILLATION: f64 = 0.5;
/** The extrapolation acts as a quadratic penalty of about one over the primal step, which must be this many times the constraints' μ. */
export const PENALTY_MARGIN: f64 = 6;
/** A centre is worth returning to if its scaled violation is at most this. */
export const NEARLY_FEASIBLE: f64 = 1e-3;
/** A subproblem ran away if the scaled violation grew by this factor. */
export const RUNAWAY: f64 = 2;
/** It met a dead end if the violation's stationarity is below this. */
export const DEAD_END: f64 = 0.1;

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
