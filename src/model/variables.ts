// The start, the bounds and the sets.
import { Coupling } from "../../bindings/codes.js";
import type { BlockLayout } from "../../bindings/layout.js";
import {
  checkBroadcast,
  checkChoice,
  checkList,
  checkNumber,
  checkNumbers,
  checkRecord,
  FINITE,
  InputError,
  isList,
  isRecord,
  LOWER,
  POSITIVE,
  type Range,
  refuse,
  suggest,
  UPPER,
  whole,
} from "./check.js";

export interface Variables {
  n: number;
  /** Each name's index. Empty unless x0 is an object. */
  names: Map<string, number>;
  x0: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  sets: BlockLayout[];
}

/** Without bounds or sets as yet. */
export function readStart(problem: Record<string, unknown>): Pick<Variables, "n" | "names" | "x0"> {
  const names = new Map<string, number>();
  if (isRecord(problem.x0)) Object.keys(problem.x0).forEach((name, j) => names.set(name, j));
  const n = isList(problem.x0) ? problem.x0.length : names.size;
  if (n === 0)
    refuse("x0", problem.x0, "an array of numbers, or an object of numbers by name, with at least one");
  return { n, names, x0: readByVariable("x0", problem.x0, FINITE, names, new Float64Array(n)) };
}

/** `takeFormulas` gives a side's bounds with numbers in place of formulas. */
export function readVariables(
  problem: Record<string, unknown>,
  { n, names, x0 }: ReturnType<typeof readStart>,
  takeFormulas: (field: string, given: unknown, side: "lower" | "upper") => unknown,
): Variables {
  if (isList(problem.bounds))
    refuse(
      "bounds",
      problem.bounds,
      "{ lower: [0, -Infinity], upper: [1, 5] } in place of pairs such as [[0, 1], [null, 5]]",
    );
  const bounds = checkRecord("bounds", problem.bounds ?? {}, ["lower", "upper"]);
  const read = (side: "lower" | "upper", range: Range, none: number): Float64Array => {
    const field = `bounds.${side}`;
    const given = takeFormulas(field, bounds[side], side);
    return isRecord(given)
      ? readByVariable(field, given, range, names, new Float64Array(n).fill(none))
      : isList(given)
        ? readNumbers(field, given, range, n)
        : checkBroadcast(field, given, range, n, none);
  };
  const lower = read("lower", LOWER, -Infinity);
  const upper = read("upper", UPPER, Infinity);
  for (let j = 0; j < n; j++) {
    if (lower[j] <= upper[j]) continue;
    const key = names.size > 0 ? `.${[...names.keys()][j]}` : `[${j}]`;
    refuse(`bounds.lower${key}`, lower[j], `at most the upper bound, ${upper[j]}`);
  }
  const variables: Variables = { n, names, x0, lower, upper, sets: [] };
  if (problem.sets !== undefined) readSets(problem.sets, variables);
  return variables;
}

/** A range here takes every finite number, so a typed array need only be searched for the others, which is quicker. */
export function readNumbers(field: string, value: unknown, range: Range, length: number): Float64Array {
  const isValid =
    value instanceof Float64Array &&
    value.length === length &&
    [NaN, Infinity, -Infinity].every((special) => range.holds(special) || !value.includes(special));
  return isValid ? new Float64Array(value) : checkNumbers(field, value, range, length);
}

/** An array, or an object by name whose missing entries are taken from `base`. */
export function readByVariable(
  field: string,
  value: unknown,
  range: Range,
  names: Map<string, number>,
  base: Float64Array,
): Float64Array {
  if (!isRecord(value)) return readNumbers(field, value, range, base.length);
  const out = base.slice();
  for (const [name, entry] of Object.entries(value)) {
    out[indexOfName(`${field}.${name}`, name, names)] = checkNumber(`${field}.${name}`, entry, range);
  }
  return out;
}

export function indexOfName(field: string, name: string, names: Map<string, number>): number {
  const j = names.get(name);
  if (j === undefined)
    throw new InputError(field, `x0 has no variable of this name.${suggest(name, names.keys())}`);
  return j;
}

/** The first variable of a term that covers `length` of them. */
export function readOffset(field: string, offset: unknown, length: number, n: number): number {
  const start = checkNumber(`${field}.offset`, offset, whole(0, n - 1), 0);
  if (start + length > n) {
    throw new InputError(field, `it covers ${length} variables from offset ${start}, but x0 has only ${n}.`);
  }
  return start;
}

export function readSlice(
  field: string,
  slice: Record<string, unknown>,
  n: number,
  usualLength?: number,
): { start: number; length: number } {
  const rest = n - readOffset(field, slice.offset, 1, n);
  const length = checkNumber(`${field}.length`, slice.length, whole(1, n), usualLength ?? rest);
  return { start: readOffset(field, slice.offset, length, n), length };
}

const COUPLINGS = { simplex: Coupling.Simplex, l1Ball: Coupling.L1Ball, l2Ball: Coupling.L2Ball };

function readSets(sets: unknown, variables: Variables): void {
  const { n, lower, upper } = variables;
  const owner = new Int32Array(n).fill(-1);
  checkList("sets", sets, "an array of sets").forEach((given, k) => {
    const field = `sets[${k}]`;
    const kind = checkChoice(`${field}.kind`, checkRecord(field, given).kind, [
      "simplex",
      "l1Ball",
      "l2Ball",
    ]);
    const sizeField = kind === "simplex" ? "total" : "radius";
    const set = checkRecord(field, given, ["kind", "offset", "length", sizeField]);
    const size = checkNumber(
      `${field}.${sizeField}`,
      set[sizeField],
      POSITIVE,
      kind === "simplex" ? 1 : undefined,
    );
    const { start, length } = readSlice(field, set, n);

    for (let j = start; j < start + length; j++) {
      if (owner[j] >= 0)
        throw new InputError(
          field,
          `it overlaps sets[${owner[j]}] at variable ${j}, and an intersection has no exact prox. Write one as a constraint.`,
        );
      owner[j] = k;
      if (kind === "simplex") [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], size)];
    }
    const members = Int32Array.from({ length }, (_, p) => start + p);
    variables.sets.push({ coupling: COUPLINGS[kind], members, size, uses: [] });
  });
  checkSetsMeetBounds(variables);
}

export function checkSetsMeetBounds({ sets, lower, upper }: Variables): void {
  sets.forEach(({ coupling, members, size }, k) => {
    const isSimplex = coupling === Coupling.Simplex;
    const power = coupling === Coupling.L2Ball ? 2 : 1;
    // The least and the most that the set's measure can be within the bounds.
    let least = 0;
    let most = 0;
    for (const j of members) {
      least += lower[j] > upper[j] ? Infinity : Math.max(lower[j], -upper[j], 0) ** power;
      most += isSimplex ? upper[j] : Infinity;
    }
    if (least ** (1 / power) > size * (1 + 1e-12) || most < size * (1 - 1e-12)) {
      throw new InputError(
        `sets[${k}]`,
        `no point of this ${isSimplex ? "simplex with total" : `l${power}Ball with radius`} ${size} lies within the bounds.`,
      );
    }
  });
}
