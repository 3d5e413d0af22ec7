import { Order } from "../../codes";
import { Vec } from "../../memory";
import { clamp, fill } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { LONG_SLOPE_SHARE } from "../parameters";

/**
 * At an infeasible point: a variable whose scale is 1e9 looks stationary at 0, where nothing tells
 * its size. So variables that pull on the violation, however weakly, take a step long enough to
 * remove a share of it. If it falls as predicted, that length becomes their scale. g and `pull` are scratch.
 */
export function findsLongSlope(iterate: Iterate, g: Vec, pull: Vec): bool {
  const problem = iterate.problem;
  const pattern = problem.pattern;
  const x = iterate.point.x;
  const wanted = LONG_SLOPE_SHARE * iterate.weightedViolation();
  fill(g, 0, problem.n);
  fill(pull, 0, problem.n);
  for (let i = 1; i <= problem.m; i++) {
    pattern.addRow(g, iterate.y[i], iterate.point.jacobian, i);
    for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
      pull[pattern.columns[p]] += abs(iterate.y[i] * iterate.point.jacobian[p]);
  }
  let fall: f64 = 0;
  for (let j = 0; j < problem.n; j++) {
    const isPulling = pull[j] > 0 && abs(g[j]) > LONG_SLOPE_SHARE * pull[j];
    const target = clamp(x[j] - wanted / g[j], problem.convex.lower[j], problem.convex.upper[j]);
    iterate.trial.x[j] = isPulling && abs(target - x[j]) > iterate.sizeOf(j) ? target : x[j];
    fall -= g[j] * (iterate.trial.x[j] - x[j]);
  }
  if (!(fall > 0 && iterate.tryTrial(Order.Values))) return false;
  let rise: f64 = 0;
  for (let i = 1; i <= problem.m; i++)
    rise += iterate.y[i] * (iterate.trial.values[i] - iterate.point.values[i]);
  if (!(abs(rise + fall) < fall / 2)) return false;
  iterate.adoptStepAsScale();
  return true;
}
