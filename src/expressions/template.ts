// Tagged templates. The formula language's parser reads each one once, with a name in place of each splice.
import { Op } from "../../bindings/codes.js";
import type { Expression, Nodes } from "../model/formula/expression.js";
import { Graph } from "../model/formula/graph.js";
import { parseFormula } from "../model/formula/parse.js";
import { checked } from "../satellite/checked.js";
import { fail, refuse } from "./errors.js";
import { apply, evaluate, type Operand, type Operation, type Walk } from "./formula.js";
import { entrywise, type Scalar, type UpToMatrix, type UpToVector } from "./shapes.js";

interface Step {
  op: Op;
  /** Earlier steps. */
  a: number;
  b: number;
  value: number;
}

/** Straight-line code, whose first steps are the splices that it uses and whose last is the result. */
export class Code implements Operation {
  private readonly steps: Step[];
  readonly splices: number[];

  constructor(graph: Graph, root: number) {
    const nodes = [...graph.reach([root])];
    const stepOf = new Map(nodes.map((node, k) => [node, k]));
    this.splices = nodes.filter((node) => node < graph.n);
    this.steps = nodes.map((node) => ({
      op: graph.ops[node],
      a: stepOf.get(graph.a[node]) ?? 0,
      b: stepOf.get(graph.b[node]) ?? 0,
      value: graph.values[node],
    }));
  }

  get length(): number {
    return this.steps.length;
  }

  isConstant(operands: readonly Operand[]): boolean {
    const { splices } = this;
    for (let k = 0; k < splices.length; k++) if (typeof operands[splices[k]] !== "number") return false;
    return true;
  }

  /** The value, where it `isConstant`. Most limits are one number, spliced in or written out. */
  evaluate(operands: readonly Operand[]): number {
    const { steps, splices } = this;
    if (steps.length > 1) return evaluate(this, operands);
    return splices.length > 0 ? (operands[splices[0]] as number) : steps[0].value;
  }

  build(walk: Walk, operands: readonly Operand[]): number {
    const { splices } = this;
    const { registers } = walk;
    for (let k = 0; k < splices.length; k++) registers[k] = walk.nodeOf(operands[splices[k]]);
    return this.run(walk.nodes, registers);
  }

  /** `registers` starts with the splices' nodes. */
  run(nodes: Nodes, registers: number[]): number {
    const { steps } = this;
    for (let k = this.splices.length; k < steps.length; k++) {
      const { op, a, b, value } = steps[k];
      registers[k] = op === Op.Constant ? nodes.constant(value) : nodes.node(op, registers[a], registers[b]);
    }
    return registers[steps.length - 1];
  }
}

export type Sense = "<" | ">" | "=";

/** Sides, with a comparison between each two. A plain formula has one side. */
export class Template {
  readonly sides: Code[];
  readonly comparisons: string[] = [];
  /** The first side less the last. */
  readonly difference: Code;
  /** Known once it has made a constraint. */
  sense: Sense | undefined = undefined;

  constructor(field: string, strings: readonly string[]) {
    const splices = new Map(strings.slice(1).map((_, k) => [`_${k + 1}`, k]));
    // The spaces keep "2${a}" and "${a}${b}" from being read as one token.
    const text = strings.reduce((left, right, k) => `${left} _${k} ${right}`).replace(/\s+/g, " ");
    if (text.includes("[")) fail(field, "a template has no indices. Put them in the splice: ${x[0]}.");
    if (/\bnorm ?\( _\d+ \)/.test(text))
      fail(field, "a template works entry by entry. For the norm of a vector, splice in ${norm(v)}.");

    const graph = new Graph(strings.length);
    const lookup = (name: string): number | undefined =>
      name === "pi"
        ? undefined
        : (splices.get(name) ?? fail(field, `the name "${name}" is unknown. Splice it in: \${${name}}.`));
    const scope = { graph, lookup, lengthOf: () => undefined, entry: () => NaN, names: () => [] };
    const roots = this.split(text).map((side) => checked(() => parseFormula(field, side, scope)));
    this.sides = roots.map((root) => new Code(graph, root));
    this.difference = new Code(graph, graph.sub(roots[0], roots[roots.length - 1]));
  }

  /** Cuts the text at the comparisons that are outside all brackets. */
  private split(text: string): string[] {
    const sides: string[] = [];
    let [depth, from] = [0, 0];
    for (const { 0: token, index } of text.matchAll(/[()]|[<>=!]=|[<>=]/g)) {
      if (token === "(") depth++;
      else if (token === ")") depth--;
      else if (depth === 0) {
        sides.push(text.slice(from, index));
        this.comparisons.push(token);
        from = index + token.length;
      }
    }
    return [...sides, text.slice(from)];
  }
}

export function isTemplate(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && "raw" in value;
}

const templates = new WeakMap<TemplateStringsArray, Template>();

export function templateOf(field: string, strings: TemplateStringsArray): Template {
  let template = templates.get(strings);
  if (template) return template;
  if (!isTemplate(strings)) refuse(field, strings, `a template, as in ${field}\`…\` with no brackets`);
  templates.set(strings, (template = new Template(field, strings)));
  return template;
}

export function fill(field: string, strings: TemplateStringsArray, values: unknown[]): unknown {
  const template = templateOf(field, strings);
  if (template.sides.length > 1)
    fail(field, "a comparison makes a constraint: write model.subjectTo`…`. In brackets, it is 1 or 0.");
  return entrywise(field, values, (operands) => apply(field, template.sides[0], operands));
}

/**
 * A formula with numbers and expressions spliced in: expr`${x} + ${dt} * cos(${angle})`.
 * On numbers alone it gives a number. On vectors or matrices it works entry by entry.
 */
export function expr(strings: TemplateStringsArray, ...values: number[]): number;
export function expr<T extends Scalar>(strings: TemplateStringsArray, ...values: (T | number)[]): T;
export function expr(strings: TemplateStringsArray, ...values: Scalar[]): Expression;
export function expr(strings: TemplateStringsArray, ...values: UpToVector<number>[]): number[];
export function expr<T extends Scalar>(
  strings: TemplateStringsArray,
  ...values: UpToVector<T | number>[]
): T[];
export function expr(strings: TemplateStringsArray, ...values: UpToVector<Scalar>[]): Expression[];
export function expr(strings: TemplateStringsArray, ...values: UpToMatrix<number>[]): number[][];
export function expr<T extends Scalar>(
  strings: TemplateStringsArray,
  ...values: UpToMatrix<T | number>[]
): T[][];
export function expr(strings: TemplateStringsArray, ...values: unknown[]): unknown {
  return fill("expr", strings, values);
}
