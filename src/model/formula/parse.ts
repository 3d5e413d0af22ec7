// comparison = sum (("<=" | "<" | ">=" | ">" | "==" | "=" | "!=") sum)?     within brackets only
// sum        = product (("+" | "-") product)*
// product    = signed (("*" | "/") signed)*
// signed     = ("+" | "-") signed | atom (("^" | "**") signed)?
// atom       = number | name | "x[" index "]" | name "(" comparison, … ")" | "(" comparison ")"
import { Op } from "../../../bindings/codes.js";
import { describe, InputError, printable, refuse, suggest } from "../check.js";
import { FUNCTIONS, negation } from "./functions.js";
import type { Graph } from "./graph.js";

/** The deepest nesting of brackets, signs, powers and definitions used before they are defined. */
const MAX_DEPTH = 1000;
/** The most characters in one formula, and in one name. */
const MAX_LENGTH = 100_000_000;
const MAX_NAME = 1000;

/** What names mean. */
export interface Scope {
  readonly graph: Graph;
  /** `depth` is the nesting so far, for a definition that has yet to be parsed. */
  lookup(name: string, depth: number): number | undefined;
  names(): Iterable<string>;
}

/** A constraint's function and limits. */
export interface Relation {
  node: number;
  limits?: { lower: number; upper: number };
}

const WORD = String.raw`[\p{L}_][\p{L}\p{N}_]{0,${MAX_NAME - 1}}`;
const NAME = new RegExp(`^${WORD}$`, "u");

/** The kinds of token. One of the punctuation marks is its own kind. */
const NUMBER = "0";
const IDENTIFIER = "a";
const COMPARISON = "=";
const SPACE = " ";
const END = "$";
const IS_PUNCTUATION = Uint8Array.from({ length: 128 }, (_, code) => +"()+-*/^,[]".includes(String.fromCharCode(code)));
const PATTERNS = [
  { kind: IDENTIFIER, pattern: new RegExp(WORD, "uy") },
  { kind: NUMBER, pattern: /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y },
  { kind: COMPARISON, pattern: /[<>=!]=|[<>=]/y },
  { kind: "^", pattern: /\*\*/y },
  { kind: SPACE, pattern: /\s+/y },
  { kind: "?", pattern: /[^]/uy },
];
/** A whole number of so many digits is summed up exactly. */
const EXACT_DIGITS = 15;

/** Reading past the end would send the caller back to unoptimised code. */
const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : 0);
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

export function isName(text: string): boolean {
  return NAME.test(text);
}

export function parseFormula(field: string, text: string, scope: Scope, depth: number = 0): number {
  const parser = new Parser(field, text, scope, depth);
  const node = parser.sum();
  parser.finish();
  return node;
}

/** A formula, or one with limits: "f <= g", "f == g" or "1 <= f <= 2". */
export function parseRelation(field: string, text: string, scope: Scope): Relation {
  const parser = new Parser(field, text, scope, 0);
  const relation = parser.relation();
  parser.finish();
  return relation;
}

class Parser {
  private readonly graph: Graph;
  /** The kind of the next token, its value if it is a number, and where it starts and ends. */
  private kind = END;
  private value = 0;
  private start = 0;
  private end = 0;

  constructor(
    private readonly field: string,
    private readonly text: string,
    private readonly scope: Scope,
    private depth: number,
  ) {
    if (text.length > MAX_LENGTH) refuse(field, text.length, `a length of at most ${MAX_LENGTH} characters`);
    this.graph = scope.graph;
    this.take();
  }

  private get token(): string {
    return this.text.slice(this.start, this.end);
  }

  /** Moves on by a token. The commonest are told by their characters, which is several times quicker than a pattern. */
  private take(): void {
    const { text } = this;
    let at = this.end;
    while (codeAt(text, at) === 32) at++;
    const code = codeAt(text, at);
    this.start = at;
    this.end = at + 1;
    if (isDigit(code)) {
      let value = 0;
      for (let next; isDigit((next = codeAt(text, at))); at++) value = 10 * value + next - 48;
      const next = codeAt(text, at);
      // A point, "e" or "E" goes on with the number.
      if (next === 46 || (next | 32) === 101 || at - this.start > EXACT_DIGITS) return this.match();
      this.kind = NUMBER;
      this.value = value;
      this.end = at;
    } else if (code === 120 && codeAt(text, at + 1) === 91) this.kind = IDENTIFIER; // x[
    else if (IS_PUNCTUATION[code & 127] && code < 128 && !(code === 42 && codeAt(text, at + 1) === 42)) this.kind = text[at];
    else this.match();
  }

  private match(): void {
    const { text } = this;
    this.kind = END;
    this.end = this.start;
    if (this.start === text.length) return;
    for (const { kind, pattern } of PATTERNS) {
      pattern.lastIndex = this.start;
      if (!pattern.test(text)) continue;
      this.kind = kind;
      this.end = pattern.lastIndex;
      if (kind === NUMBER) this.value = Number(this.token);
      else if (kind === SPACE) this.take();
      return;
    }
  }

  private accept(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.take();
    return true;
  }

  /** Takes a comparison, and returns how it is written. */
  private comparison(): string {
    const { token } = this;
    this.take();
    return token;
  }

