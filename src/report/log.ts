import type { HistoryEntry } from "../solve/types.js";

const HEADINGS = ["iter", "method", "objective", "stationarity", "feasibility", "complement.", "evaluations"];
const WIDTHS = [5, 7, 15, 13, 12, 12, 12];

/** A table with a line for each iteration. */
export class IterationLog {
  constructor(private readonly write: (line: string) => void) {}

  add({ iteration, method, objective, kkt, evaluations }: HistoryEntry): void {
    if (iteration % 25 === 1) this.row(HEADINGS);
    const residuals = [kkt.stationarity, kkt.feasibility, kkt.complementarity].map((value) =>
      value.toExponential(1),
    );
    this.row([String(iteration), method, objective.toExponential(7), ...residuals, String(evaluations)]);
  }

  private row(cells: string[]): void {
    const { write } = this;
    write(cells.map((cell, k) => cell.padStart(WIDTHS[k])).join(" "));
  }
}
