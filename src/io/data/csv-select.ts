// Chooses the columns of a CSV file that are the target and the features.
import { fail, show, showAll } from "../errors.js";
import { isDate, isWords } from "./cell.js";
import type { Column } from "./column.js";
import type { Table } from "./csv-columns.js";
import type { ColumnName } from "./dataset.js";
import type { CsvSchema } from "./schema.js";

export interface ColumnOptions {
  /** The column to predict. Default: none. */
  target?: ColumnName;
  /** The columns of `data`, in order. Default: all but the target, `ignore` and, with a note, words, dates and row names. */
  features?: readonly ColumnName[];
  ignore?: readonly ColumnName[];
  /** Features that become a column of 0 and 1 for each of their values, named "column=value". */
  categorical?: readonly ColumnName[];
}

export interface Selection {
  target: Column | undefined;
  features: Column[];
  categorical: Set<Column>;
}

/** What R, pandas, readr and Spark call the column that a table's row names were saved in. */
const ROW_NAMES = /^(?:row[._ ]?names?|unnamed: 0(?:\.\d+)?|\.\.\.1|__index_level_0__)$/i;
const ROW_COUNTER = /^(?:#|id|index|no\.?|nr\.?|obs|row(?:[._ ]?(?:id|num(?:ber)?))?)$/i;
const DATE_NAME = /(?:^|[._ ])(?:date|datum|datetime|timestamp)$/i;

export function select(table: Table, options: ColumnOptions, notes: string[]): Selection {
  const findAll = (field: "features" | "ignore" | "categorical"): Column[] =>
    (options[field] ?? []).map((name) => table.find(field, name));
  const spelt = new Set([options.target, options.categorical].flat());
  for (const column of table.columns)
    if (spelt.has(column.position) || spelt.has(column.name)) column.keepCells();
  // A fault in the rows often explains a column that is not found, so it comes first.
  table.read(notes);

  const target = options.target === undefined ? undefined : table.find("target", options.target);
  const left = new Set([target, ...findAll("ignore")]);
  if (target && findAll("features").includes(target)) fail("features", `${show(target.name)} is the target.`);
  const categorical = new Set(findAll("categorical"));
  const chosen = (options.features ? findAll("features") : table.columns).filter((each) => !left.has(each));
  const open = options.features ? [] : chosen.filter((column) => !categorical.has(column));
  const unfit = findUnfit(open, notes);
  return { target, features: chosen.filter((column) => !unfit.has(column)), categorical };
}

/** Columns that are features only if asked for: blank margins, row names, dates and words. */
function findUnfit(columns: Column[], notes: string[]): Set<Column> {
  const unfit = new Set<Column>();
  const leaveOut = (isUnfit: (column: Column) => boolean, note?: (names: string) => string): void => {
    const found = columns.filter((column) => !unfit.has(column) && isUnfit(column));
    for (const column of found) unfit.add(column);
    if (note && found.length > 0) notes.push(note(showAll(found.map(({ name }) => name))));
  };
  leaveOut((column) => !column.heading && column.isEmpty);
  leaveOut(
    (column) => column.position === 1 && column.heading === "",
    () => "The first column has no name, so it was taken for row names and left out.",
  );
  leaveOut(
    (column) => ROW_NAMES.test(column.name),
    (names) => `Row names were left out: ${names}. To use them, list them under features.`,
  );
  leaveOut(
    (column) => column.isMostly(isDate),
    (names) => `Columns of dates or times were left out: ${names}.`,
  );
  leaveOut(
    (column) => column.isMostly(isWords),
    (names) => `Columns of text were left out: ${names}. To use one, list it under categorical.`,
  );
  for (const column of columns) {
    const doubt = unfit.has(column) ? undefined : findDoubt(column);
    if (doubt)
      notes.push(`The feature ${show(column.name)} ${doubt}. To leave it out, list it under ignore.`);
  }
  return unfit;
}

/** Numbers that are seldom meant as a feature, but may be. */
function findDoubt(column: Column): string | undefined {
  if (ROW_COUNTER.test(column.name) && column.countsRows) return "only counts the rows";
  return DATE_NAME.test(column.name) ? "may hold dates, which were read as plain numbers" : undefined;
}

/** The columns that a schema names. The target may be absent, blank or ignored. */
export function selectLike(
  table: Table,
  like: CsvSchema,
  { ignore = [] }: ColumnOptions,
  notes: string[],
): Selection {
  const { width } = table.layout;
  // With no header, a row that is one cell short lacks its target, and the cells after that move up.
  const gap = like.width === width + 1 && like.target ? Number(like.target.name) : undefined;
  if (like.width !== undefined && like.width !== width && gap === undefined)
    fail(
      "like",
      `its columns are known by position, so expected rows of ${like.width} cells, but got ${width}.`,
    );
  const find = (name: string): Column =>
    table.find(
      "like",
      like.width === undefined ? name : Number(name) - Number(Number(name) > (gap ?? width)),
    );

  const features = like.columns.map(({ name }) => find(name));
  const categorical = new Set(features.filter((_, j) => like.columns[j].categories));
  const name = like.target?.name;
  const isThere = name !== undefined && (like.width === undefined ? table.find.has(name) : gap === undefined);
  const target = isThere ? find(name) : undefined;
  const ignored = ignore.map((each) => table.find("ignore", each));
  const needed = ignored.find((column) => features.includes(column));
  if (needed) fail("ignore", `like needs the column ${show(needed.name)}.`);
  for (const column of categorical) column.keepCells();
  table.read(notes);

  const isUsed = target && !features.includes(target) && !ignored.includes(target);
  const hasValues = isUsed && target.missingRows.length < table.rowNumbers.length;
  return { target: hasValues ? target : undefined, features, categorical };
}
