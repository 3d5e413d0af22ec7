// A LIBSVM file may have millions of columns and few entries. Its model's set-up must grow only with the entries.
import { CHOOSE_COLUMNS, type ColumnChooser } from "../data/libsvm.js";
import { fail } from "../errors.js";
import { isObject } from "../fields.js";

/** Up to here every column gets a coefficient. Naming one takes some microseconds. */
const USUAL_COLUMNS = 2 ** 18;
/** The most for a model that needs a coefficient even for columns with no entry. */
const MAX_EMPTY_COLUMNS = 2 ** 20;
/** A file with more columns than this for each entry is nearly all empty columns. */
const COLUMNS_PER_ENTRY = 4;
/** The most entries of a Map in V8. */
const MAX_NAMES = 2 ** 24;

/** The fields with which a term treats all coefficients alike, and leaves one with no data at 0. */
const PENALTY_FIELDS = ["kind", "weights", "lambda", "gamma"];

/** The options of a model file's data set, with a chooser of columns if it declares the coefficients. */
export function withColumnChooser(given: unknown, name: string, file: Record<string, unknown>): unknown {
  return isObject(given) && file.coefficients === name
    ? { ...given, [CHOOSE_COLUMNS]: chooserFor(file) }
    : given;
}

/** Keeps the columns that have an entry, or that the model names. */
function chooserFor(file: Record<string, unknown>): ColumnChooser {
  return (indices, count) => {
    const isWide = count > USUAL_COLUMNS && count > COLUMNS_PER_ENTRY * indices.length;
    const text = isWide && goesByName(file) && JSON.stringify({ ...file, description: undefined });
    // A formula may pick a variable by position, as x[3].
    if (text && !/\w\s*\[/.test(text)) {
      const named = Array.from(text.matchAll(/w(\d+)/g), ([, number]) => Number(number) - 1);
      const kept = [...new Set([...indices, ...named])].filter((j) => j >= 0 && j < count);
      if (kept.length > 0) return kept.sort((a, b) => a - b);
    }
    if (count > (isWide ? MAX_EMPTY_COLUMNS : MAX_NAMES))
      fail(
        "coefficients",
        `${count} columns are too many to name, with ${indices.length} entries. Number the features without gaps. Empty columns are left out only if the model has one data set, and no sets, offsets, arrays by position or bounds that exclude 0.`,
      );
    return undefined;
  };
}

/** Whether the answer is the same without the coefficients of empty columns. */
function goesByName(file: Record<string, unknown>): boolean {
  const { data, objective, constraints = [], bounds = {}, sets, options = {} } = file;
  const [dataset, ...others] = Object.values(data as Record<string, Record<string, unknown>>);
  const { lower, upper } = bounds as Record<string, unknown>;
  const allowsZero = (limit: unknown, sign: number): boolean =>
    limit === undefined ||
    limit === null ||
    isObject(limit) ||
    (typeof limit === "number" && sign * limit >= 0);
  return (
    others.length === 0 &&
    !isObject(dataset.standardize) &&
    sets === undefined &&
    allowsZero(lower, -1) &&
    allowsZero(upper, 1) &&
    !Object.values(options as object).some((value) => typeof value === "object") &&
    [objective, ...(constraints as unknown[]).map((each) => (isObject(each) ? each.fn : each))].every(
      treatsAlike,
    )
  );
}

function treatsAlike(fn: unknown): boolean {
  if (!isObject(fn)) return true;
  if (fn.kind === "sum") return Array.isArray(fn.terms) && fn.terms.every(treatsAlike);
  if (fn.kind === "scale") return treatsAlike(fn.term);
  if (fn.kind === "meanLoss" || fn.kind === "cvar")
    return typeof fn.data === "string" && fn.hidden === undefined && !fn.offset;
  return (
    ["l1", "squaredL2", "mcp", "scad"].includes(fn.kind as string) &&
    Object.entries(fn).every(([key, value]) => PENALTY_FIELDS.includes(key) && !Array.isArray(value))
  );
}
