import { Order } from "../codes";
import { smaller } from "../linalg/vector";
import { Certificate } from "../termination/certificate";
import { Barrier } from "./barrier";
import { restoreSum } from "./entry";
import { NEGLIGIBLE_PULL } from "./parameters";

/** Sets the iterate's multipliers. An inequality's has the sign of a limit that it has, and is 0 if it is negligible. */
export function publishMultipliers(barrier: Barrier, tolerance: f64): void {
  const form = barrier.form;
  for (let i = 1; i <= form.problem.m; i++) {
    const s = form.slackOf(i);
    const y = barrier.now.y[i];
    const slack =
      (y > 0 ? form.upper[s] - barrier.now.c[i] : barrier.now.c[i] - form.lower[s]) / barrier.scale[s];
    const pull = (abs(y) * barrier.scale[s]) / barrier.sigma;
    const isIdle =
      !isFinite(slack) || (!form.isFixed(s) && pull < NEGLIGIBLE_PULL * smaller(tolerance, slack));
    barrier.iterate.y[i] = isIdle ? 0 : y;
  }
}

/**
 * Puts variables exactly on the bounds and kinks that hold them, and drops the multipliers of slack
 * constraints, if the certificate still stands then. Returns whether x has moved.
 */
export function purify(barrier: Barrier, certificate: Certificate): bool {
  const iterate = barrier.iterate;
  const problem = iterate.problem;
  const form = barrier.form;
  const x = iterate.point.x;
  let hasMoved = false;
  for (let j = 0; j < problem.n; j++) {
    const u = certificate.moved[j];
    const isHeld = u == form.lower[j] || u == form.upper[j] || (u == 0 && problem.convex.l1[j] > 0);
    iterate.trial.x[j] = isHeld ? u : x[j];
    if (iterate.trial.x[j] != x[j]) hasMoved = true;
  }
  // Projecting on a simplex would lift the zeros again.
  for (let b = 0; b < problem.convex.blocks.length; b++)
    restoreSum(form, iterate.trial.x, problem.convex.blocks[b]);
  if (hasMoved && !problem.evaluate(iterate.trial, Order.Gradients)) return false;
  if (hasMoved) iterate.acceptTrial();
  publishMultipliers(barrier, 1);
  if (certificate.measure() <= certificate.tolerance) return hasMoved;
  if (hasMoved) iterate.acceptTrial();
  publishMultipliers(barrier, certificate.tolerance);
  return false;
}
