// Reads the prefix expressions of a .nl file into a program.
import { Op } from "../../../bindings/codes.js";
import type { Builtin } from "../../model/formula/functions.js";
import { fail, unexpected } from "../errors.js";
import type { Cursor } from "./cursor.js";
import type { Header } from "./header.js";
import { OPERATORS, PIECEWISE, UNSUPPORTED } from "./operators.js";
import { Program } from "./program.js";

/** Few files take less: an operator and an operand each have a line, or five bytes. */
const BYTES_PER_OPERATION = 6;

/** What it reads, it returns as a place in the program. */
export class Expressions {
  readonly program: Program;
  private readonly definedVariables = new Map<number, number>();
  /** Stacks: the operators that wait, the operands read so far, and the range of those that each operator takes. */
  private readonly operators: Builtin[] = [];
  private readonly operands: number[] = [];
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly header: Header,
  ) {
    this.program = new Program(header.variables, Math.ceil(cursor.bytes.length / BYTES_PER_OPERATION));
  }

  /** Reads a V segment. */
  readDefinedVariable(): void {
    const { cursor } = this;
    const index = this.readIndex();
    if (index < this.header.variables || this.definedVariables.has(index))
      fail(cursor.place, `variable ${index} is defined already.`);
    const count = cursor.index("a count", 2 ** 31);
    cursor.integer(); // Where it is used.
    const start = this.program.size;
    this.readLinear(count);
    const end = this.program.size;
    this.definedVariables.set(index, this.addLinear(this.read(), start, end));
  }

  /** Reads `count` pairs of a variable and its coefficient. The products take the program's next places. */
  readLinear(count: number): void {
    const { cursor, program } = this;
    for (let k = 0; k < count; k++) {
      cursor.startRecord();
      const variable = this.readVariable();
      const coefficient = cursor.finite();
      if (coefficient !== 0) program.node(Op.Mul, program.constant(coefficient), variable);
    }
  }

  /** Adds the products at the places from `start` up to `end` to an expression. */
  addLinear(expression: number, start: number, end: number): number {
    let total = expression;
    for (let place = start; place < end; place++) total = this.program.node(Op.Add, total, place);
    return total;
  }

  /** Reads one expression, with no recursion, since a long sum may be nested as deep as it is long. */
  read(): number {
    const { cursor, program, operators, operands, starts, ends } = this;
    for (let top = -1, height = 0; ;) {
      const tag = cursor.tag();
      if (tag === "o") {
        const operator = (operators[++top] = this.readOperator());
        starts[top] = height;
        ends[top] = height + (operator.arity === Infinity ? this.readArity(operator) : operator.arity);
        continue;
      }
      operands[height++] = this.readLeaf(tag);
      for (; top >= 0 && height === ends[top]; top--) {
        const { op, build } = operators[top];
        const start = starts[top];
        operands[start] =
          op === undefined
            ? build(program, operands.slice(start, height))
            : program.node(op, operands[start], operands[height - 1]);
        height = start + 1;
      }
      if (top < 0) return operands[0];
    }
  }

  private readOperator(): Builtin {
    const code = this.cursor.opcode();
    return (
      OPERATORS[code] ??
      fail(this.cursor.place, `conex does not handle the operator ${UNSUPPORTED[code] ?? `o${code}`}.`)
    );
  }

  private readArity(operator: Builtin): number {
    this.cursor.startRecord();
    const arity = this.cursor.integer() * (operator === PIECEWISE ? 2 : 1);
    return arity >= 1 ? arity : unexpected(this.cursor.place, "at least 1 operand", arity);
  }

  private readLeaf(tag: string): number {
    const { cursor, program } = this;
    if (tag === "v") return this.readVariable();
    if (tag === "n") return program.constant(cursor.number());
    if (tag === "s" || tag === "l") return program.constant(tag === "s" ? cursor.short() : cursor.long());
    if (tag === "f") fail(cursor.place, "conex does not handle imported functions.");
    unexpected(cursor.place, "an operator, a number or a variable", tag);
  }

  private readIndex(): number {
    return this.cursor.index("a variable's index", this.header.variables + this.header.definedVariables);
  }

  private readVariable(): number {
    const index = this.readIndex();
    if (index < this.header.variables) return index;
    return (
      this.definedVariables.get(index) ??
      fail(this.cursor.place, `variable ${index} is used before it is defined.`)
    );
  }
}
