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
  /** Whether no cell showed `usualMark`. */
  isMarkGuessed?: boolean;
  /** Reads one column's cells from the file again. */
  reread?(position: number): string[];
  /** What to do about a missing value, if not the usual. */
  remedy?: string;
}

const REMEDY =
  'Fill it in, leave out the column, or set missing to "drop", or to "mean", "median" or a number to fill with.';

/** The cells of one column. A fault in them is an error only once the column is used. */
export class Column {
  private kinds = new Growing(Uint8Array);
  /** A number, or an index into `texts`. */
  private values = new Growing(Float64Array);
  private texts: string[] = [];
  /** The first cell of each kind. */
  private first: ({ row: number; cell: string } | undefined)[] = [];
  /** Every cell's text, which takes too much memory to keep for all columns. */
  private kept: string[] | undefined;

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

  /** Call it before the first cell is added, to save reading the file again for `cells`. */
  keepCells(): void {
    this.kept = [];
  }

  clear(): void {
    this.kinds = new Growing(Uint8Array);
    this.values = new Growing(Float64Array);
    [this.texts, this.first] = [[], []];
    this.kept &&= [];
  }

  add(cell: string): void {
    this.kept?.push(cell.normalize());
    const [kind, value] = parseCell(cell);
    this.first[kind] ??= { row: this.kinds.length, cell };
    this.kinds.push(kind);
    this.values.push(kind === Kind.Text ? this.texts.push(cell.normalize()) - 1 : value);
  }

  /** As the file spells them, where that is known. */
  get cells(): string[] {
    if (!this.hasNumbers) return this.texts;
    this.kept ??= this.sheet.reread?.(this.position).map((cell) => cell.normalize());
    return this.kept ?? this.labels().map(String);
  }

  get missingRows(): number[] {
    const [rows, values] = [[] as number[], this.values.view];
    this.kinds.view.forEach(
      (kind, row) => kind === Kind.Text && isMissing(this.texts[values[row]]) && rows.push(row),
    );
    return rows;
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

  /** A cell such as 1,234 that is read as thousands because of another column's decimal mark. */
  get assumedThousands(): string | undefined {
    const { givenMark, usualMark, isMarkGuessed } = this.sheet;
    if (givenMark || this.shownMark || !usualMark || isMarkGuessed) return undefined;
    return this.first[usualMark === "," ? Kind.MaybePoint : Kind.MaybeComma]?.cell;
  }

  /** Whether most of the cells that are not missing are text of this sort. */
  isMostly(isSort: (text: string) => boolean): boolean {
    const present = this.texts.filter((text) => !isMissing(text));
    return 2 * present.filter(isSort).length > present.length + this.kinds.length - this.texts.length;
  }

  /** Whether it runs 1, 2, 3, … or 0, 1, 2, …. */
  get countsRows(): boolean {
    const values = this.values.view;
    return (
      this.texts.length === 0 && values[0] <= 1 && values.every((value, row) => value === values[0] + row)
    );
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

  failMissing(row: number, cell: string, remedy: string = this.sheet.remedy ?? REMEDY): never {
    const cause = cell === "" ? "the cell is empty" : `${show(cell)} marks a missing value`;
    this.failAt(row, `${cause}. ${remedy}`);
  }

  /** `advice` follows the refusal of a cell of text. If the column `mayLack` values, they are NaN. */
  numbers(advice: string = "", mayLack: boolean = false): Float64Array {
    const [kinds, indices] = [this.kinds.view, this.values.view];
    const gaps: number[] = [];
    for (let row = this.first[Kind.Text]?.row ?? Infinity; row < kinds.length; row++) {
      if (kinds[row] !== Kind.Text) continue;
      const cell = this.texts[indices[row]];
      if (!isMissing(cell)) this.failAt(row, `expected a number, but got ${show(cell)}.${advice}`);
      if (!mayLack) this.failMissing(row, cell);
      gaps.push(row);
    }
    const values = this.resolved();
    for (const row of gaps) values[row] = NaN;
    return values;
  }

  /** The numbers in these rows, whatever is missing in others. */
  numbersIn(rows: readonly number[] | undefined): Float64Array {
    const all = this.numbers("", true);
    const values = rows ? Float64Array.from(rows, (row) => all[row]) : all;
    const k = values.findIndex(Number.isNaN);
    const row = rows?.[k] ?? k;
    if (k >= 0) this.failMissing(row, this.texts[this.values.view[row]], "Fill it in, or leave out the row.");
    return values;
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
    const { givenMark, usualMark, isMarkGuessed } = this.sheet;
    const mark = givenMark ?? this.shownMark ?? (isMarkGuessed && this.hasCommas ? undefined : usualMark);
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
