// Checks an object, of options or from a JSON file, against a table of rules.
import { fail, showAll, unexpected } from "./errors.js";

export type Rule = [expected: string, holds: (value: unknown) => boolean];

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const ANY: Rule = ["anything", () => true];
export const TEXT: Rule = ["a string", (value) => typeof value === "string"];
export const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
export const OBJECT: Rule = ["an object", isObject];
export const COUNT: Rule = ["a whole number of at least 0", (v) => Number.isInteger(v) && (v as number) >= 0];

export function oneOf(...choices: unknown[]): Rule {
  return [`one of ${showAll(choices)}`, (value) => choices.includes(value)];
}

export function listOf([expected, holds]: Rule): Rule {
  return [`an array, each entry ${expected}`, (value) => Array.isArray(value) && value.every(holds)];
}

/** Every field is optional, and none but those of `rules` is allowed. An empty `path` is a file's top level. */
export function checkFields(path: string, object: unknown, rules: Record<string, Rule>): void {
  if (!isObject(object)) unexpected(path, "an object", object);
  for (const [key, value] of Object.entries(object)) {
    const field = path ? `${path}.${key}` : key;
    if (!Object.hasOwn(rules, key))
      fail(field, `unknown field. Expected one of ${showAll(Object.keys(rules))}.`);
    const [expected, holds] = rules[key];
    if (value !== undefined && !holds(value)) unexpected(field, expected, value);
  }
}
