import { Order } from "../codes";
import { Vec } from "../memory";
import { clamp, copy, fill, larger, smaller, weightedMax } from "../linalg/vector";
import { Block } from "../prox/block";
import { Barrier } from "./barrier";
import { NewtonSystem } from "./newton";
import {
  COLD_MU,
  COLD_PUSH,
  LEAST_PUSH,
  MOST_BARRIER,
  PLAUSIBLE_MULTIPLIER,
  PUSH_RETREAT,
} from "./parameters";
import { StandardForm } from "./standard-form";

/**
 * Moves from the iterate to a point strictly inside the bounds, and sets the scales, μ and z there.
 * `coldness`, up to 1, says how far from a solution it is: a warm start moves little, and gets a small μ.
 * False if no such point can be evaluated.
 */
export function enterInterior(barrier: Barrier, coldness: f64): bool {
  const iterate = barrier.iterate;
  const problem = iterate.problem;
  const form = barrier.form;
  const now = barrier.now;
  let push = COLD_PUSH * coldness;
  for (; !moveInside(barrier, push); push *= PUSH_RETREAT) if (push < LEAST_PUSH) return false;
  iterate.acceptTrial();
  form.differentiate(iterate.point);
  iterate.scaleFunctions();
  barrier.rescale();
  barrier.sigma = iterate.fScale[0];
  barrier.isRestoring = false;
  const force = barrier.sigma * weightOfBarrier(barrier);
  barrier.setMu(COLD_MU * coldness ** 2 * force);

  for (let i = 1; i <= form.m; i++) now.w[form.slackOf(i)] = pushed(barrier, form.slackOf(i), now.c[i], push);
  fill(now.y, 0, form.m + 1);
  copy(now.y, iterate.y, problem.m + 1);
  barrier.differentiate();
  const bounds = barrier.bounds;
  for (let k = 0; k < bounds.count; k++) {
    const j = bounds.index[k];
    const gap = bounds.sign[k] > 0 ? now.w[j] - form.lower[j] : form.upper[j] - now.w[j];
    now.gap[k] = larger(gap, LEAST_PUSH * smaller(barrier.scale[j], form.upper[j] - form.lower[j]));
    bounds.z[k] =
      coldness < 1
        ? larger(barrier.mu / now.gap[k], bounds.sign[k] * barrier.force[j])
        : force / barrier.scale[j];
  }
  return true;
}

/** Many bounds against an objective of few terms would drown it, and lead x far astray. Their weight is then less than 1. */
function weightOfBarrier(barrier: Barrier): f64 {
  const variation = barrier.form.pattern.absoluteDot(barrier.form.J, 0, barrier.scale) / barrier.sigma;
  return variation > 0 ? smaller(1, (MOST_BARRIER * larger(1, variation)) / f64(barrier.bounds.count)) : 1;
}

/** Sets y, which is 0, by least squares. `dw` and `dy` are scratch. */
export function estimateMultipliers(barrier: Barrier, system: NewtonSystem, dw: Vec, dy: Vec): void {
  const form = barrier.form;
  const bounds = barrier.bounds;
  const y = barrier.now.y;
  copy(barrier.gradient, barrier.force, form.size);
  for (let k = 0; k < bounds.count; k++) barrier.gradient[bounds.index[k]] -= bounds.sign[k] * bounds.z[k];
  if (form.m == 0 || !system.factoriseForMultipliers() || !system.solve(dw, dy, y)) return;
  if (
    weightedMax(barrier.scale.from(form.columns), dy.from(1), form.m) <=
    PLAUSIBLE_MULTIPLIER * barrier.sigma
  )
    copy(y.from(1), dy.from(1), form.m);
}

function moveInside(barrier: Barrier, push: f64): bool {
  const iterate = barrier.iterate;
  const problem = iterate.problem;
  const form = barrier.form;
  const w = barrier.now.w;
  copy(barrier.scale, iterate.xScale, problem.n);
  for (let j = 0; j < problem.n; j++) w[j] = pushed(barrier, j, iterate.point.x[j], push);
  for (let b = 0; b < problem.convex.blocks.length; b++) restoreSum(form, w, problem.convex.blocks[b]);
  for (let t = problem.n; t < form.columns; t++) {
    const j = form.kinked[t - problem.n];
    w[t] = abs(w[j]) + push * barrier.scale[j];
  }
  return barrier.evaluate(barrier.now) && problem.differentiate(iterate.trial, Order.Gradients);
}

/** `value`, kept from entry j's bounds by a share of its scale or of their distance. */
function pushed(barrier: Barrier, j: i32, value: f64, share: f64): f64 {
  const form = barrier.form;
  const margin = share * smaller(barrier.scale[j], form.upper[j] - form.lower[j]);
  return clamp(value, form.lower[j] + margin, form.upper[j] - margin);
}

/** Takes a simplex's surplus from its variables in proportion to their room, which keeps them inside. */
export function restoreSum(form: StandardForm, w: Vec, simplex: Block): void {
  let surplus = -simplex.size;
  for (let k = 0; k < simplex.count; k++) surplus += w[simplex.members[k]];
  let total: f64 = 0;
  for (let round = 0; round < 2; round++) {
    for (let k = 0; k < simplex.count; k++) {
      const j = simplex.members[k];
      const room = surplus > 0 ? w[j] - form.lower[j] : smaller(form.upper[j] - w[j], w[j] - form.lower[j]);
      if (round == 0) total += room;
      else if (total > 0) w[j] -= (surplus * room) / total;
    }
  }
}
