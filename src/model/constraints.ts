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
import { type ExpressionRows, ROW_AT, TO_NODE } from "./formula/expression.js";
import { parseRelation } from "./formula/parse.js";

const MAX_COUNT = 10_000_000;
const BLOCK_FIELDS = ["count", "values", "jacobian", "sparsity", "lower", "upper", "name"];
const FIELDS = ["fn", "lower", "upper", "name"];

/** By function; entry 0 is the objective's. */
export interface Rows {
  lower: number[];
  upper: number[];
  /** The user's name, or else the path to the function. */
  labels: string[];
}

export function readConstraints(constraints: unknown, builder: Builder): Rows {
  const rows: Rows = { lower: [-Infinity], upper: [Infinity], labels: ["objective"] };
  const push = (field: string, label: string, lower: number, upper: number, index: string = ""): void => {
    if (!(lower <= upper)) refuse(`${field}.lower${index}`, lower, `at most the upper limit, ${upper}`);
    rows.lower.push(lower);
    rows.upper.push(upper);
    rows.labels.push(label);
  };

  const list = checkList("constraints", constraints ?? [], "an array");
  for (let k = 0; k < list.length; k++) {
    const field = `constraints[${k}]`;
    const built = (list[k] as Partial<ExpressionRows> | undefined)?.[ROW_AT]?.(k);
    if (built) {
      builder.addNode(rows.lower.length, 1, built.fn[TO_NODE](builder.scope.graph, builder.scope));
      push(field, field, built.lower, built.upper);
      continue;
    }
    const entry = list[k];
    if (typeof entry !== "string" && !isRecord(entry))
      refuse(field, entry, 'a formula such as "x[0] <= 1", or { fn, lower, upper }');
    const isBlock = isRecord(entry) && "values" in entry;
    const given =
      typeof entry === "string" ? { fn: entry } : checkRecord(field, entry, isBlock ? BLOCK_FIELDS : FIELDS);
    const name = given.name ?? field;
    if (typeof name !== "string") refuse(`${field}.name`, name, "a string");
    const row = rows.lower.length;
    const hasLimits = given.lower !== undefined || given.upper !== undefined;

    if (typeof given.fn === "string") {
      const { node, limits } = parseRelation(
        typeof entry === "string" ? field : `${field}.fn`,
        given.fn,
        builder.scope,
      );
      builder.addNode(row, 1, node);
      if (limits && hasLimits)
        throw new InputError(field, "it has limits both in its formula and as lower or upper. Keep one.");
      if (limits) {
        push(field, name, limits.lower, limits.upper);
        continue;
      }
    } else if (!isBlock) builder.add(`${field}.fn`, given.fn, row);
    if (!hasLimits)
      throw new InputError(
        field,
        'expected a lower limit, an upper limit or a formula such as "x[0] <= 1", but got no limit.',
      );

    if (isBlock) {
      const count = checkNumber(`${field}.count`, given.count, whole(1, MAX_COUNT));
      const lower = checkBroadcast(`${field}.lower`, given.lower, LOWER, count, -Infinity);
      const upper = checkBroadcast(`${field}.upper`, given.upper, UPPER, count, Infinity);
      builder.callbacks.addBlock(field, given, row, count);
      for (let i = 0; i < count; i++) push(field, `${name}[${i}]`, lower[i], upper[i], `[${i}]`);
    } else {
      push(
        field,
        name,
        checkNumber(`${field}.lower`, given.lower, LOWER, -Infinity),
        checkNumber(`${field}.upper`, given.upper, UPPER, Infinity),
      );
    }
  }
  return rows;
}
