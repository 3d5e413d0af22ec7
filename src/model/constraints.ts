import type { Builder } from "./builder.js";
import {
  checkBroadcast,
  checkList,
  checkNumber,
  checkRecord,
  InputError,
  isRecord,
  LOWER,
  refuse,
  UPPER,
  whole,
} from "./check.js";
import { APPEND_ROWS, type ExpressionRows, type Rows } from "./formula/expression.js";
import { parseRelation } from "./formula/parse.js";
import { addCombined, COMBINED } from "./host/combined.js";
import { HESSIAN_FIELDS } from "./host/hessians.js";
import type { Limits } from "./limits.js";

const MAX_COUNT = 10_000_000;
const BLOCK_FIELDS = ["count", "values", "jacobian", "sparsity", "lower", "upper", "name", ...HESSIAN_FIELDS];
const COMBINED_FIELDS = [
  "count",
  "evaluate",
  "sample",
  "derivatives",
  "sparsity",
  "lower",
  "upper",
  "name",
  ...HESSIAN_FIELDS,
];
const FIELDS = ["fn", "lower", "upper", "name"];

type Given = Record<string, unknown>;

export function readConstraints({ constraints, combined }: Given, builder: Builder, formulas: Limits): Rows {
  const rows: Rows = { lower: [-Infinity], upper: [Infinity], labels: ["objective"] };
  const push = (field: string, label: string, lower: number, upper: number, index: string = ""): void => {
    if (!(lower <= upper)) refuse(`${field}.lower${index}`, lower, `at most the upper limit, ${upper}`);
    rows.lower.push(lower);
    rows.upper.push(upper);
    rows.labels.push(label);
  };

  /** Of the next `count` rows. */
  const limit = (field: string, given: Given, side: "lower" | "upper", count: number = 1): unknown =>
    formulas.take(`${field}.${side}`, given[side], `${side}Limits`, rows.lower.length, count);

  /** Returns how many rows it has. */
  const pushBlock = (field: string, given: Given, least: number): number => {
    const count = checkNumber(`${field}.count`, given.count, whole(least, MAX_COUNT));
    if (count > 0) checkHasLimits(field, given);
    const name = nameOf(field, given);
    const lower = checkBroadcast(
      `${field}.lower`,
      limit(field, given, "lower", count),
      LOWER,
      count,
      -Infinity,
    );
    const upper = checkBroadcast(
      `${field}.upper`,
      limit(field, given, "upper", count),
      UPPER,
      count,
      Infinity,
    );
    for (let i = 0; i < count; i++) push(field, `${name}[${i}]`, lower[i], upper[i], `[${i}]`);
    return count;
  };

  if (isRecord(constraints)) checkNotSciPy("constraints", constraints);
  const list = checkList("constraints", constraints ?? [], "an array");
  let index = 0;
  for (const entry of list) {
    if ((entry as Partial<ExpressionRows> | undefined)?.[APPEND_ROWS]) {
      index += (entry as ExpressionRows)[APPEND_ROWS](
        builder.scope.graph,
        builder.scope,
        rows,
        builder.roots,
      );
      continue;
    }
    const field = `constraints[${index++}]`;
    if (typeof entry !== "string" && !isRecord(entry))
      refuse(field, entry, 'a formula such as "x[0] <= 1", or { fn, lower, upper }');
    if (typeof entry !== "string") checkNotSciPy(field, entry);
    const isBlock = isRecord(entry) && "values" in entry;
    const given =
      typeof entry === "string" ? { fn: entry } : checkRecord(field, entry, isBlock ? BLOCK_FIELDS : FIELDS);
    const name = nameOf(field, given);
    const row = rows.lower.length;
    if (isBlock) {
      builder.callbacks.addBlock(field, given, row, pushBlock(field, given, 1));
      continue;
    }

    if (typeof given.fn === "string") {
      const { node, limits } = parseRelation(
        typeof entry === "string" ? field : `${field}.fn`,
        given.fn,
        builder.scope,
      );
      builder.addNode(row, 1, node);
      if (limits && hasLimits(given))
        throw new InputError(field, "it has limits both in its formula and as lower or upper. Keep one.");
      if (limits) {
        push(field, name, limits.lower, limits.upper);
        continue;
      }
    } else builder.add(`${field}.fn`, given.fn, row);
    checkHasLimits(field, given);
    push(
      field,
      name,
      checkNumber(`${field}.lower`, limit(field, given, "lower"), LOWER, -Infinity),
      checkNumber(`${field}.upper`, limit(field, given, "upper"), UPPER, Infinity),
    );
  }
  if (combined !== undefined) {
    const given = checkRecord(COMBINED, combined, COMBINED_FIELDS);
    addCombined(builder.callbacks, given, rows.lower.length, pushBlock(COMBINED, given, 0));
  }
  return rows;
}

function nameOf(field: string, given: Given): string {
  const name = given.name ?? field;
  return typeof name === "string" ? name : refuse(`${field}.name`, name, "a string");
}

function hasLimits({ lower, upper }: Given): boolean {
  return lower !== undefined || upper !== undefined;
}

function checkHasLimits(field: string, given: Given): void {
  if (!hasLimits(given))
    throw new InputError(
      field,
      'expected a lower limit, an upper limit or a formula such as "x[0] <= 1", but got no limit.',
    );
}

function checkNotSciPy(field: string, { type }: Given): void {
  if (type === "eq" || type === "ineq")
    throw new InputError(
      field,
      `in place of { type: "${type}", fun }, write constraints: [{ fn, lower: 0${type === "eq" ? ", upper: 0" : ""} }].`,
    );
}
