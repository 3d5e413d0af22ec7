// Expressions, as operations on operands. They are ordinary objects, so those that nothing uses are collected.
import { APPLY } from "../model/formula/evaluate.js";
import { type Expression, type Names, type Nodes, TO_NODE } from "../model/formula/expression.js";
import type { Graph } from "../model/formula/graph.js";
import { fail, refuse, refuseMixing } from "./errors.js";
import { type Leaves, leavesOf } from "./leaves.js";

export type Operand = number | Symbolic;

/** Tells one model's expressions from another's. */
export interface Owner {
  /** About how many nodes its constraints make, so that a graph need grow only once. */
  nodeCount: number;
}

export interface Operation {
  /** The walk has been to all the operands already. */
  build(walk: Walk, operands: readonly Operand[]): number;
}

/** Its one operand is the parameter's number. */
export const PARAMETER: Operation = { build: ({ leaves }, [index]) => leaves.parameter(index as number) };

const walks = new WeakMap<Graph, Walk>();

/** The one walk that builds on a graph. */
export function walkOf(graph: Graph, names: Names, model: Owner): Walk {
  let walk = walks.get(graph);
  if (!walk) {
    walks.set(graph, (walk = new Walk(graph, leavesOf(graph, names), model)));
    graph.reserve(model.nodeCount);
  }
  if (walk.model !== model) refuseMixing("problem");
  return walk;
}

/** What a model's variables and formulas share. */
export abstract class Symbolic implements Expression {
  abstract readonly model: Owner;

  [TO_NODE](graph: Graph, names: Names): number {
    return walkOf(graph, names, this.model).visit(this);
  }

  [Symbol.toPrimitive](): never {
    fail(
      "expression",
      "JavaScript's operators, Math and untagged templates cannot take one. Write expr`${a} + ${b}`, or read it with solution.value.",
    );
  }
}

export class Variable extends Symbolic {
  constructor(
    readonly model: Owner,
    readonly index: number,
  ) {
    super();
  }
}

export class Formula extends Symbolic {
  /** The last walk that came here, and the place of the result in it. */
  visitor = 0;
  place = 0;

  constructor(
    readonly model: Owner,
    readonly operation: Operation,
    readonly operands: readonly Operand[],
  ) {
    super();
  }
}

/** Builds formulas on some nodes, each once. It has no recursion, since a running total is as deep as it is long. */
export class Walk {
  private static count = 0;
  /** Scratch for an operation. */
  readonly registers: number[] = [];
  private readonly id = ++Walk.count;
  private readonly results: number[] = [];
  private readonly waiting: Formula[] = [];

  constructor(
    readonly nodes: Nodes,
    readonly leaves: Leaves,
    readonly model?: Owner,
  ) {}

  nodeOf(operand: Operand): number {
    if (typeof operand === "number") return this.nodes.constant(operand);
    if (operand instanceof Variable) return this.leaves.variable(operand.index);
    return this.results[(operand as Formula).place];
  }

  visit(root: Operand): number {
    const { id, results, waiting } = this;
    let depth = 0;
    if (root instanceof Formula) waiting[depth++] = root;
    while (depth > 0) {
      const top = depth - 1;
      const formula = waiting[top];
      if (formula.visitor !== id) {
        const { operands } = formula;
        for (let k = operands.length - 1; k >= 0; k--) {
          const operand = operands[k];
          if (operand instanceof Formula && operand.visitor !== id) waiting[depth++] = operand;
        }
        if (depth > top + 1) continue;
        formula.place = results.push(formula.operation.build(this, operands)) - 1;
        formula.visitor = id;
      }
      depth = top;
    }
    return this.nodeOf(root);
  }
}

/** Nodes that are their own values, so that to build on them is to evaluate. */
export const ARITHMETIC: Nodes = {
  constant: (value) => value,
  node: (op, a, b = a) => (APPLY[op] as (a: number, b: number) => number)(a, b),
};

const ON_NUMBERS = new Walk(ARITHMETIC, { variable: () => NaN, parameter: () => NaN });

export function evaluate(operation: Operation, numbers: readonly Operand[]): number {
  return operation.build(ON_NUMBERS, numbers);
}

/** Checks operands, and returns their model, or undefined if all are numbers. */
export function modelOf(field: string, operands: readonly unknown[]): Owner | undefined {
  let model: Owner | undefined;
  let hasNaN = false;
  for (let k = 0; k < operands.length; k++) {
    const operand = operands[k];
    if (typeof operand === "number") hasNaN ||= Number.isNaN(operand);
    else if (!(operand instanceof Symbolic)) refuse(field, operand, "numbers or expressions");
    else if ((model ??= operand.model) !== operand.model) refuseMixing(field);
  }
  if (model && hasNaN) refuse(field, NaN, "numbers or expressions");
  return model;
}

/** A number if all the operands are. Otherwise the formula keeps the array. */
export function apply(field: string, operation: Operation, operands: readonly unknown[]): Operand {
  const model = modelOf(field, operands);
  return model
    ? new Formula(model, operation, operands as Operand[])
    : evaluate(operation, operands as number[]);
}
