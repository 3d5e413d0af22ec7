// A result, read in the shapes that the model declared.
import type { Result } from "../index.js";
import type { Expression } from "../model/formula/expression.js";
import { fail, refuse, refuseMixing } from "./errors.js";
import { ARITHMETIC, Symbolic, Variable, Walk, type Owner } from "./formula.js";
import { type Like, mapEntries, type Scalar, type UpToMatrix } from "./shapes.js";

/** A constraint of a model, by which to read its multiplier. */
export class ConstraintRef {
  constructor(
    readonly model: Owner,
    /** Its place in a result's `multipliers`, `constraintValues` and `violated`. */
    readonly index: number,
  ) {}
}

export interface Solution extends Result {
  /** The values of variables, parameters or any expressions, in the shape given. */
  value<S extends UpToMatrix<Scalar>>(of: S): Like<S, number>;
  /**
   * The multipliers of constraints, or of variables' bounds, in the shape given. Each is the rate at which the
   * objective improves as the limit rises, so it is positive at an upper limit and negative at a lower one.
   */
  multiplier<S extends UpToMatrix<ConstraintRef | Expression>>(of: S): Like<S, number>;
}

/** What a model was when it was solved. */
export interface Snapshot {
  model: Owner;
  parameters: readonly number[];
  isMaximizing: boolean;
}

/** The solver minimises the negative of what is to be maximised. */
export function negated<T extends { objective: number }>(entry: T): T {
  return { ...entry, objective: 0 - entry.objective };
}

/** Makes the result itself a solution. Its methods are not enumerable, so it can still be cloned. */
export function toSolution(result: Result, { model, parameters, isMaximizing }: Snapshot): Solution {
  if (isMaximizing) {
    result.objective = 0 - result.objective;
    result.history = result.history.map(negated);
  }
  const entryOf = (field: string, values: ArrayLike<number>, index: number): number =>
    values[index] ?? fail(field, "it was added to the model after this solve.");

  function value(of: unknown): unknown {
    const walk = new Walk(ARITHMETIC, {
      variable: (index) => entryOf("value", result.x, index),
      parameter: (index) => entryOf("value", parameters, index),
    });
    return mapEntries(of, (entry) => {
      if (typeof entry === "number") return entry;
      if (!(entry instanceof Symbolic)) refuse("value", entry, "numbers or expressions");
      return entry.model === model ? walk.visit(entry) : refuseMixing("value");
    });
  }

  function multiplier(of: unknown): unknown {
    return mapEntries(of, (entry) => {
      if (!(entry instanceof ConstraintRef || entry instanceof Variable))
        refuse("multiplier", entry, "variables, or what subjectTo returned");
      if (entry.model !== model) refuseMixing("multiplier");
      const all = entry instanceof Variable ? result.boundMultipliers : result.multipliers;
      return entryOf("multiplier", all, entry.index);
    });
  }

  return Object.defineProperties(result, { value: { value }, multiplier: { value: multiplier } }) as Solution;
}
