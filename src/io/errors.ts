// Refusals. Each names the place in the file, or the option, and what was expected there.
import { InputError } from "./core.js";

export function fail(place: string, reason: string): never {
  throw new InputError(place, reason);
}

/** A value as JSON spells it, cut short, and with nothing that a terminal would act on. */
export function show(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  if (typeof value !== "string") return typeof value === "function" ? "a function" : String(value);
  return escapeControls(JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value));
}

/** Spells out the control characters that JSON.stringify leaves in. */
export function escapeControls(json: string): string {
  return json.replace(
    /[\x7f-\x9f\p{Bidi_Control}]/gu,
    (c) => `\\u${(0x10000 + c.charCodeAt(0)).toString(16).slice(1)}`,
  );
}

export function showAll(values: readonly unknown[]): string {
  return (
    values.slice(0, 20).map(show).join(", ") + (values.length > 20 ? ` and ${values.length - 20} more` : "")
  );
}

export function unexpected(place: string, expected: string, value: unknown): never {
  fail(place, `expected ${expected}, but got ${show(value)}.`);
}

/** Puts a file's name in front of any refusal. */
export function inFile<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(name, error.message) : error;
  }
}
