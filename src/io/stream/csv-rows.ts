// Finds the rows of data in a CSV file that comes in pieces, by the rules for a whole one.
import { Body } from "../data/csv-body.js";
import { findLayout, type Layout, type LayoutOptions, showsLayout } from "../data/csv-layout.js";
import { afterLines, forEachRow, type Row } from "../data/csv-split.js";
import { countLines } from "../text/lines.js";
import type { Piece } from "./pieces.js";

/** A quoted cell may hold line breaks, and so span pieces. After this many characters, its quote counts as not closed. */
const MAX_QUOTED = 2 ** 20;
/** The layout is found from no more text than this, however few rows are in it. */
const MAX_SAMPLE = 2 ** 25;

export class CsvRows {
  private found: { layout: Layout; body: Body } | undefined;
  /** Text that cannot be read until more has come, and the lines before it. */
  private held = "";
  private skipped = 0;

  constructor(
    private readonly options: LayoutOptions,
    /** The columns that the caller names. */
    private readonly wanted: string[],
    private readonly notes: string[],
  ) {}

  /** The rows that this piece completes. Undefined until the layout is known. */
  read({ text, isLast }: Piece): { layout: Layout; rows: Row[] } | undefined {
    this.held += text;
    this.drop((this.options.skipLines ?? 0) - this.skipped);
    if (!this.found) {
      if (!isLast && this.held.length < MAX_SAMPLE && !showsLayout(this.held)) return undefined;
      const layout = findLayout(this.held, this.options, this.wanted, this.notes);
      this.found = { layout, body: new Body(layout) };
    }

    const { layout, body } = this.found;
    const rows: Row[] = [];
    let open: Row | undefined;
    forEachRow(this.held, layout.delimiter, this.skipped, (row) => {
      if (open) return;
      if (row.hasBadQuotes && !isLast && this.lengthFrom(row) < MAX_QUOTED) open = row;
      else if (body.isData(row)) rows.push(row);
    });
    this.drop(open ? open.line - 1 - this.skipped : Infinity);
    if (isLast) body.end(this.notes);
    return { layout, rows };
  }

  private lengthFrom({ line }: Row): number {
    return this.held.length - afterLines(this.held, line - 1 - this.skipped);
  }

  private drop(lines: number): void {
    const end = afterLines(this.held, lines);
    this.skipped += countLines(this.held.slice(0, end));
    this.held = this.held.slice(end);
  }
}
