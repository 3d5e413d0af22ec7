// Checks of users' input. Every refusal names the field, the value and what was expected.

/** Thrown for misuse. An outcome of a solve is never thrown. */
export class InputError extends Error {
  override name = "InputError";

  constructor(
    /** The path to the input at fault, such as `constraints[2].fn`. */
    readonly field: string,
    reason: string,
    /** For an error in a formula, the index of the character. */
    readonly position?: number,
  ) {
    super(`${printable(field)}: ${reason}`);
  }
}

/** Users' text with control characters, which a terminal would act on, spelt out. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function describe(value: unknown): string {
  if (typeof value === "string")
    return `"${printable(value.length > 60 ? `${value.slice(0, 57)}...` : value)}"`;
  if (isList(value)) return `an array of length ${value.length}`;
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function refuse(field: string, value: unknown, expected: string): never {
  throw new InputError(field, `expected ${expected}, but got ${describe(value)}.`);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** A kind of number, and its name in a refusal. */
export interface Range {
  expected: string;
  holds(value: number): boolean;
}

export const FINITE: Range = { expected: "a finite number", holds: Number.isFinite };
export const POSITIVE: Range = { expected: "a finite number above 0", holds: (v) => v > 0 && v < Infinity };
export const NONNEGATIVE: Range = {
  expected: "a finite number of at least 0",
  holds: (v) => v >= 0 && v < Infinity,
};
export const FRACTION: Range = { expected: "a number above 0 and below 1", holds: (v) => v > 0 && v < 1 };
export const LOWER: Range = { expected: "a number or -Infinity", holds: (v) => v < Infinity };
export const UPPER: Range = { expected: "a number or Infinity", holds: (v) => v > -Infinity };

export function whole(least: number, most: number = Infinity): Range {
  return {
    expected:
      most < Infinity ? `a whole number from ${least} to ${most}` : `a whole number of at least ${least}`,
    holds: (v) => Number.isInteger(v) && v >= least && v <= most,
  };
}

export function checkNumber(field: string, value: unknown, range: Range, fallback?: number): number {
  if (value === undefined && fallback !== undefined) return fallback;
  return typeof value === "number" && range.holds(value) ? value : refuse(field, value, range.expected);
}

/** A checked copy of an array. */
export function checkNumbers(field: string, value: unknown, range: Range, length?: number): Float64Array {
  if (!isList(value) || (length !== undefined && value.length !== length)) {
    refuse(field, value, length === undefined ? "an array of numbers" : `an array of length ${length}`);
  }
  const out = new Float64Array(value.length);
  for (let i = 0; i < out.length; i++) {
    const entry = value[i];
    out[i] =
      typeof entry === "number" && range.holds(entry)
        ? entry
        : refuse(`${field}[${i}]`, entry, range.expected);
  }
  return out;
}

/** An array of `length` numbers, or one number for them all. */
export function checkBroadcast(
  field: string,
  value: unknown,
  range: Range,
  length: number,
  fallback?: number,
): Float64Array {
  if (isList(value)) return checkNumbers(field, value, range, length);
  return new Float64Array(length).fill(checkNumber(field, value, range, fallback));
}

export function checkList(field: string, value: unknown, expected: string): readonly unknown[] {
  return Array.isArray(value) ? value : refuse(field, value, expected);
}

/** An object with no fields but `known`, if that is given. */
export function checkRecord(
  field: string,
  value: unknown,
  known?: readonly string[],
): Record<string, unknown> {
  if (!isRecord(value)) refuse(field, value, "an object");
  if (!known) return value;
  for (const key of Object.keys(value)) {
    if (known.includes(key)) continue;
    throw new InputError(
      `${field}.${key}`,
      `unknown field.${suggest(key, known)} Expected one of: ${known.join(", ")}.`,
    );
  }
  return value;
}

export function checkChoice<T extends string>(
  field: string,
  value: unknown,
  choices: readonly T[],
  fallback?: T,
): T {
  if (value === undefined && fallback !== undefined) return fallback;
  return choices.includes(value as T)
    ? (value as T)
    : refuse(field, value, `one of ${choices.map(describe).join(", ")}`);
}

export function checkFunction(field: string, value: unknown, isOptional: boolean): void {
  if (typeof value !== "function" && !(isOptional && value === undefined)) refuse(field, value, "a function");
}

/** ` Did you mean "…"?` for the nearest candidate, or nothing if none is near. */
export function suggest(name: string, candidates: Iterable<string>): string {
  let nearest: string | undefined;
  let least = name.length > 64 ? 0 : Math.max(2, name.length / 2 + 0.5);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? "" : ` Did you mean ${describe(nearest)}?`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}
