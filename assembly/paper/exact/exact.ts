import { Progress, Verdict } from "../../codes";
import { Vec } from "../../memory";
import { larger } from "../../linalg/vector";
import { Method } from "../../method/method";
import { Point } from "../../oracle/term";
import { Certificate } from "../../termination/certificate";
import { converge } from "../../termination/converge";
import { Termination } from "../../termination/termination";
import {
  ACCURACY,
  ENTRY_STRENGTHENING,
  ENTRY_TRIALS,
  FINEST,
  FIRST_STRENGTH,
  LEAST_STRENGTH,
  MAX_TRIALS,
  PATIENCE,
  REFINEMENT,
  STRENGTHENING,
  WEAKENING,
} from "./parameters";
import { Subproblem } from "./subproblem";

/**
 * One iteration of Algorithm 1. `inner` solves the subproblem (3.3) to full accuracy, so every iterate
 * is feasible and the objective never rises. Both are checked: a step that fails them is taken again,
 * more accurately if it failed narrowly, and otherwise with a larger μ, unless the μ_i are given.
 */
@host
export class Exact extends Method {
  private readonly subproblem: Subproblem;
  private readonly termination: Termination;
  /** μ₀ over the objective's scale. */
  private strength: f64 = FIRST_STRENGTH;
  private accuracy: f64 = ACCURACY;

  /** `mu` holds the μ_i if `isGiven`, and otherwise 0 for an affine constraint and 1 for any other function. */
  constructor(
    private readonly certificate: Certificate,
    private readonly inner: Method,
    mu: Vec,
    private readonly isGiven: bool,
  ) {
    super(certificate.iterate);
    this.patience = PATIENCE;
    this.subproblem = new Subproblem(certificate, mu, isGiven);
    this.termination = new Termination(certificate);
  }

  begin(): void {
    this.strength = FIRST_STRENGTH;
    this.accuracy = ACCURACY;
    this.subproblem.chooseGeometry();
  }

  /** Algorithm 1 needs a feasible x₀. False if none was found. */
  @host findFeasible(): bool {
    const iterate = this.iterate;
    this.begin();
    this.certificate.measure();
    for (let trial = 0; trial < ENTRY_TRIALS && !this.subproblem.isFeasible(iterate.point); trial++) {
      if (this.solveSubproblem(false) == Verdict.Infeasible) break;
      this.strength *= ENTRY_STRENGTHENING;
    }
    return this.subproblem.isFeasible(iterate.point);
  }

  advance(_T: f64, _B: f64): Progress {
    const iterate = this.iterate;
    const subproblem = this.subproblem;
    const objective = iterate.point.values[0];
    for (let trial = 0; trial < MAX_TRIALS; trial++) {
      const isSolved = this.solveSubproblem(true) == Verdict.Solved;
      const rise = iterate.point.values[0] - objective;
      if (rise <= 0 && subproblem.isFeasible(iterate.point)) {
        this.strength = larger(this.strength / WEAKENING, LEAST_STRENGTH);
        return subproblem.isCentre(iterate.point.x) ? Progress.Stuck : Progress.Moved;
      }
      const isNarrow = isSolved && rise <= subproblem.worthOfMargins();
      // The subproblem's multipliers are kept: they may certify the centre.
      iterate.moveTo(subproblem.centre);
      if (isSolved && this.certificate.measure() <= this.certificate.tolerance) break;
      if (isNarrow && this.accuracy > FINEST) this.accuracy *= REFINEMENT;
      else if (this.isGiven) break;
      else this.strength *= STRENGTHENING;
    }
    return Progress.Stuck;
  }

  allows(point: Point): bool {
    return this.subproblem.isFeasible(point) && point.values[0] <= this.iterate.point.values[0];
  }

  private solveSubproblem(curvesConstraints: bool): Verdict {
    const tolerance = this.certificate.tolerance;
    this.subproblem.open(this.strength, this.accuracy, curvesConstraints);
    this.termination.aim(ACCURACY * tolerance, (this.accuracy * tolerance) / 2);
    const verdict = converge(this.inner, this.termination, Infinity);
    this.subproblem.close();
    return verdict;
  }
}
