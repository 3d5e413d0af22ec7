import { ints, Ints, Vec, zeros } from "../../memory";
import { addProducts } from "../../linalg/dense";
import { accumulate, fill } from "../../linalg/vector";
import { Convex } from "../../prox/convex";

/** Free variables that are gathered at a time. */
const CHUNK = 128;

/** The Jacobian P of the last prox, which is 0 off the face of X and h where the result lies. */
@final
export class Face {
  /** Z P Zᵀ, in the lower triangle. */
  readonly gram: Vec;
  private readonly slope: Vec;
  private readonly free: Ints;
  private readonly packed: Vec;
  private readonly root: Vec = zeros(CHUNK);
  private readonly along: Vec;
  private count: i32 = 0;

  constructor(
    private readonly convex: Convex,
    capacity: i32,
  ) {
    this.gram = zeros(capacity, capacity);
    this.slope = zeros(convex.n);
    this.free = ints(convex.n + 1);
    this.packed = zeros(capacity, CHUNK);
    this.along = zeros(capacity);
  }

  /** Sets `gram` for the prox that gave u. Z has `size` rows, at the addresses in `rows`. */
  measure(u: Vec, step: Vec, rows: Ints, size: i32): void {
    const convex = this.convex;
    convex.slopes(this.slope, u, step);
    this.count = 0;
    for (let j = 0; j < convex.n; j++) {
      this.free[this.count] = j;
      this.count += i32(this.slope[j] > 0);
    }
    fill(this.gram, 0, size * size);
    for (let first = 0; first < this.count; first += CHUNK) {
      const length = min(CHUNK, this.count - first);
      const free = this.free.from(first);
      for (let k = 0; k < length; k++) this.root[k] = sqrt(this.slope[free[k]]);
      for (let r = 0; r < size; r++) {
        const row = changetype<Vec>(rows[r]);
        const out = this.packed.from(r * length);
        for (let k = 0; k < length; k++) out[k] = row[free[k]] * this.root[k];
      }
      addProducts(this.gram, size, 1, this.packed, size, length, this.packed, size, length, length, true);
    }
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      if (block.kappa == 0) continue;
      fill(this.along, 0, size);
      for (let k = 0; k < block.count; k++) {
        for (let r = 0; r < size && block.normal[k] != 0; r++) {
          this.along[r] += changetype<Vec>(rows[r])[block.members[k]] * block.normal[k];
        }
      }
      for (let r = 0; r < size; r++)
        accumulate(this.gram.from(r * size), -block.kappa * this.along[r], this.along, r + 1);
    }
  }
}
