import { Verdict } from "../codes";
import { fill } from "../linalg/vector";
import { Method } from "../method/method";
import { converge } from "../termination/converge";
import { Probes } from "../termination/probes/probes";
import { ProbingTermination } from "../termination/probing-termination";
import { Termination } from "../termination/termination";

/** Feasibility restoration: runs a method with the objective ignored. */
@final
export class Restoration {
  private readonly termination: Termination;

  constructor(probes: Probes) {
    this.termination = new ProbingTermination(probes);
  }

  /** Solved means feasible, and None that there was nothing to do. The iterate must be evaluated again afterwards. */
  run(method: Method): Verdict {
    const iterate = method.iterate;
    const problem = method.problem;
    let verdict = Verdict.None;
    problem.ignoreAllButConstraints(iterate.point);
    if (iterate.evaluate() && problem.totalViolation(iterate.point.values) > 0) {
      fill(iterate.y.from(1), 0, problem.m);
      iterate.chooseScales(true);
      this.termination.aim(Infinity, this.termination.certificate.tolerance);
      verdict = converge(method, this.termination, Infinity);
    }
    problem.ignoreNone();
    if (verdict == Verdict.Solved) fill(iterate.y.from(1), 0, problem.m);
    return verdict;
  }
}
