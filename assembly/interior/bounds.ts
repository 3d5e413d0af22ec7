import { ints, Ints, Vec, zeros } from "../memory";
import { clamp } from "../linalg/vector";
import { OFF_CENTRE } from "./parameters";
import { StandardForm } from "./standard-form";

/** The finite bounds of the entries of w that are not fixed. Each has a gap, sign (w - limit) > 0, and a multiplier z > 0. */
@final
export class Bounds {
  count: i32 = 0;
  readonly index: Ints;
  readonly sign: Vec;
  /** 1 if the entry has no other bound. The barrier alone would push it on for ever, so a small linear term holds it. */
  readonly isLone: Vec;
  readonly z: Vec;
  readonly dz: Vec;

  constructor(form: StandardForm) {
    let room = 0;
    for (let j = 0; j < form.size; j++)
      if (!form.isFixed(j)) room += i32(isFinite(form.lower[j])) + i32(isFinite(form.upper[j]));
    this.index = ints(room);
    this.sign = zeros(room);
    this.isLone = zeros(room);
    this.z = zeros(room);
    this.dz = zeros(room);
    for (let j = 0; j < form.size; j++) {
      const isLone = !isFinite(form.upper[j] - form.lower[j]);
      if (!form.isFixed(j) && isFinite(form.lower[j])) this.add(j, 1, isLone);
      if (!form.isFixed(j) && isFinite(form.upper[j])) this.add(j, -1, isLone);
    }
  }

  private add(j: i32, sign: f64, isLone: bool): void {
    const k = this.count++;
    this.index[k] = j;
    this.sign[k] = sign;
    this.isLone[k] = f64(isLone);
  }

  /** The longest step along dw, up to 1, that uses at most the share τ of any gap. */
  longestStep(gap: Vec, dw: Vec, tau: f64): f64 {
    let use = tau;
    for (let k = 0; k < this.count; k++) {
      const fall = -this.sign[k] * dw[this.index[k]];
      if (fall > use * gap[k]) use = fall / gap[k];
    }
    return tau / use;
  }

  /** Newton's step on gap · z = μ, given the step dw from `gap`. Then each z stays within a factor of μ over its `next` gap. */
  moveMultipliers(gap: Vec, dw: Vec, next: Vec, mu: f64, tau: f64): void {
    const z = this.z;
    const dz = this.dz;
    let use = tau;
    for (let k = 0; k < this.count; k++) {
      dz[k] = (mu - z[k] * this.sign[k] * dw[this.index[k]]) / gap[k] - z[k];
      if (-dz[k] > use * z[k]) use = -dz[k] / z[k];
    }
    for (let k = 0; k < this.count; k++) {
      const central = mu / next[k];
      z[k] = clamp(z[k] + (tau / use) * dz[k], central / OFF_CENTRE, central * OFF_CENTRE);
    }
  }
}
