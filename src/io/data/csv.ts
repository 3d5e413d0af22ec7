import { fail, show, showAll } from "../errors.js";
import { checkFields, COUNT, FLAG, listOf, oneOf, type Rule } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import type { DecimalMark } from "./cell.js";
import type { Column } from "./column.js";
import { readColumns } from "./csv-columns.js";
import { afterLines, findLayout, type LayoutOptions } from "./csv-layout.js";
import { type ColumnName, DATA_RULES, type DataOptions, type Dataset, makeDataset } from "./dataset.js";
import { codes, distinct, findTwins } from "./labels.js";
import type { Dense } from "./matrix.js";

export interface CsvOptions extends DataOptions, LayoutOptions {
  /** The column to predict. Default: none. */
  target?: ColumnName;
  /** The columns of `data`, in order. Default: all but the target, `ignore` and, with a note, columns of words. */
  features?: readonly ColumnName[];
  ignore?: readonly ColumnName[];
  /** Features that become a column of 0 and 1 for each of their values, named "column=value". */
  categorical?: readonly ColumnName[];
  /** Default: found from the cells. */
  decimal?: DecimalMark;
}

/** 2 GiB of doubles. */
const MAX_ENTRIES = 2 ** 28;

const COLUMN: Rule = [
  "a column's name or its position from 1",
  (v) => typeof v === "string" || Number.isInteger(v),
];

export const CSV_RULES: Record<keyof CsvOptions, Rule> = {
  target: COLUMN,
  features: listOf(COLUMN),
  ignore: listOf(COLUMN),
  categorical: listOf(COLUMN),
  ...DATA_RULES,
  delimiter: ["one character, not a quote", (value) => typeof value === "string" && /^[^"\r\n]$/.test(value)],
  decimal: oneOf(".", ","),
  header: FLAG,
  skipLines: COUNT,
};

/** Reads a table of delimited text into a dense matrix. */
export function readCsv(source: Source, options: CsvOptions = {}): Dataset {
  checkFields("options", options, CSV_RULES);
  const notes: string[] = [];
  const whole = decode(source, notes, options.encoding);
  const text = whole.slice(afterLines(whole, options.skipLines ?? 0));
  const wanted = [options.target, options.features, options.ignore, options.categorical]
    .flat()
    .filter((name): name is string => typeof name === "string");
  const layout = findLayout(text, options, wanted, notes);
  const { columns, rows } = readColumns(text, layout, options, notes);

  const find = finder(columns);
  const findAll = (field: "features" | "ignore" | "categorical"): Column[] =>
    (options[field] ?? []).map((name) => find(field, name));
  const target = options.target === undefined ? undefined : find("target", options.target);
  const left = new Set([target, ...findAll("ignore")]);
  if (target && findAll("features").includes(target)) fail("features", `${show(target.name)} is the target.`);
  const categorical = new Set(findAll("categorical"));
  const chosen = (options.features ? findAll("features") : columns).filter((column) => !left.has(column));
  const unfit = new Set(
    options.features
      ? []
      : findUnfit(
          chosen.filter((column) => !categorical.has(column)),
          notes,
        ),
  );
  const features = makeFeatures(
    chosen.filter((column) => !unfit.has(column)),
    categorical,
    notes,
  );
  if (options.intercept) features.push({ name: "intercept", at: () => 1 });
  const data = assemble(features, rows);
  return makeDataset({ data, features: features.map(({ name }) => name), notes, target, find }, options);
}

/** Columns that are features only if asked for: blank margins, the row names of R and pandas, and words. */
function findUnfit(columns: Column[], notes: string[]): Column[] {
  const margins = columns.filter((column) => !column.heading && column.isEmpty);
  const rowNames = columns.filter(
    (column) => column.position === 1 && column.heading === "" && !column.isEmpty,
  );
  const wordy = columns.filter((column) => column.isWords && !rowNames.includes(column));
  if (rowNames.length > 0)
    notes.push("The first column has no name, so it was taken for row names and left out.");
  if (wordy.length > 0)
    notes.push(
      `Columns of text were left out: ${showAll(wordy.map(({ name }) => name))}. To use one, list it under categorical.`,
    );
  return [...margins, ...rowNames, ...wordy];
}

/** Finds a column by its exact name, or else by one that differs only in case. */
export function finder(columns: Column[]): (field: string, name: ColumnName) => Column {
  const fold = (name: string): string => name.normalize().trim().toLowerCase().replace(/\s+/g, " ");
  const alike = new Map<string, Column[]>();
  for (const column of columns) {
    const key = fold(column.name);
    if (!alike.get(key)?.push(column)) alike.set(key, [column]);
  }
  return (field, name) => {
    const near = typeof name === "string" ? (alike.get(fold(name)) ?? []) : [columns[name - 1] ?? []].flat();
    const found = near.length > 1 ? near.filter((column) => column.name === name) : near;
    if (found.length === 1) return found[0];
    if (near.length > 1)
      fail(field, `${near.length} columns are named ${show(name)}. Give a position from 1.`);
    fail(
      field,
      `there is no column ${show(name)}. There are ${showAll(columns.map((column) => column.name))}.`,
    );
  };
}

interface Feature {
  name: string;
  at(row: number): number;
}

function makeFeatures(columns: Column[], categorical: Set<Column>, notes: string[]): Feature[] {
  return columns.flatMap((column): Feature[] => {
    if (!categorical.has(column)) {
      const values = column.numbers(
        column.hasNumbers ? "" : " List the column under target, categorical or ignore.",
      );
      return [{ name: column.name, at: (row) => values[row] }];
    }
    const labels = column.labels();
    if (labels.includes("")) column.failMissing(labels.indexOf(""), "");
    const twins = findTwins(labels);
    if (twins) notes.push(`In the column ${show(column.name)}, ${twins.doubt}`);
    const categories = distinct(labels);
    const coded = codes(labels, categories);
    return categories.map((label, k) => ({
      name: `${column.name}=${label}`,
      at: (row) => Number(coded[row] === k),
    }));
  });
}

function assemble(features: Feature[], rows: number): Dense {
  const columns = features.length;
  if (columns === 0) fail("features", "no column is left to be a feature.");
  if (rows * columns > MAX_ENTRIES)
    fail(
      "features",
      `${rows} rows of ${columns} features are more than ${MAX_ENTRIES} entries, the most allowed.`,
    );
  const values = new Float64Array(rows * columns);
  for (let row = 0, p = 0; row < rows; row++) for (const feature of features) values[p++] = feature.at(row);
  return { rows, columns, values };
}
