// Turns the chosen columns of a CSV file into a matrix.
import { fail, show, showAll } from "../errors.js";
import { isMissing } from "./cell.js";
import type { Column } from "./column.js";
import { codes, compareLabels, findTwins, toLabel } from "./labels.js";
import type { Dense } from "./matrix.js";
import { countOf, fillValue, type Missing, noteFilled } from "./missing.js";
import type { SourceColumn } from "./schema.js";

/** 2 GiB of doubles. */
const MAX_ENTRIES = 2 ** 28;

export interface Encoded {
  source: SourceColumn;
  /** Numbers, with NaN where one is to be filled, or else indices of categories, with -1 for an unseen one. */
  values: Float64Array;
}

export function encodeNumbers(column: Column, source: SourceColumn, mayLack: boolean): Encoded {
  const advice = column.hasNumbers
    ? " Correct it, or list the column under categorical or ignore."
    : " List the column under target, categorical or ignore.";
  return { source, values: column.numbers(advice, mayLack) };
}

/** Categories are compared as text: 4.1 and 4.10 may be two sections, and 007 and 7 two codes. */
export function encodeCategories(
  column: Column,
  source: SourceColumn,
  mayLack: boolean,
  notes: string[],
): Encoded {
  const { cells } = column;
  const known = new Set(source.categories);
  if (!mayLack && !known.has("") && cells.includes("")) column.failMissing(cells.indexOf(""), "");
  const note = (text: string): number => notes.push(`In the column ${show(column.name)}, ${text}`);
  const found = [...new Set(cells)];
  const categories = source.categories ?? sortCategories(found);
  const values = codes(cells, categories);
  if (source.categories) {
    const unseen = found.filter((cell) => !known.has(cell));
    const rows = countOf(values.filter((code) => code < 0).length, "row");
    if (unseen.length > 0)
      note(`unseen categories count as none of the known ones, in ${rows}: ${showAll(unseen)}.`);
  } else {
    const twins = findTwins(found);
    if (twins) note(twins.doubt);
    const marks = found.filter(isMissing);
    if (marks.length > 0)
      note(
        `a mark of a missing value is a category: ${showAll(marks)}. To leave such rows out, set missing to "drop".`,
      );
  }
  return { source: { name: source.name, categories }, values };
}

function sortCategories(texts: string[]): string[] {
  return texts
    .map((text) => ({ text, label: toLabel(text) }))
    .sort((a, b) => compareLabels(a.label, b.label) || compareLabels(a.text, b.text))
    .map(({ text }) => text);
}

/** A category that is a number is named by its value, unless two share one. */
export function featureNames(columns: SourceColumn[], intercept: boolean | undefined): string[] {
  const names = columns.flatMap(({ name, categories }) => {
    if (!categories) return [name];
    const labels = categories.map(toLabel);
    return (new Set(labels).size < labels.length ? categories : labels).map((label) => `${name}=${label}`);
  });
  return intercept ? [...names, "intercept"] : names;
}

/** The columns, each numeric one with a fill value. One that it lacks comes from the `training` rows. */
export function withFills(
  encoded: Encoded[],
  missing: Missing | undefined,
  training: readonly number[] | undefined,
): SourceColumn[] {
  return encoded.map(({ source, values }) => {
    if (source.categories || source.fill !== undefined || missing === undefined || missing === "drop")
      return source;
    const sample = training ? Float64Array.from(training, (row) => values[row]) : values;
    return { ...source, fill: fillValue(source.name, sample, missing) };
  });
}

export function noteFills(encoded: Encoded[], missing: Missing | undefined, notes: string[]): void {
  noteFilled(
    missing,
    encoded.map(({ source, values }) => [source.name, values.filter(Number.isNaN).length]),
    notes,
  );
}

export function assemble(
  encoded: Encoded[],
  sources: SourceColumn[],
  rows: number,
  intercept?: boolean,
): Dense {
  const widths = sources.map(({ categories }) => categories?.length ?? 1);
  const columns = widths.reduce((sum, width) => sum + width, intercept ? 1 : 0);
  if (columns === 0) fail("features", "no column is left to be a feature.");
  if (rows * columns > MAX_ENTRIES)
    fail(
      "features",
      `${rows} rows of ${columns} features are more than ${MAX_ENTRIES} entries, the most allowed.`,
    );
  const values = new Float64Array(rows * columns);
  for (let row = 0, p = 0; row < rows; row++) {
    for (let j = 0; j < sources.length; p += widths[j++]) {
      const value = encoded[j].values[row];
      const { categories, fill = NaN } = sources[j];
      if (!categories) values[p] = Number.isNaN(value) ? fill : value;
      else if (value >= 0) values[p + value] = 1;
    }
    if (intercept) values[p++] = 1;
  }
  return { rows, columns, values };
}
