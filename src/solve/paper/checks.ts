// Line 5 of Algorithm 5, in each of the three settings.
import { Order } from "../../../bindings/codes.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";
import { norm, type Theory } from "./constants.js";
import { sideValues } from "./plan.js";

/** Corollary 4.11's N_i and threshold, with π = ε, and c = 1 since (4.34) bounds the variance by β². */
function sampledCheck(theory: Theory, epsilon: number): { samples: number; threshold: number } {
  const m = theory.sides.length;
  const logarithm = Math.log((2 * m) / Math.min(epsilon, 1));
  const beta = theory.valueNoise.reduce((a, b) => Math.max(a, b));
  return {
    samples: Math.max(1, Math.ceil((3 * m * beta ** 2 * logarithm) / epsilon ** 2)),
    threshold: 2 ** 7 * (epsilon * Math.sqrt(1 / (3 * logarithm)) + epsilon),
  };
}

/** The samples that one check draws. Finite data needs none: a full pass is exact. */
export function samplesOfCheck({ model }: Run, theory: Theory, epsilon: number): number {
  return model.callbacks.oracles.some(({ row, oracle }) => row > 0 && !oracle.value)
    ? sampledCheck(theory, epsilon).samples
    : 0;
}

/** Whether ‖[ψ(x̄)]₊‖₂ is as small as a large enough B would make it. x̄ is the iterate, evaluated, and W is W(x̄, centre). */
export function* passesCheck(run: Run, theory: Theory, W: number, epsilon: number): Task<boolean> {
  const { engine, model, iterate } = run;
  const { problem } = engine;
  const { mu } = theory;
  const samples = samplesOfCheck(run, theory, epsilon);
  let { values } = run.point;
  if (samples > 0) {
    run.host.sampler.size = samples;
    engine.view(iterate.trial).x.set(run.point.x);
    if (!(yield* run.serve(() => problem.evaluate(iterate.trial, Order.Values, false)))) return false;
    ({ values } = engine.view(iterate.trial));
  }
  const violation = norm(
    sideValues(run, values).map(({ row, value }) => Math.max(value + 2 * mu[row] * W, 0)),
  );
  if (samples > 0) return violation <= sampledCheck(theory, epsilon).threshold;
  // Corollary 4.11 with π = 0, after a full pass; or Corollary 4.8; or (C).
  return (
    violation <= (model.layout.sampled.values ? 2 ** 7 : model.layout.sampled.gradients ? 4 : 1) * epsilon
  );
}
