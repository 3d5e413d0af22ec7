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

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const WORD = String.raw`[\p{L}_][\p{L}\p{N}_]{0,${MAX_NAME - 1}}`;
const TOKEN = new RegExp(String.raw`\s*(${NUMBER}|${WORD}|\*\*|[<>=!]=|\S|$)`, "uy");
const NAME = new RegExp(`^${WORD}$`, "u");
const COMPARISONS = new Set(["<=", "<", ">=", ">", "==", "=", "!="]);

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
  /** The next token, which is empty at the end, and where it starts and ends. */
  private token = "";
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

  private take(): string {
    const taken = this.token;
    TOKEN.lastIndex = this.end;
    this.token = TOKEN.exec(this.text)?.[1] ?? "";
    this.end = TOKEN.lastIndex;
    this.start = this.end - this.token.length;
    return taken;
  }

  private accept(token: string): boolean {
    return this.token === token && this.take() === token;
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
      `expected ${expected}, but ${this.token === "" ? "the formula ends" : `got ${describe(this.token)}`}.`,
    );
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.unexpected(`"${token}"`);
  }

  finish(): void {
    if (this.token !== "") this.unexpected("an operator such as + or *");
  }

  relation(): Relation {
    const { graph } = this;
    const left = this.sum();
    if (!COMPARISONS.has(this.token)) return { node: left };
    if (this.token === "!=") this.unexpected('"<=", ">=" or "=="');
    const sense = this.take()[0];
    const middle = this.sum();
    const finite = (limit: number): number =>
      Number.isFinite(limit) ? limit : this.fail(`expected a finite limit, but got ${limit}.`, 0);
    const limitsFor = (value: number, side: string): Relation["limits"] => ({
      lower: side === "<" ? -Infinity : finite(value),
      upper: side === ">" ? Infinity : finite(value),
    });
    const first = graph.valueOf(left);
    if (sense !== "=" && this.token.startsWith(sense)) {
      this.take();
      const last = graph.valueOf(this.sum());
      if (first === undefined || last === undefined)
        this.fail("expected numbers at both ends of a double inequality. Write it as two constraints.", 0);
      const [lower, upper] = (sense === "<" ? [first, last] : [last, first]).map(finite);
      return { node: middle, limits: { lower, upper } };
    }
    const second = graph.valueOf(middle);
    if (second !== undefined) return { node: left, limits: limitsFor(second, sense) };
    if (first !== undefined)
      return { node: middle, limits: limitsFor(first, { "<": ">", ">": "<" }[sense] ?? "=") };
    return { node: graph.sub(left, middle), limits: limitsFor(0, sense) };
  }

  private compare(left: number): number {
    if (!COMPARISONS.has(this.token)) return left;
    const sense = this.take();
    const right = this.sum();
    if (sense === "!=") return negation(this.graph, this.graph.node(Op.Equal, left, right));
    const op = sense[0] === "=" ? Op.Equal : sense.length === 2 ? Op.LessEqual : Op.Less;
    return sense[0] === ">" ? this.graph.node(op, right, left) : this.graph.node(op, left, right);
  }

  sum(): number {
    let total = -1;
    for (let sign = "+"; ; sign = this.take()) {
      let product = this.signed();
      while (this.token === "*" || this.token === "/") {
        product = this.graph.node(this.take() === "*" ? Op.Mul : Op.Div, product, this.signed());
      }
      total = total < 0 ? product : this.graph.node(sign === "+" ? Op.Add : Op.Sub, total, product);
      if (this.token !== "+" && this.token !== "-") return total;
    }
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
      if (this.accept("^") || this.accept("**")) node = this.graph.node(Op.Pow, node, this.signed());
    }
    this.depth--;
    return node;
  }

  private atom(): number {
    const { token, start } = this;
    if (this.accept("(")) {
      const node = this.compare(this.sum());
      this.expect(")");
      return node;
    }
    if (token !== "." && (token[0] === "." || (token[0] >= "0" && token[0] <= "9")))
      return this.graph.constant(Number(this.take()));
    if (token !== "x" && !isName(token)) this.unexpected('a number, a name or "("');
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
    const index = this.token === "" ? NaN : Number(this.token);
    if (!(Number.isInteger(index) && index < this.graph.n))
      this.unexpected(`an index from 0 to ${this.graph.n - 1}`);
    this.take();
    this.expect("]");
    return index;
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
