import { PREBUILT } from "./formula/expression.js";
import { type Model, modelOf } from "./model.js";
import type { Problem } from "./types.js";

/** A problem that has been checked and compiled once, for many solves. */
export interface CompiledProblem {
  readonly variableCount: number;
  readonly constraintCount: number;
}

const models = new WeakMap<object, Model>();

/** Does the checking and parsing now. Data matrices are not copied, so leave them as they are while it is in use. */
export function compile(problem: Problem): CompiledProblem {
  const model = compiledModel(problem);
  const compiled = Object.freeze({ variableCount: model.layout.n, constraintCount: model.layout.m });
  models.set(compiled, model);
  return compiled;
}

export function compiledModel(problem: Problem | CompiledProblem): Model {
  return (
    models.get(problem) ??
    modelOf((problem as { [PREBUILT]?(): unknown } | undefined)?.[PREBUILT]?.() ?? problem)
  );
}
