// Refusals, as the core's InputError.
import { InputError } from "../index.js";
import { describe } from "../model/check.js";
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
