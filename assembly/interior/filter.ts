import { Vec, zeros } from "../memory";
import { FILTER_SIZE } from "./parameters";

/** Pairs (θ, φ), of which a new point must improve on one part of each. The oldest is dropped when it is full. */
@final
export class Filter {
  private count: i32 = 0;
  private readonly theta: Vec = zeros(FILTER_SIZE);
  private readonly phi: Vec = zeros(FILTER_SIZE);

  clear(): void {
    this.count = 0;
  }

  add(theta: f64, phi: f64): void {
    this.theta[this.count % FILTER_SIZE] = theta;
    this.phi[this.count++ % FILTER_SIZE] = phi;
  }

  allows(theta: f64, phi: f64): bool {
    for (let k = 0; k < min(this.count, FILTER_SIZE); k++)
      if (theta > this.theta[k] && phi > this.phi[k]) return false;
    return true;
  }
}
