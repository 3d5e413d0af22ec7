// What to try, from where, and what to try next.
import { Averaging } from "./methods/averaging.js";
import { Conex } from "./methods/conex.js";
import { listCurvatures, priceOfNewton } from "./methods/curvature.js";
import { Exact } from "./methods/exact.js";
import type { Method } from "./methods/method.js";
import { Metric } from "./methods/metric.js";
import type { Run } from "./run.js";
import type { MethodName } from "./types.js";

/** Averaging seldom reaches the default tolerance, so it needs a default limit. */
const AVERAGING_EVALUATIONS = 200_000;

export interface Course {
  method(): Method;
  /** The start, the best point so far, or a random point this many sizes from the start. */
  from: "start" | "best" | number;
  /** Whether every variable keeps the unit 1, in case the automatic units were the trouble. */
  isUnscaled?: boolean;
  /** The evaluations that it may take, given those spent so far. */
  budget?(spent: number): number;
}

/** They are tried in turn, until one ends in a verdict that stands. */
export function listCourses(run: Run, name: MethodName, givenMu?: number[]): Course[] {
  const { model, settings } = run;
  const conex = once(() => new Conex(run, true));
  const plainConex = once(() => new Conex(run, false));
  const averaging = once(() => new Averaging(run, name === "conex" ? name : "csa"));
  if (name === "csa" || model.sampled.gradients) {
    run.maxEvaluations = settings.maxEvaluations ?? AVERAGING_EVALUATIONS;
    return [{ method: averaging, from: "start" }];
  }
  if (name === "conex" && !settings.keepFeasible) {
    return [
      { method: conex, from: "start" },
      { method: plainConex, from: "best" },
      { method: conex, from: "best" },
      { method: plainConex, from: "start" },
      { method: plainConex, from: 0.3, isUnscaled: true },
    ];
  }

  const curvatures = name === "conex" ? [] : listCurvatures(model);
  const [first = conex, second = first] = curvatures.map((curvature) =>
    once(() => new Metric(run, curvature)),
  );
  if (name !== "metric")
    return [{ method: once(() => new Exact(run, name, first(), givenMu)), from: "start" }];

  // Where Newton's method was passed over as too dear, it takes over once it would have been cheaper.
  const mayRegret = !curvatures[0].isExact && curvatures[1]?.isExact && model.isSmooth;
  const courses: Course[] = [
    { method: first, from: "start", budget: mayRegret ? () => 12 * (1 + priceOfNewton(model)) : undefined },
    { method: second, from: "best" },
    { method: first, from: "best" },
    { method: second, from: "start", isUnscaled: true },
    { method: first, from: 0.1, isUnscaled: true },
    { method: second, from: 1 },
    { method: first, from: 3 },
  ];
  const lastResort: Course = {
    method: model.isSmooth ? conex : averaging,
    from: "best",
    budget: (spent) => 2000 + spent,
  };
  return settings.method === "auto" ? [...courses, lastResort] : courses;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
