import { larger, smaller } from "../linalg/vector";
import { MAX_BOUND } from "../method/method";
import {
  AMPLE_BOUND,
  BINDING_USE,
  BOUND_GROWTH,
  ENOUGH_REPAIR,
  FIRST_BOUND,
  IDLE_USE,
  TELLING_LENGTH,
  WORTHWHILE_REPAIR,
} from "./parameters";
import { Step } from "./step";

/** Solves the QP, raising the penalty B while it binds and more of it buys feasibility. Returns the B reached. */
export function steerPenalty(step: Step, B: f64): f64 {
  step.solve(B);
  const violation = step.violation;
  while (binds(step) && B < MAX_BOUND) {
    const left = step.violationLeft;
    if (left <= ENOUGH_REPAIR * violation && B >= AMPLE_BOUND) break;
    B = smaller(B * BOUND_GROWTH, MAX_BOUND);
    step.solve(B);
    const isInVain = left - step.violationLeft < WORTHWHILE_REPAIR * left;
    const isTelling = left < (1 - WORTHWHILE_REPAIR) * violation || step.relativeLength > TELLING_LENGTH;
    if (isInVain && isTelling) break;
  }
  return step.dualUse < IDLE_USE ? larger(B / 2, FIRST_BOUND) : B;
}

/** Whether the penalty is too small to make the step meet the linearised constraints. */
export function binds(step: Step): bool {
  return step.dualUse > BINDING_USE && step.violationLeft > 0;
}
