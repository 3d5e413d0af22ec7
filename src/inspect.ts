// Looking at a problem without solving it.
import { checkNumber, checkRecord, FINITE, InputError, POSITIVE } from "./model/check.js";
import { compiledModel, type CompiledProblem } from "./model/compile.js";
import { addSubgradients } from "./model/convex.js";
import { compareDerivatives, type DerivativeMismatch } from "./model/host/derivative-check.js";
import type { Task } from "./model/host/task.js";
import type { ByVariable, Problem, SparseMatrix } from "./model/types.js";
import { readByVariable } from "./model/variables.js";
import { chooseMethod } from "./solve/choose-method.js";
import { drive } from "./solve/scheduler.js";
import type { Run } from "./solve/run.js";
import { readSettings } from "./solve/settings.js";
import { withRun } from "./solve/with-run.js";
import { Theory } from "./solve/paper/constants.js";
import { makePlan } from "./solve/paper/plan.js";
import type { Options, Plan } from "./solve/types.js";

export interface Evaluation {
  objective: number;
  constraintValues: Float64Array;
  /** At a kink, one subgradient. A term with its own prox is left out. */
  gradient: Float64Array;
  /** A row for each constraint. */
  jacobian: SparseMatrix & { values: Float64Array; rowStarts: Int32Array; indices: Int32Array };
}

function atPoint<T>(
  problem: Problem | CompiledProblem,
  x: ByVariable | undefined,
  parameters: unknown,
  use: (run: Run) => Task<T>,
): T {
  const model = compiledModel(problem);
  const { x0, names } = model.variables;
  const settings = readSettings({ parameters }, model, false);
  settings.x0 = x === undefined ? x0 : readByVariable("x", x, FINITE, names, x0);
  return drive(withRun(model.at(settings.parameters), settings, "metric", 0, use));
}

/** The functions and their first derivatives at x, by default x0. An x outside the bounds is moved onto them. */
export function evaluate(
  problem: Problem | CompiledProblem,
  x?: ByVariable,
  options: Pick<Options, "parameters"> = {},
): Evaluation {
  return atPoint(problem, x, checkRecord("options", options, ["parameters"]).parameters, function* (run) {
    const { engine } = run;
    const { n, m, starts, columns, lower, upper } = engine.layout;
    run.point.x.set(run.settings.x0.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j])));
    yield* run.serve(() => run.iterate.evaluate());
    const { point } = run;
    const slopes = point.jacobian.slice();
    addSubgradients(engine.layout, point.x, slopes);
    const gradient = new Float64Array(n);
    for (let p = 0; p < starts[1]; p++) gradient[columns[p]] = slopes[p];
    const rowStarts = starts.slice(1).map((start) => start - starts[1]);
    return {
      objective: point.values[0],
      constraintValues: point.values.slice(1),
      gradient,
      jacobian: {
        rows: m,
        columns: n,
        rowStarts,
        indices: columns.slice(starts[1]),
        values: slopes.slice(starts[1]),
      },
    };
  });
}

/** Compares hand-written derivatives with finite differences at x, by default x0. An empty list means that they agree. */
export function checkDerivatives(
  problem: Problem | CompiledProblem,
  x?: ByVariable,
  options: { tolerance?: number } & Pick<Options, "parameters"> = {},
): DerivativeMismatch[] {
  const tolerance = checkNumber(
    "options.tolerance",
    checkRecord("options", options, ["tolerance", "parameters"]).tolerance,
    POSITIVE,
    1e-5,
  );
  return atPoint(problem, x, options.parameters, (run) => {
    const { point } = run.iterate;
    run.point.x.set(run.settings.x0);
    run.engine.problem.convex.project(point.x, point.x);
    return compareDerivatives(run.model, run.host.caller, run.point.x.slice(), tolerance);
  });
}

/** The K, T and B that theory steps would use with these options. */
export function plan(problem: Problem | CompiledProblem, options: Options): Plan {
  const compiled = compiledModel(problem);
  const settings = readSettings({ ...checkRecord("options", options), steps: "theory" }, compiled, false);
  const model = compiled.at(settings.parameters);
  const method = chooseMethod(model, settings);
  if (!settings.theory || (method !== "conex" && method !== "csa"))
    throw new InputError("options.method", 'plans are for "conex" and "csa".');
  const theory = new Theory(model, settings, settings.theory);
  return drive(
    withRun(model, settings, method, theory.entropyShift, function* (run) {
      const fault = yield* run.start(settings.x0, undefined, false);
      if (fault) throw new InputError("x0", fault);
      const { outerIterations, innerIterations, dualBound } = yield* makePlan(run, theory);
      return { outerIterations, innerIterations, dualBound };
    }),
  );
}
