import { Order } from "../../codes";
import { Vec } from "../../memory";
import { clamp, fill } from "../../linalg/vector";
import { Random } from "../../math/random";
import { Iterate } from "../../method/iterate";

/** Random products with the Hessian, and their length in the variables' scales. They find a row's norm to about a third. */
const PROBES = 6;
const PROBE_STEP: f64 = 1e-3;
/** A slope that changes by less than this share may only show rounding, or a finite difference's error. */
const LEAST_CHANGE: f64 = 1e-6;
/** Limits on the correction of a weight, since the constraints' curvature is not yet in the Lagrangian. */
const LEAST_FACTOR: f64 = 1e-3;
const MOST_FACTOR: f64 = 1e4;

/**
 * Sets W's weights from the scales. Far from the origin a variable's size says little of its curvature,
 * so they are then corrected to give the scaled Hessian rows of one norm. The vectors are scratch.
 */
export function equilibrate(iterate: Iterate, random: Random, squares: Vec, before: Vec, after: Vec): void {
  const problem = iterate.problem;
  const n = problem.n;
  const xScale = iterate.xScale;
  const x = iterate.point.x;
  let isFar = false;
  for (let j = 0; j < n; j++) if (xScale[j] > 1 && xScale[j] <= abs(x[j])) isFar = true;

  fill(squares, 0, n);
  problem.lagrangianGradient(before, iterate.point, iterate.y);
  for (let k = 0; isFar && k < PROBES; k++) {
    for (let j = 0; j < n; j++)
      iterate.trial.x[j] = x[j] + iterate.inwards(j, copysign(PROBE_STEP * xScale[j], random.signed()));
    if (!iterate.tryTrial(Order.Gradients)) continue;
    problem.lagrangianGradient(after, iterate.trial, iterate.y);
    for (let j = 0; j < n; j++) {
      const change = after[j] - before[j];
      if (abs(change) > LEAST_CHANGE * abs(before[j])) squares[j] += (change * xScale[j]) ** 2;
    }
  }

  const typical = geometricMean(squares, n);
  for (let j = 0; j < n; j++) {
    const factor = squares[j] > 0 ? clamp(sqrt(squares[j] / typical), LEAST_FACTOR, MOST_FACTOR) : 1;
    problem.geometry.weights[j] = factor / xScale[j] ** 2;
  }
}

/** Of the positive entries. */
function geometricMean(values: Vec, n: i32): f64 {
  let logs: f64 = 0;
  let count: f64 = 0;
  for (let j = 0; j < n; j++) {
    if (!(values[j] > 0)) continue;
    logs += Math.log(values[j]);
    count++;
  }
  return Math.exp(logs / count);
}
