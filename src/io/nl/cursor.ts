// The text and binary forms of a .nl file hold the same items in the same order. A cursor hides which it is.
import { fail, unexpected } from "../errors.js";
import { parseDecimal } from "../text/lines.js";

const NEWLINE = 10;
const SPACE = 32;
const HASH = 35;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;
/** A whole number below 2⁵³ over a power of ten up to 10²² is rounded once, and so correctly (Clinger, 1990). */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** A power of two, small enough to stay in cache. */
const RECENT_NUMBERS = 4096;
const UTF8 = new TextDecoder();

/** What a byte is: part of a word, a space, or the end of a line's words. A table needs no calls while the code is cold. */
const WORD = 0;
const BLANK = 1;
const END = 2;
const KINDS = new Uint8Array(256).fill(BLANK, 9, 14);
KINDS[SPACE] = BLANK;
KINDS[NEWLINE] = KINDS[HASH] = END;

export abstract class Cursor {
  constructor(readonly bytes: Uint8Array) {}

  abstract get place(): string;
  /** Starts a record, which in text is a line. */
  abstract startRecord(): void;
  /** Starts a record that opens with a letter or digit, or returns undefined at the end of the file. */
  abstract tagOrEnd(): string | undefined;
  abstract integer(): number;
  abstract number(): number;
  abstract name(): string;

  short(): number {
    return this.integer();
  }

  long(): number {
    return this.integer();
  }

  opcode(): number {
    return this.integer();
  }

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

/** Reads UTF-8 that ends in a newline. Plain numbers are read from their bytes, and only other words become strings. */
export class TextCursor extends Cursor {
  private position = 0;
  private hasBegun = false;
  /** By a hash of its bytes: where a number was read, or 0, and its value. */
  private readonly recentStarts = new Int32Array(RECENT_NUMBERS);
  private readonly recentValues = new Float64Array(RECENT_NUMBERS);

  get place(): string {
    const before = this.bytes.subarray(0, Math.min(this.position, this.bytes.length - 1));
    let line = 1;
    for (let i = 0; i < before.length; i++) if (before[i] === NEWLINE) line++;
    return `line ${line}`;
  }

  /** Moves to the line's next word, if it has one. */
  findWord(): boolean {
    const { bytes } = this;
    while (KINDS[bytes[this.position]] === BLANK) this.position++;
    return KINDS[bytes[this.position]] !== END;
  }

  /** Moves to the first word of the next line that has one. */
  private advance(): boolean {
    const { bytes } = this;
    let at = this.position;
    for (let skips = this.hasBegun; at < bytes.length; skips = true) {
      if (skips) while (bytes[at++] !== NEWLINE);
      if (at === bytes.length) break;
      while (KINDS[bytes[at]] === BLANK) at++;
      if (KINDS[bytes[at]] === END) continue;
      this.position = at;
      return (this.hasBegun = true);
    }
    this.position = at;
    return false;
  }

  startRecord(): void {
    if (!this.advance()) this.cutShort();
  }

  tagOrEnd(): string | undefined {
    if (!this.advance()) return undefined;
    const byte = this.bytes[this.position];
    if (byte > 127) return this.name()[0];
    this.position++;
    return String.fromCharCode(byte);
  }

  integer(): number {
    const { bytes } = this;
    let at = this.position;
    if (bytes[at] === SPACE) at++;
    const start = at;
    let value = 0;
    // Nine digits cannot overflow.
    for (let byte; (byte = bytes[at]) >= ZERO && byte <= NINE; at++) value = (10 * value + byte - ZERO) | 0;
    if (at === start || at > start + 9 || KINDS[bytes[at]] === WORD) return this.unusualInteger();
    this.position = at;
    return value;
  }

  private unusualInteger(): number {
    const word = this.name();
    return /^[+-]?\d+$/.test(word) ? Number(word) : unexpected(this.place, "a whole number", word);
  }

  number(): number {
    const { bytes } = this;
    let at = this.position;
    if (bytes[at] === SPACE) at++;
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const start = at;
    let digits = 0;
    let point = 0;
    for (let byte; ; at++) {
      if ((byte = bytes[at]) >= ZERO && byte <= NINE) digits = 10 * digits + (byte - ZERO);
      else if (byte === POINT && point === 0 && at > start) point = at;
      else break;
    }
    const places = point === 0 ? 0 : at - point - 1;
    const isExact = digits <= Number.MAX_SAFE_INTEGER && places < POWERS_OF_TEN.length;
    if (at === start || !isExact || KINDS[bytes[at]] === WORD) return this.unusualNumber();
    this.position = at;
    return ((isNegative ? -1 : 1) * digits) / POWERS_OF_TEN[places];
  }

  /** A model repeats its long numbers, such as the step of a mesh, so each is looked for among those read lately. */
  private unusualNumber(): number {
    const { bytes, recentStarts, recentValues } = this;
    this.findWord();
    const start = this.position;
    let end = start;
    let hash = 0;
    for (; KINDS[bytes[end]] === WORD; end++) hash = (31 * hash + bytes[end]) & (RECENT_NUMBERS - 1);
    const earlier = recentStarts[hash];
    let same = 0;
    while (start + same < end && bytes[start + same] === bytes[earlier + same]) same++;
    if (earlier > 0 && start + same === end && KINDS[bytes[earlier + same]] !== WORD) this.position = end;
    else {
      recentValues[hash] = this.parseNumber(this.name());
      recentStarts[hash] = start;
    }
    return recentValues[hash];
  }

  private parseNumber(word: string): number {
    const value = parseDecimal(word);
    if (!Number.isNaN(value)) return value;
    if (!/^[+-]?inf(?:inity)?$/i.test(word)) unexpected(this.place, "a number", word);
    return word[0] === "-" ? -Infinity : Infinity;
  }

  name(): string {
    if (!this.findWord()) fail(this.place, "the line ends too soon.");
    const start = this.position;
    while (KINDS[this.bytes[this.position]] === WORD) this.position++;
    return UTF8.decode(this.bytes.subarray(start, this.position));
  }
}

/** The bytes that a binary format gives to an opcode, and to an index or a count. */
export interface Widths {
  opcode: 2 | 4;
  integer: 4 | 8;
}

export class BinaryCursor extends Cursor {
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private position: number,
    private readonly isLittleEndian: boolean,
    private readonly widths: Widths,
  ) {
    super(bytes);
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

  integer(): number {
    return this.widths.integer === 4
      ? this.long()
      : Number(this.view.getBigInt64(this.take(8), this.isLittleEndian));
  }

  override short(): number {
    return this.view.getInt16(this.take(2), this.isLittleEndian);
  }

  override long(): number {
    return this.view.getInt32(this.take(4), this.isLittleEndian);
  }

  override opcode(): number {
    return this.widths.opcode === 2 ? this.short() : this.long();
  }

  number(): number {
    const value = this.view.getFloat64(this.take(8), this.isLittleEndian);
    return Number.isNaN(value) ? unexpected(this.place, "a number", value) : value;
  }

  name(): string {
    const length = this.long();
    if (length < 0) unexpected(this.place, "a name's length", length);
    const start = this.take(length);
    return UTF8.decode(this.bytes.subarray(start, this.position));
  }
}
