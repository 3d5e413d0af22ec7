import { Vec, zeros } from "../../memory";
import { copy, larger } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Infeasibility } from "../../termination/infeasibility";
import { DEAD_END, NEARLY_FEASIBLE, RUNAWAY } from "./parameters";

/** Algorithm 5 starts every guess from the centre. With adaptive steps that pays only after running away, or into a dead end. */
@final
export class WayBack {
  private readonly centre: Vec;
  private readonly centreY: Vec;
  private centreViolation: f64 = 0;
  private readonly lastFeasible: Vec;
  private hasFeasible: bool = false;
  private isRepeating: bool = false;
  private readonly infeasibility: Infeasibility;

  constructor(private readonly iterate: Iterate) {
    this.centre = zeros(iterate.problem.n);
    this.centreY = zeros(iterate.problem.m + 1);
    this.lastFeasible = zeros(iterate.problem.n);
    this.infeasibility = new Infeasibility(iterate);
  }

  forget(): void {
    this.hasFeasible = this.isRepeating = false;
  }

  /** Notes the iterate, from which a subproblem is about to start. */
  leave(): void {
    const iterate = this.iterate;
    const wasRepeating = this.isRepeating;
    this.isRepeating = false;
    if (wasRepeating) return;
    copy(this.centre, iterate.point.x, iterate.problem.n);
    copy(this.centreY, iterate.y, iterate.problem.m + 1);
    this.centreViolation = iterate.violationAt(iterate.point);
    if (this.centreViolation > NEARLY_FEASIBLE) return;
    copy(this.lastFeasible, this.centre, iterate.problem.n);
    this.hasFeasible = true;
  }

  /** Returns to the centre or to the last feasible one, if that pays. */
  goBack(): bool {
    const iterate = this.iterate;
    const violation = iterate.violationAt(iterate.point);
    if (violation > RUNAWAY * larger(this.centreViolation, 1)) {
      copy(iterate.y, this.centreY, iterate.problem.m + 1);
      iterate.moveTo(this.centre);
    } else if (
      this.hasFeasible &&
      violation > NEARLY_FEASIBLE &&
      this.infeasibility.stationarity() < DEAD_END
    )
      iterate.moveTo(this.lastFeasible);
    else return false;
    return (this.isRepeating = true);
  }
}
