// One certificate decides the status for every method. assembly/solver/certificate.ts has the loops.
import { Kkt } from "../../bindings/codes.js";
import type { Task } from "../model/host/task.js";
import type { Run } from "./run.js";
import type { Measure } from "./snapshot.js";

const CONFIDENCE = 0.95;
/** A relative move of x that is all but rounding. */
const JITTER = 2e-14;

/** The KKT residuals of the iterate, which must be evaluated with its gradients. */
export function* certify(run: Run, isLenient: boolean = false): Task<Measure> {
  const { engine } = run;
  const isSampled = run.model.callbacks.oracles.length > 0;
  if (isSampled) allowForSampling(run);
  engine.beginCertificate();
  if (engine.layout.hasOwnProx) yield* run.host.prox(engine.moved);
  engine.finishCertificate(isLenient);
  const figures = engine.figures.view;
  const known = (value: number): number => (Number.isNaN(value) ? Infinity : value);
  const stationarity = known(figures[Kkt.Stationarity]);
  const feasibility = known(figures[Kkt.Feasibility]);
  const complementarity = known(figures[Kkt.Complementarity]);
  const kkt = { stationarity, feasibility, complementarity };
  return {
    objective: figures[Kkt.Objective],
    kkt: isSampled ? { ...kkt, confidence: CONFIDENCE } : kkt,
    error: Math.max(stationarity, feasibility, complementarity),
  };
}

/** Adds so many standard errors that, for normal means, all entries of all certificates hold together. */
function allowForSampling({ engine, host, sampling }: Run): void {
  const { n, m } = engine.layout;
  const look = ++sampling.looks;
  const risk = (1 - CONFIDENCE) / (look * (look + 1) * (n + m));
  const z = Math.sqrt(2 * Math.log(2 / risk));
  const gradientDoubt = engine.gradientDoubt.view.fill(0);
  const valueDoubt = engine.valueDoubt.view.fill(0);
  for (const { row, value, gradient } of host.spreads) {
    valueDoubt[row] += z * value;
    for (let j = 0; j < n; j++) gradientDoubt[j] += z * Math.abs(engine.y.view[row]) * gradient[j];
  }
}

/**
 * For a method that can go no further: the residuals less the gradient's measured rounding error.
 * The allowance is capped by the tolerance times the objective's steepest slope, so a kink earns nothing.
 * And a violation within the tolerance is not multiplied by a multiplier, which degeneracy makes huge.
 */
export function* certifyToRounding(run: Run): Task<Measure> {
  const { engine, random } = run;
  const { point, trial } = engine;
  const gradient = engine.lagrangianGradient(point);
  const noise = new Float64Array(gradient.length);
  for (let round = 0; round < 3; round++) {
    trial.x.view.set(point.x.view.map((x) => x * (1 + JITTER * (2 * random() - 1))));
    engine.project(trial);
    if (!(yield* run.evaluate(trial))) continue;
    engine
      .lagrangianGradient(trial)
      .forEach((entry, j) => (noise[j] = Math.max(noise[j], 2 * Math.abs(entry - gradient[j]))));
  }
  run.host.raiseToDifferenceNoise(noise, engine.y.view);
  const most = run.settings.tolerance * engine.variation.view[0];
  const [x, unit] = [point.x.view, engine.unit.view];
  engine.gradientDoubt.view.set(
    noise.map((error, j) => -Math.min(error, most / Math.max(Math.abs(x[j]), unit[j]))),
  );
  const measure = yield* certify(run, true);
  engine.gradientDoubt.view.fill(0);
  return measure;
}
