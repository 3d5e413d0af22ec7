import { Vec, zeros } from "../../memory";
import { accumulate, copy, dot, multiply, scale, weightedSquares } from "../../linalg/vector";

/** The inverse of limited-memory BFGS, H, by the two-loop recursion on H₀ = length · diag(inverse). */
@final
export class Secants {
  length: f64 = 1;
  count: i32 = 0;
  private newest: i32 = 0;
  private readonly steps: Vec;
  private readonly changes: Vec;
  private readonly curvatures: Vec;
  private readonly shares: Vec;

  constructor(
    private readonly n: i32,
    private readonly capacity: i32,
    private readonly inverse: Vec,
  ) {
    this.steps = zeros(capacity, n);
    this.changes = zeros(capacity, n);
    this.curvatures = zeros(capacity);
    this.shares = zeros(capacity);
  }

  /** Learns that the gradient changed by `change` over `step`. Their product must be positive. */
  add(step: Vec, change: Vec): void {
    const n = this.n;
    const slot = (this.newest = (this.newest + 1) % this.capacity);
    this.count = min(this.count + 1, this.capacity);
    copy(this.steps.from(slot * n), step, n);
    copy(this.changes.from(slot * n), change, n);
    this.curvatures[slot] = dot(step, change, n);
    this.length = this.curvatures[slot] / weightedSquares(this.inverse, change, n);
  }

  /** d = -H g */
  descend(d: Vec, g: Vec): void {
    const n = this.n;
    scale(d, -1, g, n);
    for (let age = 0; age < this.count; age++) {
      const slot = this.slotOf(age);
      this.shares[slot] = dot(this.steps.from(slot * n), d, n) / this.curvatures[slot];
      accumulate(d, -this.shares[slot], this.changes.from(slot * n), n);
    }
    multiply(d, d, this.inverse, n);
    scale(d, this.length, d, n);
    for (let age = this.count - 1; age >= 0; age--) {
      const slot = this.slotOf(age);
      const share = dot(this.changes.from(slot * n), d, n) / this.curvatures[slot];
      accumulate(d, this.shares[slot] - share, this.steps.from(slot * n), n);
    }
  }

  private slotOf(age: i32): i32 {
    return (this.newest + this.capacity - age) % this.capacity;
  }
}
