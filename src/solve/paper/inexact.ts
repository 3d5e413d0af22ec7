import { Progress, Verdict } from "../../../bindings/codes.js";
import type { Task } from "../../model/host/task.js";
import { limitReached } from "../outcome.js";
import type { Run } from "../run.js";
import { guessAndCheck } from "./guess-and-check.js";
import type { Steps } from "./steps.js";

/** Algorithm 2, the inexact proximal point method, from the iterate x₀. Every method runs in this loop. */
export function* inexactProximalPoint(run: Run, steps: Steps): Task<Verdict> {
  const { maxIterations } = run.settings;
  yield* run.serve(() => run.solver.begin(steps.method));
  yield* run.certify();
  let verdict = yield* steps.judge(0, Progress.Moved);

  for (let k = 1, B = 1; verdict === Verdict.None; k++) {
    if (run.journal.history.length >= maxIterations) throw limitReached("maxIterations", maxIterations);

    // x_k ← an approximate solution of the subproblem (3.3) around x_{k-1}.
    const solution = yield* guessAndCheck(run, steps, steps.firstGuess(B));
    B = solution.B;

    yield* run.certify();
    yield run.journal.record();

    // Theory steps stop at K and return a random x_k. Adaptive ones stop at a verdict.
    verdict = yield* steps.judge(k, solution.progress);
  }
  return verdict;
}
