import { fail, show } from "../errors.js";
import { type DecimalMark, isMissing, Kind, parseCell } from "./cell.js";
import { Growing } from "./growing.js";

export type Label = string | number;

/** What the columns of one file share. */
export interface Sheet {
  /** The line of each row. */
  lines: Growing<Int32Array | Float64Array>;
  /** The decimal mark of a column that does not show its own, if it is known. */
  usualMark?: DecimalMark;
  /** The user's word on it, which every column must follow. */
  givenMark?: DecimalMark;
}

/** The cells of one column. A fault in them is an error only once the column is used. */
export class Column {
  private readonly kinds = new Growing(Uint8Array);
  /** A number, or an index into `texts`. */
  private readonly values = new Growing(Float64Array);
  private readonly texts: string[] = [];
  /** The first cell of each kind. */
  private readonly first: ({ row: number; cell: string } | undefined)[] = [];

  constructor(
    /** Undefined if the file has no header. */
    readonly heading: string | undefined,
    /** From 1. */
    readonly position: number,
    private readonly sheet: Sheet,
  ) {}

  get name(): string {
    return this.heading || String(this.position);
  }

  add(cell: string): void {
    const [kind, value] = parseCell(cell);
    this.first[kind] ??= { row: this.kinds.length, cell };
    this.kinds.push(kind);
    this.values.push(kind === Kind.Text ? this.texts.push(cell.normalize()) - 1 : value);
  }

  get hasNumbers(): boolean {
    return this.texts.length < this.kinds.length;
  }

  /** Whether it has such a cell as 1,234. */
  get hasCommas(): boolean {
    return this.first[Kind.MaybeComma] !== undefined;
  }

  /** Whether it has such a cell as 1,234 or 1.234, whose value rests on the decimal mark. */
  get isInDoubt(): boolean {
    return this.hasCommas || this.first[Kind.MaybePoint] !== undefined;
  }

  /** Whether it is text, most of which cannot be meant as numbers, as $5, 5% and dates may be. */
  get isWords(): boolean {
    if (this.hasNumbers) return false;
    const present = this.texts.filter((text) => !isMissing(text));
    return 2 * present.filter((text) => /^\P{L}*\p{Nd}/u.test(text)).length < present.length;
  }

  get isEmpty(): boolean {
    return !this.hasNumbers && this.texts.every((text) => text === "");
  }

  /** The decimal mark of its first cell that shows one. */
  get shownMark(): DecimalMark | undefined {
    const [point, comma] = [Kind.Point, Kind.Comma].map((kind) => this.first[kind]?.row ?? Infinity);
    return point < comma ? "." : comma < point ? "," : undefined;
  }

  failAt(row: number, reason: string): never {
    const name = this.heading ? ` (${show(this.heading)})` : "";
    fail(`line ${this.sheet.lines.view[row]}, column ${this.position}${name}`, reason);
  }

  failMissing(row: number, cell: string): never {
    const cause = cell === "" ? "the cell is empty" : `${show(cell)} marks a missing value`;
    this.failAt(row, `${cause}. Fill it in, or leave out the row or the column.`);
  }

  /** `advice` follows the refusal of a cell of text. */
  numbers(advice: string = ""): Float64Array {
    const text = this.first[Kind.Text];
    if (text && isMissing(text.cell)) this.failMissing(text.row, text.cell);
    if (text) this.failAt(text.row, `expected a number, but got ${show(text.cell)}.${advice}`);
    return this.resolved();
  }

  /** Numbers stay numbers, so that 1, +1 and 1.0 are one label. */
  labels(): Label[] {
    const kinds = this.kinds.view;
    return Array.from(this.resolved(), (value, row) =>
      kinds[row] === Kind.Text ? this.texts[value] : value,
    );
  }

  /** The values, with such cells as 1,234 settled. */
  private resolved(): Float64Array {
    const { givenMark, usualMark } = this.sheet;
    const mark = givenMark ?? this.shownMark ?? usualMark;
    const doubtful = this.first[Kind.MaybeComma] ?? this.first[Kind.MaybePoint];
    if (doubtful && !mark)
      this.failAt(
        doubtful.row,
        `${show(doubtful.cell)} may have a decimal mark or a thousands separator. Set decimal to "." or ",".`,
      );
    const odd = this.first[mark === "," ? Kind.Point : Kind.Comma];
    if (odd) this.failAt(odd.row, `${show(odd.cell)} does not fit the column's decimal mark, ${show(mark)}.`);
    const thousands = mark === "," ? Kind.MaybePoint : Kind.MaybeComma;
    const kinds = this.kinds.view;
    const values = this.values.view.slice();
    for (let row = this.first[thousands]?.row ?? Infinity; row < values.length; row++)
      if (kinds[row] === thousands) values[row] = Math.round(1000 * values[row]);
    return values;
  }
}
