// A result as JSON, and back again as a warm start.
import type { Options, Problem, Result } from "../index.js";
import { fail, inFile, show } from "../io/errors.js";
import { isObject } from "../io/fields.js";
import { readSaved, serializeResult } from "../io/predict/saved.js";
import { readFile } from "./files.js";
import type { Loaded } from "./load.js";

export function formatResult(result: Result, model: Loaded): string {
  return serializeResult(result, model);
}

/** Variables and constraints are matched by name where they have names, so the model may have changed since. */
export function readWarmStart(path: string, problem: Problem): Options["warmStart"] {
  const source = readFile(path);
  return inFile(path, () => {
    const { x, variables, multipliers, constraintNames } = readSaved(source);
    const names = (problem.constraints ?? []).map(
      (given, k) => (isObject(given) && given.name) || `constraints[${k}]`,
    );
    const savedNames: unknown[] = Array.isArray(constraintNames) ? constraintNames : [];
    const places = new Map(savedNames.map((name, k) => [name, k]));
    const placeOf = (name: unknown, k: number): number =>
      savedNames[k] === name ? k : (places.get(name) ?? -1);
    return {
      x: matchVariables(problem.x0, x, variables),
      multipliers: Array.isArray(multipliers)
        ? names.map((name, k) => multipliers[placeOf(name, k)] ?? 0)
        : undefined,
    };
  });
}

function matchVariables(x0: Problem["x0"], x: number[], variables: unknown): Problem["x0"] {
  const names = Object.keys(x0 ?? {});
  if (isObject(variables) && isObject(x0) && !ArrayBuffer.isView(x0)) {
    const shared = names.filter((name) => Object.hasOwn(variables, name));
    if (shared.length === 0) fail("variables", `it has none of the model's, such as ${show(names[0])}.`);
    return Object.fromEntries(shared.map((name) => [name, variables[name] as number]));
  }
  return x.length === names.length
    ? x
    : fail("x", `it has ${x.length} variables, and the model has ${names.length}.`);
}
