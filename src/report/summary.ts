import { printable } from "../model/check.js";
import type { Result } from "../solve/types.js";

const MAX_ROWS = 20;

const number = (value: number): string => String(Number(value.toPrecision(8)));

function table(headings: string[], rows: string[][], count: number): string[] {
  if (count === 0) return [];
  const all = [headings, ...rows];
  const widths = headings.map((_, k) => Math.max(...all.map((row) => row[k].length)));
  const lines = all.map((row) =>
    row
      .map((cell, k) => (k === 0 || k === row.length - 1 ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
      .join("  ")
      .trimEnd(),
  );
  return ["", ...lines, ...(count > rows.length ? [`and ${count - rows.length} more`] : [])];
}

const side = (multiplier: number): string => (multiplier > 0 ? "at upper" : multiplier < 0 ? "at lower" : "");

/** A result as text: the verdict, the variables, and the constraints that are active or violated. */
export function summarize(result: Result): string {
  const { kkt, x, multipliers, boundMultipliers } = result;
  const names = result.variables && Object.keys(result.variables);
  const variables = Array.from(x.slice(0, MAX_ROWS), (value, j) => [
    printable(names?.[j] ?? `x[${j}]`),
    number(value),
    boundMultipliers[j] ? number(boundMultipliers[j]) : "",
    side(boundMultipliers[j]),
  ]);
  const violated = new Set(result.violated);
  const notable = [
    ...violated,
    ...[...multipliers.keys()].filter((i) => multipliers[i] !== 0 && !violated.has(i)),
  ];
  const constraints = notable
    .slice(0, MAX_ROWS)
    .map((i) => [
      printable(result.constraintNames[i]),
      number(result.constraintValues[i]),
      number(multipliers[i]),
      violated.has(i) ? "violated" : side(multipliers[i]),
    ]);
  const residual = (name: "stationarity" | "feasibility" | "complementarity"): string =>
    `${name} ${kkt[name].toExponential(1)}`;
  return [
    `${result.status}: ${result.message}`,
    `objective  ${number(result.objective)}`,
    `residuals  ${residual("stationarity")}, ${residual("feasibility")}, ${residual("complementarity")}`,
    `work       ${result.iterations} iterations of ${result.method}, ${result.evaluations} evaluations, ${result.timeMs.toFixed(1)} ms`,
    ...table(
      ["variable", "value", boundMultipliers.some(Boolean) ? "multiplier" : "", ""],
      variables,
      x.length,
    ),
    ...table(["constraint", "value", "multiplier", ""], constraints, notable.length),
  ].join("\n");
}
