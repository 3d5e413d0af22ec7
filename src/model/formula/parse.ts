// comparison = sum (("<=" | "<" | ">=" | ">" | "==" | "=" | "!=") sum)?     within brackets only
// sum        = product (("+" | "-") product)*
// product    = signed (("*" | "/") signed)*
// signed     = ("+" | "-") signed | atom (("^" | "**") signed)?
// atom       = number | name | name "[" index "]" | name "(" comparison, … ")" | "(" comparison ")"
import { Op } from "../../../bindings/codes.js";
import { describe, InputError, printable, refuse, suggest } from "../check.js";
import { FUNCTIONS, negation } from "./functions.js";
import type { Graph } from "./graph.js";
import { Scanner, Token } from "./scan.js";

/** The deepest nesting of brackets, signs, powers and definitions used before they are defined. */
const MAX_DEPTH = 1000;
/** The most characters in one formula. */
const MAX_LENGTH = 100_000_000;

/** The names of JavaScript's and Python's libraries, as in Math.sin. They are passed over. */
const LIBRARIES = ["Math", "math", "np"];
/** What to write in place of a name that is unknown. */
const HINTS = new Map([
  ["x", " Variables are x[0], x[1] and so on."],
  ["e", " Euler's number is exp(1)."],
]);

/** What names mean. */
export interface Scope {
  readonly graph: Graph;
  /** `depth` is the nesting so far, for a definition that has yet to be parsed. */
  lookup(name: string, depth: number): number | undefined;
  /** Undefined unless the name is an array's. */
  lengthOf(name: string): number | undefined;
  entry(name: string, index: number): number;
  names(): Iterable<string>;
}

/** A constraint's function and limits. */
export interface Relation {
  node: number;
  limits?: { lower: number; upper: number };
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

class Parser extends Scanner {
  private readonly graph: Graph;

  constructor(
    private readonly field: string,
    text: string,
    private readonly scope: Scope,
    private depth: number,
  ) {
    super(text);
    if (text.length > MAX_LENGTH) refuse(field, text.length, `a length of at most ${MAX_LENGTH} characters`);
    this.graph = scope.graph;
    this.take();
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
      `expected ${expected}, but ${this.kind === Token.End ? "the formula ends" : `got ${describe(this.token)}`}.`,
    );
  }

  private expect(kind: Token): void {
    if (!this.accept(kind)) this.unexpected(`"${String.fromCharCode(kind)}"`);
  }

  finish(): void {
    if (this.kind !== Token.End) this.unexpected("an operator such as + or *");
  }

  relation(): Relation {
    const { graph } = this;
    const left = this.sum();
    if (this.kind !== Token.Comparison) return { node: left };
    if (this.text[this.start] === "!") this.unexpected('"<=", ">=" or "=="');
    const sense = this.text[this.start];
    this.take();
    // The usual limit, a number at the very end, needs no node.
    const { value, end } = this;
    if (end === this.text.length && this.accept(Token.Number))
      return { node: left, limits: this.limits(value, sense) };
    const middle = this.sum();
    const first = graph.valueOf(left);
    if (sense !== "=" && this.kind === Token.Comparison && this.text[this.start] === sense) {
      this.take();
      const last = graph.valueOf(this.sum());
      if (first === undefined || last === undefined)
        this.fail("expected numbers at both ends of a double inequality. Write it as two constraints.", 0);
      const [lower, upper] = (sense === "<" ? [first, last] : [last, first]).map((limit) =>
        this.finite(limit),
      );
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
    if (this.kind !== Token.Comparison) return left;
    const sense = this.token;
    this.take();
    const right = this.sum();
    if (sense === "!=") return negation(this.graph, this.graph.node(Op.Equal, left, right));
    const op = sense[0] === "=" ? Op.Equal : sense.length === 2 ? Op.LessEqual : Op.Less;
    return sense[0] === ">" ? this.graph.node(op, right, left) : this.graph.node(op, left, right);
  }

  sum(): number {
    let total = this.product();
    for (let { kind } = this; kind === Token.Plus || kind === Token.Minus; { kind } = this) {
      this.take();
      total = this.graph.node(kind === Token.Plus ? Op.Add : Op.Sub, total, this.product());
    }
    return total;
  }

  private product(): number {
    let product = this.signed();
    for (let { kind } = this; kind === Token.Times || kind === Token.Over; { kind } = this) {
      this.take();
      product = this.graph.node(kind === Token.Times ? Op.Mul : Op.Div, product, this.signed());
    }
    return product;
  }

  private signed(): number {
    if (++this.depth > MAX_DEPTH)
      this.fail(
        `the nesting is deeper than ${MAX_DEPTH}. Move inner parts to definitions, each before its use.`,
      );
    let node: number;
    if (this.accept(Token.Minus)) node = this.graph.node(Op.Neg, this.signed());
    else if (this.accept(Token.Plus)) node = this.signed();
    else {
      node = this.atom();
      if (this.accept(Token.Power)) node = this.graph.node(Op.Pow, node, this.signed());
    }
    this.depth--;
    return node;
  }

  private atom(): number {
    const { value, start } = this;
    if (this.accept(Token.Open)) {
      const node = this.compare(this.sum());
      this.expect(Token.Close);
      return node;
    }
    if (this.kind === Token.Variable) {
      // An index out of range is read again by itself, for the refusal to point at.
      if (value >= this.graph.n) this.end = start + 2;
      this.take();
      return value < this.graph.n ? value | 0 : this.index(this.graph.n);
    }
    if (this.accept(Token.Number)) return this.graph.constant(value);
    if (this.kind !== Token.Name) this.unexpected('a number, a name or "("');
    const { token } = this;
    this.take();
    if (token === "x" && this.accept(Token.OpenIndex)) return this.index(this.graph.n);
    if (this.accept(Token.Open)) return this.call(token, start);
    if (LIBRARIES.includes(token) && this.accept(Token.Point)) return this.member();
    const length = this.scope.lengthOf(token);
    if (length !== undefined) {
      if (!this.accept(Token.OpenIndex))
        this.fail(`${token} is an array. Write an entry, such as ${token}[0].`, start);
      return this.scope.entry(token, this.index(length));
    }
    const node = this.scope.lookup(token, this.depth + 2);
    if (node !== undefined) return node;
    if (token === "pi" || token === "PI") return this.graph.constant(Math.PI);
    const hint = suggest(token, this.scope.names());
    this.fail(`the name ${describe(token)} is unknown.${HINTS.get(token) ?? hint}`, start);
  }

  /** What follows a library's name, which the problem's own names do not hide. */
  private member(): number {
    const { token, start } = this;
    if (!this.accept(Token.Name)) this.unexpected("a name");
    if (/^(pi|e)$/i.test(token)) return this.graph.constant(token.length > 1 ? Math.PI : Math.E);
    if (!this.accept(Token.Open)) this.fail("expected PI, E or a function.", start);
    return this.call(token, start);
  }

  private index(length: number): number {
    const index = this.kind === Token.Number ? this.value : NaN;
    if (!(Number.isInteger(index) && index < length)) this.unexpected(`an index from 0 to ${length - 1}`);
    this.take();
    this.expect(Token.CloseIndex);
    return index | 0;
  }

  private call(name: string, start: number): number {
    const builtin = FUNCTIONS.get(name);
    if (!builtin)
      this.fail(`the function ${describe(name)} is unknown.${suggest(name, FUNCTIONS.keys())}`, start);
    const args = [this.compare(this.sum())];
    while (this.accept(Token.Comma)) args.push(this.compare(this.sum()));
    this.expect(Token.Close);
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
