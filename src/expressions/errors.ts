// Refusals, as the core's InputError. This bundle's copy of the model's checks has a class of its own.
import { InputError } from "../index.js";
import { describe, InputError as CopiedError } from "../model/check.js";
import { isExpression } from "../model/formula/expression.js";

export function fail(field: string, reason: string): never {
  throw new InputError(field, reason);
}

export function refuse(field: string, value: unknown, expected: string): never {
  fail(field, `expected ${expected}, but got ${isExpression(value) ? "an expression" : describe(value)}.`);
}

export function refuseMixing(field: string): never {
  fail(field, "it mixes the variables, parameters or constraints of two models.");
}

/** Runs code of the model's, so that what it refuses is the core's InputError. */
export function checked<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CopiedError)) throw error;
    const { field, message } = error;
    fail(field, message.slice(new CopiedError(field, "").message.length));
  }
}
