// Tells the rows of a CSV file's body that are data from those that are not.
import { fail, show } from "../errors.js";
import { isNumber } from "./cell.js";
import type { Layout } from "./csv-layout.js";
import { isBlank, isComment, type Row } from "./csv-split.js";

const TOTAL = /^(?:grand )?(?:totals?|sum):?$/i;

/** Lines of one sort that were not taken for data. */
class Skipped {
  private count = 0;
  private first = 0;

  constructor(private readonly sort: string) {}

  add(line: number, count: number = 1): false {
    this.count += count;
    this.first ||= line;
    return false;
  }

  get notes(): string[] {
    const { count, first, sort } = this;
    if (count === 0) return [];
    return [
      count === 1
        ? `Line ${first} was skipped as ${sort}.`
        : `Line ${first} and ${count - 1} more were each skipped as ${sort}.`,
    ];
  }
}

export class Body {
  private readonly comments = new Skipped("a comment");
  private readonly headers = new Skipped("a repeat of the header");
  private readonly empties = new Skipped("a row with no values");
  /** The rows of empty cells since the last row of data. At the end of a file they are only padding. */
  private gap: { line: number; count: number } | undefined;
  private previousLine: number;
  /** Text after a blank line, which is a footnote if no data follows. */
  private footnote: Row | undefined;
  /** The first row that starts with "Total". Unless it is the last, that is only a label. */
  private total: Row | undefined;
  private lastRow: Row | undefined;

  constructor(private readonly layout: Layout) {
    this.previousLine = layout.firstLine - 1;
  }

  /** Takes each row in turn, and refuses one that is faulty. */
  isData(row: Row): boolean {
    const { delimiter, names, width, firstLine } = this.layout;
    const { line, cells } = row;
    if (isBlank(row)) {
      if (line >= firstLine && cells.length >= width) (this.gap ??= { line, count: 0 }).count++;
      return false;
    }
    if (row.hasBadQuotes)
      fail(`line ${line}`, "a quote is not closed, or has more text after it. The file may be cut short.");
    const isSetApart = this.footnote !== undefined || line > this.previousLine + 1;
    this.previousLine = line;
    if (line < firstLine)
      return !names && (row.width === width || cells.some(isNumber)) && this.comments.add(line);
    if (names?.every((name, j) => name === cells[j])) return this.headers.add(line);
    if (delimiter === " " && cells[0] === "#") return this.comments.add(line);
    const fits = cells.length >= width && row.width <= width;
    // A row of data may start with "#12" or "#N/A".
    if (isComment(row) && (!fits || (/^#\s/.test(cells[0]) && !cells.some(isNumber))))
      return this.comments.add(line);
    if (isSetApart && row.width === 1 && width > 1 && !/^[+-]?\d/.test(cells[0])) {
      this.footnote ??= row;
      return false;
    }
    if (this.footnote) this.refuse({ ...this.footnote, cells: this.footnote.cells.slice(0, 1) });
    if (!fits) this.refuse(row);
    if (TOTAL.test(cells[0])) this.total ??= row;
    if (this.gap) this.empties.add(this.gap.line, this.gap.count);
    this.gap = undefined;
    this.lastRow = row;
    return true;
  }

  /** Call it after the file's last row. */
  end(notes: string[]): void {
    const { footnote, lastRow, total } = this;
    if (!lastRow) fail("file", "it has no rows of data. The readers take a file's contents, not its name.");
    if (total === lastRow)
      fail(
        `line ${total.line}, column 1`,
        `${show(total.cells[0])} starts a row of totals, which is not data. Delete it.`,
      );
    notes.push(...this.comments.notes, ...this.headers.notes, ...this.empties.notes);
    if (footnote) notes.push(`The text from line ${footnote.line} on was skipped.`);
  }

  private refuse({ line, cells, width: filled }: Row): never {
    const { delimiter, width } = this.layout;
    const count = cells.length < width ? cells.length : filled;
    const isFirst = !this.lastRow && count === width + 1;
    const cause =
      count < width
        ? "A cell is missing, or the file is cut short"
        : `A cell that holds ${show(delimiter)} needs quotes${isFirst ? ", and a column of row names needs a name in the header" : ""}`;
    fail(
      `line ${line}, column ${Math.min(count, width) + 1}`,
      `expected ${width} cells, but got ${count}. ${cause}.`,
    );
  }
}