  private fail(reason: string, position: number = this.start): never {
    const show = (part: string): string => printable(part.replace(/\s/g, " "));
    const before = (position > 40 ? "..." : "") + show(this.text.slice(Math.max(0, position - 40), position));
    const after =
      show(this.text.slice(position, position + 30)) + (this.text.length > position + 30 ? "..." : "");
    throw new InputError(
      this.field,
      `at character ${position + 1}, ${reason}\n  ${before}${after}\n  ${" ".repeat(before.length)}^`,
      position,
    );
  }

  private unexpected(expected: string): never {
    this.fail(
      `expected ${expected}, but ${this.kind === END ? "the formula ends" : `got ${describe(this.token)}`}.`,
    );
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.unexpected(`"${token}"`);
  }

  finish(): void {
    if (this.kind !== END) this.unexpected("an operator such as + or *");
  }

  relation(): Relation {
    const { graph } = this;
    const left = this.sum();
    if (this.kind !== COMPARISON) return { node: left };
    if (this.token === "!=") this.unexpected('"<=", ">=" or "=="');
    const sense = this.comparison()[0];
    const middle = this.sum();
    const first = graph.valueOf(left);
    if (sense !== "=" && this.token.startsWith(sense)) {
      this.take();
      const last = graph.valueOf(this.sum());
      if (first === undefined || last === undefined)
        this.fail("expected numbers at both ends of a double inequality. Write it as two constraints.", 0);
      const [lower, upper] = (sense === "<" ? [first, last] : [last, first]).map((limit) => this.finite(limit));
      return { node: middle, limits: { lower, upper } };
    }
    const second = graph.valueOf(middle);
    if (second !== undefined) return { node: left, limits: this.limits(second, sense) };
    if (first !== undefined)
      return { node: middle, limits: this.limits(first, { "<": ">", ">": "<" }[sense] ?? "=") };
    return { node: graph.sub(left, middle), limits: this.limits(0, sense) };
  }

  private finite(limit: number): number {
    return Number.isFinite(limit) ? limit : this.fail(`expected a finite limit, but got ${limit}.`, 0);
  }

  private limits(value: number, side: string): Relation["limits"] {
    this.finite(value);
    return { lower: side === "<" ? -Infinity : value, upper: side === ">" ? Infinity : value };
  }

  private compare(left: number): number {
    if (this.kind !== COMPARISON) return left;
    const sense = this.comparison();
    const right = this.sum();
    if (sense === "!=") return negation(this.graph, this.graph.node(Op.Equal, left, right));
    const op = sense[0] === "=" ? Op.Equal : sense.length === 2 ? Op.LessEqual : Op.Less;
    return sense[0] === ">" ? this.graph.node(op, right, left) : this.graph.node(op, left, right);
  }

  sum(): number {
    let total = this.product();
    for (let { kind } = this; kind === "+" || kind === "-"; { kind } = this) {
      this.take();
      total = this.graph.node(kind === "+" ? Op.Add : Op.Sub, total, this.product());
    }
    return total;
  }

  private product(): number {
    let product = this.signed();
    for (let { kind } = this; kind === "*" || kind === "/"; { kind } = this) {
      this.take();
      product = this.graph.node(kind === "*" ? Op.Mul : Op.Div, product, this.signed());
    }
    return product;
  }

  private signed(): number {
    if (++this.depth > MAX_DEPTH)
      this.fail(
        `the nesting is deeper than ${MAX_DEPTH}. Move inner parts to definitions, each before its use.`,
      );
    let node: number;
    if (this.accept("-")) node = this.graph.node(Op.Neg, this.signed());
    else if (this.accept("+")) node = this.signed();
    else {
      node = this.atom();
      if (this.accept("^")) node = this.graph.node(Op.Pow, node, this.signed());
    }
    this.depth--;
    return node;
  }

  private atom(): number {
    const { value, start } = this;
    if (this.accept("(")) {
      const node = this.compare(this.sum());
      this.expect(")");
      return node;
    }
    if (this.accept(NUMBER)) return this.graph.constant(value);
    if (this.kind !== IDENTIFIER) this.unexpected('a number, a name or "("');
    const { token } = this;
    this.take();
    if (token === "x" && this.accept("[")) return this.variable();
    if (this.accept("(")) return this.call(token, start);
    const node = this.scope.lookup(token, this.depth + 2);
    if (node !== undefined) return node;
    if (token === "pi") return this.graph.constant(Math.PI);
    const hint = token === "x" ? " Variables are x[0], x[1] and so on." : suggest(token, this.scope.names());
    this.fail(`the name ${describe(token)} is unknown.${hint}`, start);
  }

  private variable(): number {
    const index = this.kind === NUMBER ? this.value : NaN;
    if (!(Number.isInteger(index) && index < this.graph.n))
      this.unexpected(`an index from 0 to ${this.graph.n - 1}`);
    this.take();
    this.expect("]");
    return index | 0;
  }

  private call(name: string, start: number): number {
    const builtin = FUNCTIONS.get(name);
    if (!builtin)
      this.fail(`the function ${describe(name)} is unknown.${suggest(name, FUNCTIONS.keys())}`, start);
    const args = [this.compare(this.sum())];
    while (this.accept(",")) args.push(this.compare(this.sum()));
    this.expect(")");
    const { arity } = builtin;
    if (arity === Infinity ? args.length < 2 : args.length !== arity) {
      this.fail(
        `${name} takes ${arity === Infinity ? "2 or more" : arity} argument${arity > 1 ? "s" : ""}, but got ${args.length}.`,
        start,
      );
    }
    return builtin.build(this.graph, args);
  }
}
