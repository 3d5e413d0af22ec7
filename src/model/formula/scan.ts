// Splits a formula into tokens. Going by character codes makes no strings, and is several times quicker than a pattern.

/** The kinds of token. Any other character is a token by itself, and its kind is its code. "**" is a Power. */
export enum Token {
  End = -1,
  Number = -2,
  Name = -3,
  /** "x[12]", with nothing between its parts. */
  Variable = -4,
  Comparison = -5,
  Open = 40,
  Close = 41,
  Times = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Point = 46,
  Over = 47,
  OpenIndex = 91,
  CloseIndex = 93,
  Power = 94,
}

enum Char {
  Space = 32,
  Not = 33,
  Point = 46,
  Zero = 48,
  Nine = 57,
  Less = 60,
  Equal = 61,
  Greater = 62,
  E = 101,
  X = 120,
}

/** The most characters in one name. */
const MAX_NAME = 1000;
const WORD = String.raw`[\p{L}_][\p{L}\p{N}_]{0,${MAX_NAME - 1}}`;
const WHOLE_NAME = new RegExp(`^${WORD}$`, "u");
const NAME = new RegExp(WORD, "uy");
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const SPACES = /\s+/y;
const ANY = /[^]/uy;

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** Reading past the end would send the caller back to unoptimised code. */
const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : Token.End);

export class Scanner {
  /** The next token's kind, where it starts and ends, and a number's value or a variable's index. */
  protected kind: number = Token.End;
  protected start = 0;
  protected end = 0;
  protected value = 0;

  constructor(protected readonly text: string) {}

  protected get token(): string {
    return this.text.slice(this.start, this.end);
  }

  protected accept(kind: Token): boolean {
    if (this.kind !== kind) return false;
    this.take();
    return true;
  }

  /** Moves on by a token. */
  protected take(): void {
    const { text } = this;
    let at = this.end;
    let code: number;
    while ((code = codeAt(text, at)) === Char.Space) at++;
    this.start = at;
    this.end = at + 1;
    this.kind = code;
    if (code === Token.End) this.end = at;
    else if (code >= Char.Zero && code <= Char.Nine) {
      const next = this.digits(at);
      // Only a whole number below 2⁵³ has been summed up exactly. Setting bit 5 makes "E" an "e".
      if (next === Char.Point || (next | 32) === Char.E || this.value >= 2 ** 53) this.number();
      this.kind = Token.Number;
    } else if (code === Token.Times) {
      if (codeAt(text, at + 1) === code) this.extend(Token.Power, at + 2);
    } else if (code === Char.X && codeAt(text, at + 1) === Token.OpenIndex) {
      if (this.digits(at + 2) === Token.CloseIndex && this.end > at + 2)
        this.extend(Token.Variable, this.end + 1);
      else this.extend(Token.Name, at + 1);
    } else if (code !== Token.Power && (code < Token.Open || code >= Char.Point)) this.rarer(code);
  }

  private rarer(code: number): void {
    const isSense = code >= Char.Less && code <= Char.Greater;
    if ((isSense || code === Char.Not) && codeAt(this.text, this.end) === Char.Equal)
      this.extend(Token.Comparison, this.end + 1);
    else if (isSense) this.kind = Token.Comparison;
    else if (code === Token.Over) return;
    else if (this.matches(NAME)) this.kind = Token.Name;
    else if (this.matches(SPACES)) this.take();
    else if (!this.number()) this.matches(ANY);
  }

  private extend(kind: Token, end: number): void {
    this.kind = kind;
    this.end = end;
  }

  /** Reads digits as the token's value and its end, and returns the character after them. */
  private digits(from: number): number {
    const { text } = this;
    let at = from;
    let value = 0;
    let code: number;
    for (; (code = codeAt(text, at)) >= Char.Zero && code <= Char.Nine; at++)
      value = 10 * value + (code - Char.Zero);
    this.value = value;
    this.end = at;
    return code;
  }

  private number(): boolean {
    if (!this.matches(NUMBER)) return false;
    this.kind = Token.Number;
    this.value = Number(this.token);
    return true;
  }

  private matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.start;
    if (!pattern.test(this.text)) return false;
    this.end = pattern.lastIndex;
    return true;
  }
}
