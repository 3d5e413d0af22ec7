import { Vec, zeros } from "../../memory";
import { accumulate, blend, dot, fill, larger, smaller } from "../../linalg/vector";
import { POWELL } from "../parameters";

/** Powell's damping: blends γ with H s until s·γ is a share of sᵀHs. Returns the new s·γ. */
export function damp(gamma: Vec, Hs: Vec, sHs: f64, curvature: f64, n: i32): f64 {
  const share = ((1 - POWELL) * sHs) / (sHs - curvature);
  blend(gamma, share, gamma, 1 - share, Hs, n);
  return POWELL * sHs;
}

/** Damped BFGS updates of a dense n × n matrix H. */
@final
export class Bfgs {
  /** Whether H is only a guess, whose size the next pair is to set. */
  isFirst: bool = true;
  private readonly Hs: Vec;

  constructor(
    private readonly H: Vec,
    private readonly n: i32,
    private readonly xScale: Vec,
  ) {
    this.Hs = zeros(n);
  }

  /** H = θ / xScale² */
  forget(theta: f64): void {
    const n = this.n;
    fill(this.H, 0, n * n);
    for (let j = 0; j < n; j++) this.H[j * n + j] = theta / this.xScale[j] ** 2;
    this.isFirst = true;
  }

  /** Makes H the size of a measured diagonal. Where that is 0, it takes the least of the rest, in the variables' scales. */
  startFrom(diagonal: Vec, theta: f64): void {
    const n = this.n;
    for (let j = 0; j < n; j++)
      if (abs(diagonal[j]) > 0) theta = smaller(theta, abs(diagonal[j]) * this.xScale[j] ** 2);
    this.forget(theta);
    for (let j = 0; j < n; j++) this.H[j * n + j] = larger(abs(diagonal[j]), this.H[j * n + j]);
    this.isFirst = false;
  }

  /** γ is damped, and so overwritten, if it shows less than this share of the curvature expected. */
  update(s: Vec, gamma: Vec, leastShare: f64): void {
    const n = this.n;
    const Hs = this.Hs;
    let curvature = dot(s, gamma, n);
    if (this.isFirst && curvature > 0) {
      let squares: f64 = 0;
      for (let j = 0; j < n; j++) squares += (s[j] / this.xScale[j]) ** 2;
      this.forget(curvature / squares);
    }
    this.isFirst = false;
    for (let i = 0; i < n; i++) Hs[i] = dot(this.H.from(i * n), s, n);
    const sHs = dot(s, Hs, n);
    if (!(sHs > 0)) return;
    if (curvature < leastShare * sHs) curvature = damp(gamma, Hs, sHs, curvature, n);
    for (let i = 0; i < n; i++) {
      accumulate(this.H.from(i * n), gamma[i] / curvature, gamma, n);
      accumulate(this.H.from(i * n), -Hs[i] / sHs, Hs, n);
    }
  }
}
