// Turns the prefix expressions of a .nl file into formulas.
import { fail, unexpected } from "../errors.js";
import type { Cursor } from "./cursor.js";
import type { Header } from "./header.js";
import { type Operator, OPERATORS, PIECEWISE, PIECEWISE_LINEAR, UNSUPPORTED } from "./operators.js";

/** Deeper parts become definitions, which keeps every formula well within the parser's nesting limit. */
const MAX_DEPTH = 50;

/** An operator that is waiting for operands. */
interface Pending {
  operator: Operator;
  arity: number;
  operands: string[];
  /** Of its deepest operand. */
  depth: number;
}

export function literal(value: number): string {
  if (!Number.isFinite(value)) return `(${Math.sign(value)}/0)`;
  return value < 0 ? `(${value})` : String(value);
}

export class Expressions {
  /** Each comes after those that it uses. */
  readonly definitions: Record<string, string> = {};
  private count = 0;
  private readonly definedVariables = new Map<number, string>();

  constructor(
    private readonly cursor: Cursor,
    private readonly header: Header,
    /** No variable's name starts with it. */
    private readonly prefix: string,
  ) {}

  private define(formula: string): string {
    const name = this.prefix + this.count++;
    this.definitions[name] = formula;
    return name;
  }

  /** Reads a V segment. */
  readDefinedVariable(): void {
    const { cursor } = this;
    const index = this.readIndex();
    if (index < this.header.variables || this.definedVariables.has(index))
      fail(cursor.place, `variable ${index} is defined already.`);
    const count = cursor.index("a count", 2 ** 31);
    cursor.integer(); // Where it is used.
    const linear = this.readLinear(count);
    this.definedVariables.set(index, this.define([this.read(), ...linear].join("+")));
  }

  /** Reads `count` pairs of a variable and its coefficient, and returns the products. */
  readLinear(count: number): string[] {
    const terms: string[] = [];
    for (let k = 0; k < count; k++) {
      this.cursor.startRecord();
      const variable = this.readVariable();
      const coefficient = this.cursor.finite();
      if (coefficient !== 0) terms.push(`${literal(coefficient)}*${variable}`);
    }
    return terms;
  }

  /** Reads one expression, with no recursion, since a long sum may be nested as deep as it is long. */
  read(): string {
    const stack: Pending[] = [];
    for (;;) {
      const tag = this.cursor.tag();
      if (tag === "o") {
        stack.push(this.readOperator());
        continue;
      }
      let formula = this.readLeaf(tag);
      for (let depth = 0; ; stack.pop()) {
        const top = stack.at(-1);
        if (!top) return formula;
        if (depth >= MAX_DEPTH || (depth > 0 && top.operator.repeats))
          [formula, depth] = [this.define(formula), 0];
        top.depth = Math.max(top.depth, depth);
        if (top.operands.push(formula) < top.arity) break;
        [formula, depth] = [top.operator.write(top.operands), top.depth + 1];
      }
    }
  }

  private readOperator(): Pending {
    const { cursor } = this;
    const code = cursor.integer();
    const operator = code === PIECEWISE_LINEAR ? PIECEWISE : OPERATORS[code];
    if (!operator)
      fail(cursor.place, `conex does not handle the operator ${UNSUPPORTED[code] ?? `o${code}`}.`);
    let { arity } = operator;
    if (arity === undefined) {
      cursor.startRecord();
      arity = cursor.integer() * (operator === PIECEWISE ? 2 : 1);
      if (arity < 1) unexpected(cursor.place, "at least 1 operand", arity);
    }
    return { operator, arity, operands: [], depth: 0 };
  }

  private readLeaf(tag: string): string {
    const { cursor } = this;
    if (tag === "v") return this.readVariable();
    if (tag === "n") return literal(cursor.number());
    if (tag === "s" || tag === "l") return literal(cursor.integer(tag === "s" ? 2 : 4));
    if (tag === "f") fail(cursor.place, "conex does not handle imported functions.");
    unexpected(cursor.place, "an operator, a number or a variable", tag);
  }

  private readIndex(): number {
    return this.cursor.index("a variable's index", this.header.variables + this.header.definedVariables);
  }

  private readVariable(): string {
    const index = this.readIndex();
    if (index < this.header.variables) return `x[${index}]`;
    return (
      this.definedVariables.get(index) ??
      fail(this.cursor.place, `variable ${index} is used before it is defined.`)
    );
  }
}
