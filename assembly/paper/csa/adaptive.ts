import { Vec, zeros } from "../../memory";
import { clamp, copy, larger, scale, smaller } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { AdaGrad } from "../adagrad";
import { Csa } from "./csa";
import { EQUALITY_BAND, FIRST_STEPS, MAX_POLYAK, RADIUS_FALL, RADIUS_RISE, STEPS_GROWTH } from "./parameters";

/**
 * Steps with no constants. Each subproblem restarts AdaGrad, with a radius that follows how far the
 * centre last moved. A violated constraint takes at least Polyak's step, which reaches its linearisation.
 */
@host
export class AdaptiveCsa extends Csa {
  private readonly adagrad: AdaGrad;
  private readonly lastCentre: Vec;
  private hasStarted: bool = false;

  constructor(iterate: Iterate) {
    super(iterate, zeros(iterate.problem.m + 1));
    this.firstLength = FIRST_STEPS;
    this.lengthGrowth = STEPS_GROWTH;
    this.adagrad = new AdaGrad(iterate, 0);
    this.lastCentre = zeros(iterate.problem.n);
  }

  begin(): void {
    this.hasStarted = false;
    this.adagrad.radius = 1;
  }

  protected prepare(): void {
    const adagrad = this.adagrad;
    const iterate = this.iterate;
    if (this.hasStarted) {
      const moved = adagrad.distance(this.centre, this.lastCentre);
      adagrad.radius = clamp(moved, adagrad.radius / RADIUS_FALL, adagrad.radius * RADIUS_RISE);
    }
    this.hasStarted = true;
    copy(this.lastCentre, this.centre, this.problem.n);
    adagrad.reset();
    iterate.scaleFunctions();
    for (let s = 0; s < this.sides.count; s++)
      this.scale[s] = iterate.fScale[0] / iterate.fScale[this.sides.row[s]];
  }

  /** Inequalities must hold. An equality need only be within about a step. */
  protected threshold(s: i32): f64 {
    return this.sides.isEquality[s]
      ? (EQUALITY_BAND * this.iterate.fScale[0] * this.adagrad.radius) / sqrt(this.t + 1)
      : 0;
  }

  protected sizeSteps(isAccepted: bool): f64 {
    const n = this.problem.n;
    this.adagrad.learn(this.h);
    this.adagrad.steps(this.step);
    const gamma = 1 / sqrt(this.t + 1);
    if (isAccepted) return gamma;

    let reach: f64 = 0;
    for (let j = 0; j < n; j++) reach += this.step[j] * this.h[j] ** 2;
    const polyak = smaller(this.psi / reach, MAX_POLYAK);
    const factor = this.sides.isEquality[this.worst] ? polyak : larger(1, polyak);
    scale(this.step, factor, this.step, n);
    return factor * gamma;
  }
}
