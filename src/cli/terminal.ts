// Standard output and standard error, either of which may be closed or full.
import { fstatSync, writeFileSync } from "node:fs";
import { printable } from "../model/check.js";
import { reasonOf } from "./files.js";

const STDOUT = 1;

/** No failure of either stream ends the run, since the output files must still be written. */
export function guardStreams(onLostOutput: () => void): void {
  process.stderr.on("error", () => {});
  let isReported = false;
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has had all that it wants.
    if (error.code === "EPIPE" || isReported) return;
    isReported = true;
    console.error(`conex: standard output: it cannot be written: ${reasonOf(error)}.`);
    onLostOutput();
  });
}

export function print(text: string): void {
  try {
    // The stream would take a short write to a file, as on a disk that fills up, for a whole one.
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, text);
    else process.stdout.write(text);
  } catch (error) {
    process.stdout.emit("error", error);
  }
}

export function note(text: string): void {
  console.error(`note: ${text}`);
}

/** Columns of text, flush right but for those listed in `flushLeft`. */
export function formatTable(rows: string[][], flushLeft: number[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell)));
  const widths = cells[0].map((_, k) => cells.reduce((most, row) => Math.max(most, row[k].length), 0));
  const pad = (cell: string, k: number): string =>
    flushLeft.includes(k) ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return cells.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}

export function formatNumber(value: number, digits: number = 8): string {
  const rounded = Number(value.toPrecision(digits));
  const isTiny = rounded !== 0 && Math.abs(rounded) < 1e-4;
  return isTiny || Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}
