// Missing values: the option, the values that fill them, and the notes that count them.
import { fail, show } from "../errors.js";
import type { Rule } from "../fields.js";

/** Drops the rows that lack a value, or fills it with its column's mean or median, or with this number. */
export type Missing = "drop" | "mean" | "median" | number;

export const MISSING: Rule = [
  '"drop", "mean", "median" or a finite number',
  (value) => value === "drop" || value === "mean" || value === "median" || Number.isFinite(value),
];

/** What fills the NaNs among the values of the column `name`. */
export function fillValue(name: string, values: Float64Array, missing: Exclude<Missing, "drop">): number {
  if (typeof missing === "number") return missing + 0;
  const present = values.filter((value) => !Number.isNaN(value));
  const count = present.length;
  if (count === 0) fail("missing", `the column ${show(name)} has no value to take a ${missing} of.`);
  if (missing === "mean") {
    const sum = present.reduce((total, value) => total + value, 0);
    return Number.isFinite(sum) ? sum / count : present.reduce((mean, value) => mean + value / count, 0);
  }
  present.sort();
  return present[(count - 1) >> 1] / 2 + present[count >> 1] / 2;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The missing values in each column. */
type Counts = [name: string, count: number][];

export function noteDropped(dropped: number, rows: number, counts: Counts, notes: string[]): void {
  if (dropped === 0) return;
  if (dropped === rows) fail("missing", `every row lacks a value: ${showCounts(counts)}.`);
  notes.push(`Missing values left out ${dropped} of ${rows} rows: ${showCounts(counts)}.`);
}

export function noteFilled(missing: Missing | undefined, counts: Counts, notes: string[]): void {
  const shown = showCounts(counts);
  const filler = typeof missing === "string" ? `the ${missing}` : (missing ?? "known values");
  if (shown) notes.push(`Missing values were filled with ${filler}: ${shown}.`);
}

/** Such as `3 in "age", 1 in "city"`. */
function showCounts(counts: Counts): string {
  const shown = counts.filter(([, count]) => count > 0).map(([name, count]) => `${count} in ${show(name)}`);
  return shown.slice(0, 20).join(", ") + (shown.length > 20 ? ", and more" : "");
}
