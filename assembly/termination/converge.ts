import { Progress, Signal, Verdict } from "../codes";
import { smaller } from "../linalg/vector";
import { MAX_BOUND, Method } from "../method/method";
import { Termination } from "./termination";

/**
 * The loops of src/solve/paper in brief, for callers inside the module: the exact method's
 * subproblems, and hosts with no JavaScript. Returns None if the evaluations run out first.
 */
export function converge(method: Method, test: Termination, lastEvaluation: f64): Verdict {
  const problem = method.problem;
  let T = method.firstLength;
  let B = method.firstBound;
  test.begin(method);
  test.certify();
  let verdict = test.judge(Progress.Moved);
  while (verdict == Verdict.None && problem.evaluations < lastEvaluation) {
    problem.coroutine.suspend(Signal.Checkpoint);
    const progress = method.advance(smaller(floor(T), lastEvaluation - problem.evaluations), B);
    if (B < MAX_BOUND && !method.passesCheck()) {
      B = smaller(B * method.boundGrowth, MAX_BOUND);
      if (method.retreat()) continue;
    }
    T *= method.lengthGrowth;
    test.certify();
    verdict = test.judge(progress);
  }
  return verdict;
}
