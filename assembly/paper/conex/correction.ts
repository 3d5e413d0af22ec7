import { Order } from "../../codes";
import { Vec } from "../../memory";
import { blend, fill, larger } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Sides } from "../../method/sides";
import { CORRECTION_SWEEPS, OVERSHOOT } from "./parameters";

/**
 * Moves the iterate to the nearest point of its linearised constraints, in the metric of the steps `step`, by Hildreth's
 * method. `lambda` (by side) and `move` (by variable) are scratch. False if the violation does not fall.
 */
export function stepToConstraints(iterate: Iterate, sides: Sides, step: Vec, lambda: Vec, move: Vec): bool {
  const problem = iterate.problem;
  const pattern = problem.pattern;
  const point = iterate.point;
  const violation = iterate.violationAt(point);
  if (violation == 0 || problem.convex.hosted) return false;
  fill(lambda, 0, sides.count);
  fill(move, 0, problem.n);

  for (let sweep = 0; sweep < CORRECTION_SWEEPS; sweep++) {
    for (let s = 0; s < sides.count; s++) {
      const i = sides.row[s];
      const value = sides.value(s, point.values);
      const inside = sides.isEquality[s] ? 0 : OVERSHOOT * larger(value, 0);
      const residual = value + inside + sides.sign[s] * pattern.dot(point.jacobian, i, move);
      let normSquared: f64 = 0;
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
        normSquared += step[pattern.columns[p]] * point.jacobian[p] ** 2;
      if (normSquared == 0) continue;
      const change = larger(residual / normSquared, sides.isEquality[s] ? -Infinity : -lambda[s]);
      lambda[s] += change;
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
        move[pattern.columns[p]] -= change * sides.sign[s] * step[pattern.columns[p]] * point.jacobian[p];
    }
  }

  blend(iterate.trial.x, 1, point.x, 1, move, problem.n);
  if (!iterate.tryTrial(Order.Gradients) || iterate.violationAt(iterate.trial) >= violation) return false;
  iterate.acceptTrial();
  return true;
}
