// What users pass as options, and what they get back.
import type { ByVariable, Numbers } from "../model/types.js";

export type MethodName = "metric" | "interior" | "conex" | "csa" | "exact";

export interface Options {
  /** Default "auto", which picks one from the problem. */
  method?: "auto" | MethodName;
  /** The most that each KKT residual may be for `solved`. Default 1e-6. */
  tolerance?: number;
  /** Default: none. */
  timeLimitMs?: number;
  /** Outer iterations, over all starts. Default 50,000. */
  maxIterations?: number;
  /** Default: 200,000 with samples or `csa`, 10 million with theory steps, and otherwise none. */
  maxEvaluations?: number;
  /** Passes over the data. Default: 100 with mini-batches, and otherwise none. */
  maxPasses?: number;
  /** Called after each outer iteration. */
  onIteration?(iteration: Iteration): unknown;
  /** Gets a line of text for each iteration. `true` means `console.log`. */
  log?: boolean | ((line: string) => void);
  /** An earlier result, or any point, to start from in place of x0. */
  warmStart?: { x: ByVariable; multipliers?: Numbers };
  /** Starts to try: x0, then random ones. The best result is returned. Default 1. */
  starts?: number;
  /** Whether a solve that stalls or ends infeasible tries random starts of its own. Default true. */
  randomRestarts?: boolean;
  /** Fixes every random choice. Default 0. */
  seed?: number;
  /** Threads for large data terms, from `startThreads` in conex/threads. */
  threads?: Threads;
  /** New values for some of the problem's parameters. */
  parameters?: Record<string, number | Numbers>;
  /** With samples and `conex`: the longest step in each variable, like Adam's rate. Default: found as it runs. */
  stepSize?: number;
  /** Samples of each stochastic oracle that a step averages. Default 1. A data term has a `batchSize` of its own. */
  batchSize?: number;
  /** The prox-function of `conex` and `csa`. Default: a diagonal one chosen from the problem. */
  geometry?: "euclidean" | "entropy" | { diagonal: Numbers };
  /** With `conex`: every iterate is feasible and the objective never rises. */
  keepFeasible?: boolean;
  /** Says that the problem is strongly convex, so that `conex` and `csa` need no proximal terms. */
  convex?: boolean;
  /** "theory" takes the paper's schedules, from `constants`. Default "adaptive". */
  steps?: "adaptive" | "theory";
  constants?: Constants;
  /** The paper's target ε for theory steps. It bounds the squared residual. Default `tolerance` squared. */
  epsilon?: number;
  /** Parts of the plan to fix, in place of what `epsilon` calls for. */
  schedule?: Partial<Plan>;
}

export interface Threads {
  /** Threads in all, the caller's included. */
  readonly count: number;
  /** Why there is only one, if more were asked for. */
  readonly reason: string | undefined;
  /** A dense matrix of zeros in the threads' own memory, for you to fill. Solves with these threads read it in place. */
  matrix(rows: number, columns: number): { rows: number; columns: number; values: Float64Array };
  /** Ends the threads. Later solves run on one. */
  stop(): void;
}

export interface AsyncOptions extends Options {
  /** Aborting ends the solve with the status "cancelled" and the best point so far. */
  signal?: AbortSignal;
}

/** Bounds on one function, in the geometry's norm. docs/methods.md says which each method needs. */
export interface FunctionConstants<Value> {
  /** μ: adding μ‖x‖² / 2 makes the function convex. */
  weakConvexity?: Value;
  /** α, where `convex` is set. */
  strongConvexity?: Value;
  /** L: the Lipschitz constant of the smooth part's gradient. */
  smoothness?: Value;
  /** M: the Lipschitz constant of the function. */
  lipschitz?: Value;
  /** σ: the standard deviation of a sampled gradient. */
  gradientNoise?: Value;
}

export interface Constants {
  objective?: FunctionConstants<number> & {
    /** Δ_f: how far the objective can fall from the start, within the set. */
    gap?: number;
  };
  /** One number for all constraints, or one for each. */
  constraints?: FunctionConstants<number | Numbers> & {
    /** β: the light-tail scale (4.34) of a sampled value, which also bounds its standard deviation. */
    valueNoise?: number | Numbers;
  };
  /** D_X. Default: worked out from the bounds and sets. */
  diameter?: number;
  /** A point that satisfies (3.20), from which (3.21) bounds the multipliers. */
  strictlyFeasible?: ByVariable;
  /** δ of the shifted entropy. Default 0.01. */
  entropyShift?: number;
}

export interface Plan {
  /** K */
  outerIterations: number;
  /** T or N. With guess-and-check, that of the first guess. */
  innerIterations: number;
  /** B, with ‖y‖₂ + 1 ≤ B. Undefined where guess-and-check finds it, or none is needed. */
  dualBound: number | undefined;
}

/** The residuals that decide `solved`. docs/results.md defines them. */
export interface Residuals {
  stationarity: number;
  feasibility: number;
  complementarity: number;
  /** Present if they are upper bounds from samples: the chance that they hold. */
  confidence?: number;
}

export interface HistoryEntry {
  iteration: number;
  method: MethodName;
  objective: number;
  kkt: Residuals;
  /** So far. */
  evaluations: number;
}

/** Its arrays are the caller's to keep. */
export interface Iteration extends HistoryEntry {
  x: Float64Array;
  multipliers: Float64Array;
}

export type Status =
  | "solved"
  | "infeasible"
  | "unbounded"
  | "stalled"
  | "iteration-limit"
  | "time-limit"
  | "cancelled"
  | "evaluation-error";

export interface Result {
  status: Status;
  /** Why it ended, and what to try. */
  message: string;
  /** The best point found. */
  x: Float64Array;
  /** x by name, if x0 named the variables. */
  variables?: Record<string, number>;
  objective: number;
  /** One for each constraint: positive at an upper limit, negative at a lower one. */
  multipliers: Float64Array;
  /** One for each variable, with the same signs. */
  boundMultipliers: Float64Array;
  constraintValues: Float64Array;
  /** Each constraint's `name`, or its place, such as "constraints[2]". */
  constraintNames: string[];
  /** The indices of the constraints that x violates by more than the tolerance. */
  violated: number[];
  kkt: Residuals;
  /** The method that found x. */
  method: MethodName;
  iterations: number;
  /** Points at which the functions were evaluated, finite differences included. */
  evaluations: number;
  /** Rows read from data terms, over the rows that they hold. */
  passes: number;
  timeMs: number;
  /** The threads that the solve had. */
  threads: number;
  history: HistoryEntry[];
  /** The bounds B on the multipliers, in the order first tried. */
  dualBounds: number[];
  /** From `conex` and `csa`: the weighted average and the last of the final subproblem's iterates. */
  inner?: { average: Float64Array; last: Float64Array };
  /** With theory steps: the plan, and Algorithm 2's random index of the iterate returned. */
  plan?: Plan & { outputIteration: number };
}
