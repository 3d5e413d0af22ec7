// The text and binary forms of a .nl file hold the same items in the same order. A cursor hides which it is.
import { fail, unexpected } from "../errors.js";
import { Lines, parseDecimal } from "../text/lines.js";

export abstract class Cursor {
  abstract get place(): string;
  /** Starts a record, which in text is a line. */
  abstract startRecord(): void;
  /** Starts a record that opens with a letter or digit, or returns undefined at the end of the file. */
  abstract tagOrEnd(): string | undefined;
  abstract integer(bytes?: 2 | 4): number;
  abstract number(): number;
  abstract name(): string;

  tag(): string {
    return this.tagOrEnd() ?? this.cutShort();
  }

  index(what: string, limit: number): number {
    const value = this.integer();
    return value >= 0 && value < limit
      ? value
      : unexpected(this.place, `${what} of at least 0 and below ${limit}`, value);
  }

  finite(): number {
    const value = this.number();
    return Number.isFinite(value) ? value : unexpected(this.place, "a finite number", value);
  }

  cutShort(): never {
    fail(this.place, "the file ends too soon. It is cut short.");
  }
}

export class TextCursor extends Cursor {
  private readonly lines: Lines;
  private words: string[] = [];
  private taken = 0;

  constructor(text: string) {
    super();
    this.lines = new Lines(text);
  }

  get place(): string {
    return `line ${Math.max(this.lines.number, 1)}`;
  }

  get hasMore(): boolean {
    return this.taken < this.words.length;
  }

  private advance(): boolean {
    this.words = this.lines.next() ?? [];
    this.taken = 0;
    return this.hasMore;
  }

  startRecord(): void {
    if (!this.advance()) this.cutShort();
  }

  tagOrEnd(): string | undefined {
    if (!this.advance()) return undefined;
    const [word] = this.words;
    if (word.length === 1) this.taken++;
    else this.words[0] = word.slice(1);
    return word[0];
  }

  integer(): number {
    const word = this.name();
    return /^[+-]?\d+$/.test(word) ? Number(word) : unexpected(this.place, "a whole number", word);
  }

  number(): number {
    const word = this.name();
    const value = parseDecimal(word);
    if (!Number.isNaN(value)) return value;
    if (!/^[+-]?inf(?:inity)?$/i.test(word)) unexpected(this.place, "a number", word);
    return word[0] === "-" ? -Infinity : Infinity;
  }

  name(): string {
    return this.hasMore ? this.words[this.taken++] : fail(this.place, "the line ends too soon.");
  }
}

export class BinaryCursor extends Cursor {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private position: number,
    private readonly isLittleEndian: boolean,
  ) {
    super();
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get place(): string {
    return `byte ${this.position}`;
  }

  private take(count: number): number {
    if (this.position + count > this.bytes.length) this.cutShort();
    return (this.position += count) - count;
  }

  startRecord(): void {}

  tagOrEnd(): string | undefined {
    return this.position < this.bytes.length ? String.fromCharCode(this.bytes[this.position++]) : undefined;
  }

  integer(bytes: 2 | 4 = 4): number {
    return this.view[bytes === 2 ? "getInt16" : "getInt32"](this.take(bytes), this.isLittleEndian);
  }

  number(): number {
    const value = this.view.getFloat64(this.take(8), this.isLittleEndian);
    return Number.isNaN(value) ? unexpected(this.place, "a number", value) : value;
  }

  name(): string {
    const start = this.take(this.index("a name's length", this.bytes.length));
    return new TextDecoder().decode(this.bytes.subarray(start, this.position));
  }
}
