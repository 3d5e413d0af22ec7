import type { Core } from "../../bindings/core.js";
import { compile } from "../index.js";
import {
  checkBroadcast,
  checkChoice,
  checkNumber,
  checkRecord,
  InputError,
  isRecord,
  POSITIVE,
  printable,
  refuse,
} from "../model/check.js";
import { checked } from "../satellite/checked.js";
import type { Options } from "../solve/types.js";
import { activeNormals } from "./active.js";
import { CallbackModel } from "./callback-model.js";
import type { CurveModel } from "./curve.js";
import { DampedSystem } from "./damped-system.js";
import { FormulaModel } from "./formula-model.js";
import { acquireCore, compiledModel } from "./inner.js";
import { LOSSES } from "./losses.js";
import { Misfit, type Observations } from "./misfit.js";
import { solve } from "./solve.js";
import { Table } from "./table.js";
import type { Columns, FitProblem, FitResult } from "./types.js";
import { uncertaintyOf } from "./uncertainty.js";

const FIELDS = ["model", "data", "y", "x0", "yErrors", "loss", "width", "bounds", "constraints"];

/** Finds the parameters with which `model` comes nearest to y, and their standard errors. */
export function fit<Name extends string, Data extends Columns>(
  problem: FitProblem<Name, Data>,
  options?: Options,
): FitResult<Name> {
  return withCore((core) => {
    checkRecord("problem", problem, FIELDS);
    const { model, data, y, x0, bounds, constraints } = problem;
    if (!isRecord(x0)) refuse("x0", x0, "the parameters' starts by name, such as { a: 1, b: 0.5 }");
    const names = Object.keys(x0) as Name[];
    const table = new Table(data, y);
    const observations = readObservations(problem as FitProblem, table);
    const objective = {
      value: (x: Float64Array) => misfit.value(x),
      gradient: (x: Float64Array, out: Float64Array) => misfit.gradient(x, out),
      hessian: (x: Float64Array, out: Float64Array) => misfit.hessian(x, out),
    };
    const compiled = compile({ x0, bounds, constraints, objective });
    const { layout, callbacks } = compiledModel(compiled);
    const curveModel: CurveModel =
      typeof model === "string"
        ? new FormulaModel(model, names, table)
        : typeof model === "function"
          ? new CallbackModel(model as never, names, layout)
          : refuse("model", model, "a formula, or a function (parameters, row) => number");
    const system = new DampedSystem(core, names.length);
    const misfit: Misfit = new Misfit(core, curveModel.on(table, core), observations, names.length);

    callbacks.functions[0].conditioning = () => misfit.conditioning();

    const result = solve(compiled, misfit, system, options);

    const hasErrors = problem.yErrors !== undefined;
    const x = result.x.slice();
    const values = misfit.valuesAt(x);
    const residuals = observations.y.map((value, i) => value - values[i]);
    const { covariance, isUndetermined, degreesOfFreedom } = uncertaintyOf({
      ...observations,
      x,
      residuals,
      slopes: misfit.slopesAt(x),
      accuracy: curveModel.accuracy,
      hasErrors,
      normals: activeNormals({ x0, bounds, constraints }, layout, result),
    });
    const undetermined = names.filter((_, j) => isUndetermined[j]);
    const standardErrors = Object.fromEntries(names.map((name, j) => [name, Math.sqrt(covariance[j][j])]));
    result.message = messageOf(result.message, values, undetermined, degreesOfFreedom > 0 || hasErrors);
    Object.assign(result, { standardErrors, covariance, undetermined, residuals, degreesOfFreedom });
    // Not enumerable, so that the result can still be cloned.
    return Object.defineProperty(result, "predict", { value: predictor(curveModel, x) }) as FitResult<Name>;
  });
}

function readObservations({ y, yErrors, loss, width }: FitProblem, table: Table): Observations {
  const name = checkChoice("loss", loss, ["squared", "huber", "cauchy"], "squared");
  if (name === "squared" && width !== undefined)
    throw new InputError("width", 'it needs the loss "huber" or "cauchy".');
  const targets = table.numbers("y", y);
  if (table.rows === 0) refuse("y", targets, "at least one row");
  return {
    y: targets,
    errors:
      typeof yErrors === "string"
        ? table.numbers("yErrors", yErrors, POSITIVE)
        : checkBroadcast("yErrors", yErrors, POSITIVE, table.rows, 1),
    loss: LOSSES[name](checkNumber("width", width, POSITIVE, 1)),
  };
}

function messageOf(
  verdict: string,
  values: Float64Array,
  undetermined: string[],
  knowsErrors: boolean,
): string {
  const row = values.findIndex((value) => !Number.isFinite(value));
  if (row >= 0)
    return `The model is ${values[row]} for row ${row} at the start. Choose an x0 where it is defined, or add bounds that keep the parameters there.`;
  if (undetermined.length > 0) verdict += ` The data cannot determine ${printable(undetermined.join(", "))}.`;
  return knowsErrors ? verdict : `${verdict} No rows are left over to show the errors, so give yErrors.`;
}

function predictor(model: CurveModel, x: Float64Array): FitResult["predict"] {
  return (data) =>
    withCore((core) => {
      const table = new Table(data);
      const out = new Float64Array(table.rows);
      model.on(table, core).values(x, out);
      return out;
    });
}

function withCore<T>(use: (core: Core) => T): T {
  const core = acquireCore();
  try {
    return checked(() => use(core));
  } catch (error) {
    throw core.explain(error);
  } finally {
    core.release();
  }
}
