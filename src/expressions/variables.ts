// The starts and bounds of a model's variables.
import { checkNumber, checkRecord, FINITE, isList, LOWER, type Range, UPPER, whole } from "../model/check.js";
import { checked } from "../satellite/checked.js";
import { fail, refuse } from "./errors.js";
import { Symbolic, Variable, type Owner } from "./formula.js";

export interface VariableOptions<Value = number> {
  /** Default: the nearest point to 0 within the bounds. */
  start?: Value;
  lower?: Value;
  upper?: Value;
}

/** Far beyond what fits in memory, so that a slip is refused and not tried. */
const MAX_VARIABLES = 20_000_000;

type Field = keyof VariableOptions;
/** A number stands for all the entries. */
type Entries = number | Float64Array;
type Declaration = { shape: number[]; count: number } & Record<Field, Entries>;

export class Variables {
  count = 0;
  private readonly declarations: Declaration[] = [];

  constructor(private readonly model: Owner) {}

  /** `given` is up to two sizes, and then the options. A matrix's variables go row by row. */
  declare(given: unknown[]): Variable | Variable[] | Variable[][] {
    const last = given.at(-1);
    const hasOptions = typeof last === "object" || last === undefined;
    const declaration = checked(() => (hasOptions ? read(given.slice(0, -1), last) : read(given)));
    this.declarations.push(declaration);
    const { shape } = declaration;
    const scalar = (): Variable => new Variable(this.model, this.count++);
    if (shape.length === 0) return scalar();
    return shape.length === 1 ? listOf(shape[0], scalar) : listOf(shape[0], () => listOf(shape[1], scalar));
  }

  /** A number for each variable. */
  gather(field: Field): Float64Array {
    const all = new Float64Array(this.count);
    let at = 0;
    for (const { [field]: values, count } of this.declarations) {
      if (typeof values === "number") all.fill(values, at, at + count);
      else all.set(values, at);
      at += count;
    }
    return all;
  }
}

function listOf<T>(length: number, make: () => T): T[] {
  const list = new Array<T>(length);
  for (let k = 0; k < length; k++) list[k] = make();
  return list;
}

function read(sizes: unknown[], given?: unknown): Declaration {
  if (sizes.length > 2) refuse("variable", sizes.length, "at most 2 sizes");
  const shape = sizes.map((size) => checkNumber("variable", size, whole(0, MAX_VARIABLES)));
  const count = shape.reduce((product, size) => product * size, 1);
  if (count > MAX_VARIABLES) refuse("variable", count, `at most ${MAX_VARIABLES} entries`);
  const options = checkRecord("variable", given ?? {}, ["start", "lower", "upper"]);
  const entries = (name: Field, range: Range, fallback: number): Entries => {
    const value = options[name] ?? fallback;
    if (typeof value === "number") return checkNumber(`variable.${name}`, value, range);
    return spread(`variable.${name}`, value, shape, range, new Float64Array(count));
  };
  const lower = entries("lower", LOWER, -Infinity);
  const upper = entries("upper", UPPER, Infinity);
  const nearestToZero = (k: number): number => {
    const least = typeof lower === "number" ? lower : lower[k];
    const most = typeof upper === "number" ? upper : upper[k];
    if (least > most) refuse("variable.lower", least, `at most the upper bound, ${most}`);
    return Math.min(Math.max(0, least), most);
  };
  const isUniform = typeof lower === "number" && typeof upper === "number";
  const nearest = isUniform ? nearestToZero(0) : new Float64Array(count).map((_, k) => nearestToZero(k));
  const start = options.start === undefined ? nearest : entries("start", FINITE, 0);
  return { shape, count, start, lower, upper };
}

/** Fills `out`. One number serves all entries, and one row serves all rows. */
function spread(
  field: string,
  value: unknown,
  shape: number[],
  range: Range,
  out: Float64Array,
): Float64Array {
  if (value instanceof Symbolic) fail(field, "expected numbers, but got an expression. Use subjectTo.");
  if (!isList(value) || shape.length === 0) return out.fill(checkNumber(field, value, range));
  const [length, ...inner] = shape;
  const width = inner[0] ?? 1;
  const isOneRow = inner.length > 0 && !isList(value[0]);
  if (!isOneRow && value.length !== length) refuse(field, value, `an array of length ${length}`);
  for (let i = 0; i < length; i++) {
    const part = out.subarray(i * width, (i + 1) * width);
    if (isOneRow) spread(field, value, inner, range, part);
    else spread(`${field}[${i}]`, value[i], inner, range, part);
  }
  return out;
}
