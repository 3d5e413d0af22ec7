import { Care } from "../codes";
import { Pattern } from "../linalg/pattern";
import { filled, Vec, zeros } from "../memory";

/** What the host's finite differences are asked for, and what they have found out. See src/model/host/differences/. */
@final
export class Differences {
  @host care: Care = Care.Usual;
  /** For a verdict: 1 for each function that has no say in it, as a slack constraint has not. */
  @host readonly isSlack: Vec;
  /** The step in each variable. */
  @host readonly steps: Vec;
  /** The objective's second derivative in each variable. */
  @host readonly curvature: Vec;
  /** The standard deviation of each function's values, or 0 if that is only their last digits. */
  @host readonly noise: Vec;
  /** A bound on the error of each entry of the Jacobian, as of the last calibration. */
  @host readonly errors: Vec;

  constructor(n: i32, pattern: Pattern) {
    this.steps = filled(n, Infinity);
    this.isSlack = zeros(pattern.rows);
    this.curvature = zeros(n);
    this.noise = zeros(pattern.rows);
    this.errors = zeros(pattern.size);
  }
}
