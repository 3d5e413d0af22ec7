import { MAX_DOUBLINGS, type Progress } from "../../../bindings/codes.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";
import type { Steps } from "./steps.js";

export const MAX_BOUND = 2 ** MAX_DOUBLINGS;

/** Algorithm 5: solves one subproblem, raising the guess B of the dual bound until the answer passes a check. */
export function* guessAndCheck(run: Run, steps: Steps, B: number): Task<{ progress: Progress; B: number }> {
  for (;;) {
    run.checkLimits();

    // Lines 3 and 4: x̄ ← ConEx(x₀, B, T).
    const progress = yield* steps.solve(B);

    // Lines 5 and 6: return x̄ if condition (C) holds.
    if ((yield* steps.check(B)) || B >= MAX_BOUND) return { progress, B };

    // Line 2: B ← 2B, and start again from x₀.
    B = Math.min(B * steps.method.boundGrowth, MAX_BOUND);
    if (!(yield* steps.retreat())) return { progress, B };
  }
}
