import { Coupling } from "../../codes";
import { Vec, zeros } from "../../memory";
import { Basis } from "../../linalg/basis";
import { dot, fill, multiply } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Problem } from "../../oracle/problem";
import { Certificate } from "../certificate";
import { HOLDING, MOST_ENTRIES, MOST_WORK } from "../parameters";

export function mostNormals(problem: Problem): i32 {
  const n = problem.n;
  const affordable = min(sqrt(MOST_WORK / f64(n)), MOST_ENTRIES / f64(n)) as i32;
  return min(min(n, problem.m + problem.convex.blocks.length), affordable);
}

/** The directions that keep the active constraints, sets and bounds active, to first order. */
@final
export class Tangents {
  /** Each variable's length, which directions are measured in. It is 0 for one that a bound or a kink holds. */
  readonly size: Vec;
  private readonly iterate: Iterate;
  private readonly basis: Basis;
  private readonly normal: Vec;
  private readonly inside: Vec;

  constructor(private readonly certificate: Certificate) {
    const problem = certificate.iterate.problem;
    const capacity = mostNormals(problem);
    this.iterate = certificate.iterate;
    this.size = zeros(problem.n);
    this.basis = new Basis(problem.n, capacity);
    this.normal = zeros(problem.n);
    this.inside = zeros(capacity);
  }

  project(direction: Vec): void {
    this.basis.split(direction, this.inside);
  }

  /** At the iterate just measured. Returns their dimension, or 0 if the normals are too many. */
  find(): i32 {
    const tolerance = this.certificate.tolerance;
    const problem = this.iterate.problem;
    const convex = problem.convex;
    const certificate = this.certificate;
    const point = this.iterate.point;
    const n = problem.n;
    const violation = this.iterate.weightedViolation();
    for (let j = 0; j < n; j++) {
      const isHeld =
        abs(certificate.boundMultipliers[j]) >
        HOLDING * tolerance * (certificate.units.gradient[j] + violation / this.iterate.sizeOf(j));
      const width = convex.upper[j] - convex.lower[j];
      const isKink = point.x[j] == 0 && convex.l1[j] > 0;
      this.size[j] =
        isHeld || isKink || this.iterate.scaling.isBlank[j] ? 0 : min(this.iterate.lengthOf(j), width);
    }
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      const hasKinks =
        block.coupling == Coupling.Group || (block.coupling == Coupling.L1Ball && block.kappa != 0);
      for (let k = 0; k < block.count && hasKinks; k++)
        if (block.slope[k] == 0) this.size[block.members[k]] = 0;
    }

    this.basis.size = 0;
    let active = 0;
    for (let i = 1; i <= problem.m; i++) active += i32(this.isActive(i, tolerance));
    if (active > this.basis.capacity && this.basis.capacity < n) return 0;
    for (let i = 1; i <= problem.m; i++) {
      if (!this.isActive(i, tolerance)) continue;
      fill(this.normal, 0, n);
      problem.pattern.addRow(this.normal, 1, point.jacobian, i);
      convex.addSubgradient(this.normal, 1, i, point.x);
      if (!this.exclude(this.normal)) return 0;
    }
    for (let b = 0; b < convex.blocks.length; b++) {
      const block = convex.blocks[b];
      if (block.coupling == Coupling.Group || (block.coupling != Coupling.Simplex && block.kappa == 0))
        continue;
      fill(this.normal, 0, n);
      for (let k = 0; k < block.count; k++) {
        const x = point.x[block.members[k]];
        this.normal[block.members[k]] = block.coupling == Coupling.L2Ball ? x : x < 0 ? -1 : 1;
      }
      if (!this.exclude(this.normal)) return 0;
    }

    let free = 0;
    for (let j = 0; j < n; j++) free += i32(this.size[j] > 0);
    return free - this.basis.size;
  }

  private isActive(i: i32, tolerance: f64): bool {
    const iterate = this.iterate;
    const pull = abs(iterate.y[i]) * iterate.fScale[i];
    return iterate.problem.lower[i] == iterate.problem.upper[i] || pull > tolerance * iterate.fScale[0];
  }

  /** Keeps the search orthogonal to a normal. False if there is no room for it. */
  private exclude(normal: Vec): bool {
    const n = this.iterate.problem.n;
    multiply(normal, normal, this.size, n);
    const length = dot(normal, normal, n);
    const squares = this.basis.split(normal, this.inside);
    if (squares <= 1e-16 * length) return true;
    if (this.basis.size == this.basis.capacity) return false;
    this.basis.add(0, normal, this.inside, squares);
    return true;
  }
}
