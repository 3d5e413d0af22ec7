import type { Point } from "../../../bindings/engine.js";
import type { Task } from "../../model/host/task.js";
import type { Measure } from "../snapshot.js";
import type { MethodName } from "../types.js";

/** A way to solve the subproblem of the proximal point loop. */
export interface Method {
  readonly name: MethodName;
  /** Outer iterations with no gain, after which the loop gives up. */
  readonly patience: number;
  /** Forgets what belongs to an earlier start. The iterate is evaluated, and its units are chosen. */
  restart(): void;
  /** Brings the iterate to where the method can start. */
  enter?(): Task;
  /** Moves the iterate, which `measure` describes, and leaves it evaluated. False if it can go no further. */
  step(measure: Measure): Task<boolean>;
  /** At a certified point: false if the last step was long enough that another is worth taking. */
  isSettled?(): boolean;
  /** Whether a jump to this point keeps the method's guarantees, from an iterate with this objective. */
  allows?(point: Point, objective: number): boolean;
  /** Whether the multipliers press on a bound so large that the objective hardly counts. */
  isBoundSpent?(): boolean;
}
