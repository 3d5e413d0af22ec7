import { printable } from "../model/check.js";
import type { Task } from "../model/host/task.js";
import type { Run } from "./run.js";

/** Evaluates the point of X nearest to x, and chooses the units. Returns why not, if it cannot. */
export function* startAt(
  run: Run,
  x: ArrayLike<number>,
  y: ArrayLike<number> | undefined,
  choosesUnits: boolean,
): Task<string | undefined> {
  const { engine } = run;
  const { layout } = engine;
  run.place(x);
  if (run.best.measure.error === Infinity) run.best.x.set(engine.point.x.view);
  engine.y.view.fill(0, 1);
  for (let i = 1; y && i <= layout.m; i++) {
    const isAllowed = y[i - 1] > 0 ? layout.upperLimits[i] < Infinity : layout.lowerLimits[i] > -Infinity;
    if (isAllowed) engine.y.view[i] = y[i - 1];
  }
  if (!(yield* run.evaluate(engine.point))) {
    const fault = describeFault(run);
    if (!(yield* stepInside(run))) return fault;
  }
  engine.chooseUnits(choosesUnits);
  yield* learnScale(run);
  return undefined;
}

function describeFault({ engine, model }: Run): string {
  const { point, layout } = engine;
  const name = (row: number): string =>
    row === 0 ? "The objective" : `The constraint ${printable(model.labels[row])}`;
  const advice = "Choose an x0 where it is defined, or add bounds that keep x there.";
  const row = point.values.view.findIndex((value) => !Number.isFinite(value));
  if (row >= 0) return `${name(row)} is ${point.values.view[row]} at the start. ${advice}`;
  const p = point.jacobian.view.findIndex((value) => !Number.isFinite(value));
  const owner = layout.starts.findIndex((start) => start > p) - 1;
  return `${name(owner)} has the derivative ${point.jacobian.view[p]} in x[${layout.columns[p]}] at the start. ${advice}`;
}

/** Functions such as log and sqrt are singular on the bound that guards them, so try just inside. */
function* stepInside(run: Run): Task<boolean> {
  const { point, layout } = run.engine;
  const { lower, upper } = layout;
  if (layout.hasOwnProx) yield* run.host.prox(point.x, 1e-8);
  else {
    const inside = point.x.view.map((x, j) => {
      const push = 0.01 * Math.min(Math.max(1, Math.abs(x)), upper[j] - lower[j]);
      return x === lower[j] ? x + push : x === upper[j] ? x - push : x;
    });
    if (inside.every((x, j) => x === point.x.view[j])) return false;
    run.place(inside);
  }
  return yield* run.evaluate(point);
}

/** An objective that is tiny and flat here may be so everywhere, or the start may be the answer. A point nearby tells. */
function* learnScale(run: Run): Task {
  const { engine, random } = run;
  engine.observe(engine.point);
  const size = Math.max(10 * Math.abs(engine.point.values.view[0]), engine.variation.view[0] / 100);
  if (size >= 1e-3 || run.settings.theory) return;
  const unit = engine.unit.view;
  engine.trial.x.view.set(
    engine.point.x.view.map((x, j) => x + 0.2 * (random() - 0.5) * Math.max(Math.abs(x), unit[j])),
  );
  engine.project(engine.trial);
  if (run.model.callbacks.oracles.length === 0 && (yield* run.evaluate(engine.trial)))
    engine.observe(engine.trial);
}

/** A random point near x, `spread` sizes away in each variable. */
export function scatter({ random, model }: Run, x: Float64Array, spread: number): Float64Array {
  const { lower, upper } = model.layout;
  return x.map((value, j) => {
    const centre = Math.min(Math.max(value, lower[j]), upper[j]);
    const reach = spread * Math.min(Math.max(1, Math.abs(centre)), upper[j] - lower[j]);
    const [low, high] = [Math.max(lower[j], centre - reach), Math.min(upper[j], centre + reach)];
    return low + random() * (high - low);
  });
}
