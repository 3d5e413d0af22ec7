// The starts and bounds of a model's variables.
import { checkNumber, checkRecord, FINITE, isList, LOWER, type Range, UPPER, whole } from "../model/check.js";
import { checked, fail, refuse } from "./errors.js";
import { Formula, VARIABLE } from "./formula.js";

export interface VariableOptions<Value = number> {
  /** Default: the nearest point to 0 within the bounds. */
  start?: Value;
  lower?: Value;
  upper?: Value;
}

/** Far beyond what fits in memory, so that a slip is refused and not tried. */
const MAX_VARIABLES = 20_000_000;

export class Variables {
  readonly start: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];

  constructor(private readonly model: object) {}

  /** `given` is up to two sizes, and then the options. A matrix's variables go row by row. */
  declare(given: unknown[]): Formula | Formula[] | Formula[][] {
    const hasOptions = given.length > 0 && (given.at(-1) === undefined || typeof given.at(-1) === "object");
    const sizes = hasOptions ? given.slice(0, -1) : given;
    const { shape, start, lower, upper } = checked(() => read(sizes, hasOptions ? given.at(-1) : undefined));
    const entries = lower.map((least, k) => {
      this.lower.push(least);
      this.upper.push(upper[k]);
      const index = this.start.push(start?.[k] ?? Math.min(Math.max(0, least), upper[k])) - 1;
      return new Formula(this.model, VARIABLE, [index]);
    });
    if (shape.length < 2) return shape.length === 0 ? entries[0] : entries;
    const [rows, columns] = shape;
    return Array.from({ length: rows }, (_, i) => entries.slice(i * columns, (i + 1) * columns));
  }
}

function read(sizes: unknown[], given: unknown): Record<"shape" | "lower" | "upper", number[]> & { start?: number[] } {
  if (sizes.length > 2) refuse("variable", sizes.length, "at most 2 sizes");
  const shape = sizes.map((size) => checkNumber("variable", size, whole(0, MAX_VARIABLES)));
  const count = shape.reduce((product, size) => product * size, 1);
  if (count > MAX_VARIABLES) refuse("variable", count, `at most ${MAX_VARIABLES} entries`);
  const options = checkRecord("variable", given ?? {}, ["start", "lower", "upper"]);
  const entries = (name: string, range: Range, fallback?: number): number[] =>
    spread(`variable.${name}`, options[name] ?? fallback, shape, range);
  const lower = entries("lower", LOWER, -Infinity);
  const upper = entries("upper", UPPER, Infinity);
  const crossed = lower.findIndex((least, k) => least > upper[k]);
  if (crossed >= 0) refuse("variable.lower", lower[crossed], `at most the upper bound, ${upper[crossed]}`);
  return { shape, lower, upper, start: options.start === undefined ? undefined : entries("start", FINITE) };
}

/** A number for each entry. One number serves all entries, and one row serves all rows. */
function spread(field: string, value: unknown, shape: number[], range: Range): number[] {
  if (value instanceof Formula) fail(field, "expected numbers, but got an expression. Use subjectTo.");
  const [length, ...inner] = shape;
  if (!isList(value) || shape.length === 0)
    return new Array<number>(shape.reduce((a, b) => a * b, 1)).fill(checkNumber(field, value, range));
  if (inner.length > 0 && !isList(value[0])) {
    const row = spread(field, value, inner, range);
    return Array.from({ length }, () => row).flat();
  }
  if (value.length !== length) refuse(field, value, `an array of length ${length}`);
  return Array.from(value).flatMap((entry, i) => spread(`${field}[${i}]`, entry, inner, range));
}
