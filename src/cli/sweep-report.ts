// A sweep as a table, as CSV and as JSON.
import { escapeControls } from "../io/errors.js";
import { formatCsvRow } from "../io/text/write-csv.js";
import { withHeldOut } from "./holdout.js";
import type { Loaded } from "./load.js";
import { formatResult } from "./saved.js";
import type { Sweep, SweepPoint } from "./sweep.js";
import { formatNumber, formatTable } from "./terminal.js";

const VERSION = 1;
/** What fits in a terminal: this many constraints, and as many variables. */
const MAX_SHOWN = 3;
const TABLE_DIGITS = 6;

type Column = [heading: string, read: (point: SweepPoint) => string | number];

/** At most `most` constraints, the swept one first, and all the variables if there are no more than that. */
function columnsOf(sweep: Sweep, [{ result, heldOut }]: SweepPoint[], most: number): Column[] {
  const { constraintNames, variables, x } = result;
  const swept = sweep.constraint === undefined ? [] : [sweep.constraint];
  const shown = [...new Set([...swept, ...(heldOut?.constraints ?? []), ...constraintNames.keys()])].slice(
    0,
    most,
  );
  const ifHeldOut = (isSo: boolean | undefined, name: string, read: Column[1]): Column[] =>
    isSo ? [[`held-out ${name}`, read]] : [];
  const names =
    x.length > most ? [] : variables ? Object.keys(variables) : Array.from(x, (_, j) => `x[${j}]`);
  return [
    [sweep.label, ({ value }) => value],
    ["status", ({ result }) => result.status],
    ["objective", ({ result }) => result.objective],
    ...ifHeldOut(heldOut !== undefined, "objective", ({ heldOut }) => heldOut?.objective ?? NaN),
    ...shown.flatMap((i): Column[] => [
      [constraintNames[i], ({ result }) => result.constraintValues[i]],
      ...ifHeldOut(
        heldOut?.constraints.includes(i),
        constraintNames[i],
        ({ heldOut }) => heldOut?.constraintValues[i] ?? NaN,
      ),
    ]),
    ...swept.map((i): Column => ["multiplier", ({ result }) => result.multipliers[i]]),
    ...names.map((name, j): Column => [name, ({ result }) => result.x[j]]),
    ["iterations", ({ result }) => result.iterations],
  ];
}

export function sweepTable(sweep: Sweep, points: SweepPoint[]): string {
  const columns = columnsOf(sweep, points, MAX_SHOWN);
  const rows = points.map((point) =>
    columns.map(([, read], k) => {
      const cell = read(point);
      // The swept values keep every digit, since they may be close.
      return typeof cell === "string" || k === 0 ? String(cell) : formatNumber(cell, TABLE_DIGITS);
    }),
  );
  return formatTable([columns.map(([heading]) => heading), ...rows], [1]);
}

export function sweepCsv(sweep: Sweep, points: SweepPoint[]): string {
  const columns = columnsOf(sweep, points, Infinity);
  // A variable may be called "status", and readers of CSV want distinct names.
  const headings = new Set<string>();
  for (let [heading] of columns) {
    while (headings.has(heading)) heading += "_";
    headings.add(heading);
  }
  const rows = points.map((point) => columns.map(([, read]) => read(point)));
  return [[...headings], ...rows].map((row) => formatCsvRow(row)).join("");
}

export function sweepJson({ name }: Sweep, points: SweepPoint[], model: Loaded): string {
  const saved = points.map(({ value, result, heldOut }) => ({
    value,
    result: JSON.parse(formatResult(withHeldOut(result, heldOut), model)),
  }));
  return `${escapeControls(JSON.stringify({ version: VERSION, sweep: name, points: saved }, null, 2))}\n`;
}
