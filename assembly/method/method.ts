import { MAX_DOUBLINGS, Progress } from "../codes";
import { Vec } from "../memory";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";
import { Iterate } from "./iterate";

/** The largest dual bound. */
export const MAX_BOUND: f64 = f64(i64(1) << MAX_DOUBLINGS);
/** From a dual bound of 2²⁰ on, the objective has hardly any weight beside the constraints. */
const LARGE_BOUND: f64 = 1048576;

/**
 * The one interface of all methods: `begin` at a start, and then `advance` once for each outer
 * iteration. Both may suspend for the host's functions, as coroutine.ts describes.
 */
export abstract class Method {
  readonly problem: Problem;
  /** The steps that it proposes for its first subproblem, and the factor by which later ones grow. */
  @host firstLength: f64 = 1;
  @host lengthGrowth: f64 = 1;
  @host firstBound: f64 = 1;
  /** The factor by which guess-and-check raises B, or 1 if the method needs no B from outside. */
  @host boundGrowth: f64 = 1;
  /** The share of the tolerance that it tries for. */
  aim: f64 = 1;
  /** Outer iterations with no gain, after which it counts as stuck. */
  patience: f64 = Infinity;
  /** False if the last step was long enough that another is worth taking, even from a certified point. */
  isSettled: bool = true;
  /** Whether it learns the curvature as it goes, and so may be slow to notice a flat valley. */
  learnsCurvature: bool = false;
  /** The bound on the multipliers, and whether they pressed on it in the last step. */
  protected B: f64 = 1;
  isBinding: bool = false;

  constructor(readonly iterate: Iterate) {
    this.problem = iterate.problem;
  }

  /** Forgets any earlier start, and keeps its memory. The iterate is evaluated, and its scales are chosen. */
  abstract begin(): void;

  /** Solves one subproblem around the iterate, in at most T steps with the dual bound B. The answer becomes the iterate, evaluated. */
  abstract advance(T: f64, B: f64): Progress;

  /** Guess-and-check's test for adaptive steps. It fails if B holds the multipliers back from a violated constraint. */
  @host passesCheck(): bool {
    return this.boundGrowth == 1 || !this.isBinding || this.iterate.violationAt(this.iterate.point) == 0;
  }

  /** After a failed check: goes back, if solving the subproblem again would pay. */
  @host retreat(): bool {
    return false;
  }

  /** Whether it can prove that the certified iterate is a strict local minimum, which leaves nothing to probe for. */
  provesMinimum(): bool {
    return false;
  }

  /** Hears that the Lagrangian's Hessian times s is Hs. */
  learnCurvature(_s: Vec, _Hs: Vec): void {}

  /** Whether a jump from the iterate to this evaluated point keeps the method's guarantees. */
  allows(_point: Point): bool {
    return true;
  }

  /** Whether the method is in effect minimising the violation alone. */
  get isBoundSpent(): bool {
    return this.isBinding && this.B >= LARGE_BOUND;
  }
}
