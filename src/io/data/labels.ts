// Labels: as targets, as categories and as conditions on rows.
import { fail, show, showAll } from "../errors.js";
import { isDate, isMissing, Kind, parseCell, unitOf } from "./cell.js";
import type { Column, Label } from "./column.js";
import type { TargetSchema } from "./schema.js";

export type GivenLabel = Label | boolean;

/** A label from the options, read as a cell would be. */
export function toLabel(given: GivenLabel): Label {
  if (typeof given !== "string") return Number(given);
  const [kind, value] = parseCell(given.trim());
  return kind === Kind.Text ? given.trim().normalize() : value;
}

/** Numbers in ascending order, then text by code unit. */
export function compareLabels(a: Label, b: Label): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : a > b ? 1 : 0;
}

export function distinct(labels: readonly Label[]): Label[] {
  return [...new Set(labels)].sort(compareLabels);
}

/** The first label that differs from an earlier one only in case, width, a full stop or the spelling of a number. */
export function findTwins(labels: readonly Label[]): { row: number; doubt: string } | undefined {
  const seen = new Map<string, Label>();
  for (const label of new Set(labels)) {
    const key = String(toLabel(label)).normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const twin = seen.get(key);
    if (twin !== undefined)
      return {
        row: labels.indexOf(label),
        doubt: `${show(label)} and ${show(twin)} may be meant as one label.`,
      };
    seen.set(key, label);
  }
  return undefined;
}

export function codes(labels: readonly Label[], classes: readonly Label[]): Float64Array {
  const index = new Map(classes.map((label, k) => [label, k]));
  return Float64Array.from(labels, (label) => index.get(label) ?? -1);
}

/** Whether each label is one of those wanted. One that no row has is taken for a slip. */
export function matches(
  field: string,
  labels: readonly Label[],
  given: GivenLabel | readonly GivenLabel[],
  holder: string = "row has",
): boolean[] {
  const wanted = new Set([given].flat().map(toLabel));
  const present = new Set(labels);
  for (const label of wanted)
    if (!present.has(label))
      fail(field, `no ${holder} ${show(label)}. There are ${showAll(distinct(labels))}.`);
  return labels.map((label) => wanted.has(label));
}

export interface TargetOptions {
  /** The label, or labels, whose target is 1. Every other row's is -1. */
  positive?: GivenLabel | readonly GivenLabel[];
  /** The labels whose targets are 0, 1, 2, …, or true for all that there are, sorted. Default: true for text. */
  classes?: true | readonly GivenLabel[];
}

const NO_TARGET = 'Fill it in, or set missing to "drop".';

export function readTargets(
  column: Column,
  { positive, classes: given }: TargetOptions,
  notes: string[] = [],
): { targets: Float64Array; schema: TargetSchema } {
  const { name } = column;
  // One slip in a column of numbers must not turn them all into labels.
  if (column.hasNumbers && !Array.isArray(given)) {
    const targets = column.numbers(" If the labels mix numbers and text, list them as classes.");
    if (positive === undefined && !given) return { targets, schema: { name } };
  }
  const labels = column.labels();
  if (!given && positive === undefined) checkAreLabels(column, notes);
  const classes = Array.isArray(given) ? given.map(toLabel) : distinct(labels);
  if (new Set(classes).size < classes.length) fail("classes", "a label is listed twice.");
  const targets = codes(labels, classes);
  labels.forEach((label, row) => {
    const isListed = Array.isArray(given) && targets[row] >= 0;
    if (!isListed && typeof label === "string" && isMissing(label)) column.failMissing(row, label, NO_TARGET);
    if (targets[row] < 0) column.failAt(row, `expected one of ${showAll(classes)}, but got ${show(label)}.`);
  });
  const twins = given ? undefined : findTwins(labels);
  if (twins) column.failAt(twins.row, `${twins.doubt} Correct it, or set classes to true to keep both.`);
  noteSpellings(column, labels, notes);
  if (positive === undefined) return { targets, schema: { name, classes } };
  return {
    targets: Float64Array.from(matches("positive", labels, positive), (is) => (is ? 1 : -1)),
    schema: { name, classes, positive: distinct([positive].flat().map(toLabel)) },
  };
}

/** Amounts and dates must not become class codes unasked. */
function checkAreLabels(column: Column, notes: string[]): void {
  const { cells } = column;
  const texts = [...new Set(cells)].filter((text) => !isMissing(text));
  // Letters after whole numbers are a unit only if they are all the same: 1a and 1b are labels.
  const isShared = new Set(texts.map(unitOf)).size === 1;
  const isAmount = (text: string): boolean =>
    unitOf(text) !== undefined && (isShared || !/^\d+\p{L}+$/u.test(text));
  const quantities = texts.filter((text) => isAmount(text) || isDate(text));
  if (2 * quantities.length > texts.length)
    column.failAt(
      cells.indexOf(quantities[0]),
      `expected a number or a label, but got ${show(quantities[0])}. Write it as a plain number, or if these are labels, set classes to true.`,
    );
  // Two classes are usually meant, as <=50K and >50K are.
  const numeric = texts.length > 2 ? /\d/ : /\d[.,/]\d|\d \p{L}/u;
  if (2 * texts.filter((text) => numeric.test(text)).length > texts.length)
    notes.push(
      `The targets are text, such as ${show(texts[0])}, so they were numbered as ${texts.length} classes.`,
    );
}

/** Says so if two cells that are spelt differently, such as 007 and 7, are one label. */
export function noteSpellings(
  { name, cells }: Pick<Column, "name" | "cells">,
  labels: readonly Label[],
  notes: string[],
): void {
  const spellings = new Map<Label, string>();
  for (let row = 0; row < labels.length; row++) {
    const other = spellings.get(labels[row]) ?? cells[row];
    spellings.set(labels[row], other);
    if (other === cells[row]) continue;
    notes.push(`In the column ${show(name)}, ${show(cells[row])} and ${show(other)} count as one number.`);
    return;
  }
}

/** Unlike a training file, a new one need not hold every class. */
export function readTargetsLike(column: Column, { classes, positive }: TargetSchema): Float64Array {
  if (!classes && !positive) return column.numbers();
  const { targets } = readTargets(column, { classes: classes ?? true });
  if (!positive) return targets;
  const wanted = new Set(positive.map(toLabel));
  return Float64Array.from(column.labels(), (label) => (wanted.has(label) ? 1 : -1));
}
