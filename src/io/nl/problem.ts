// The functions of a .nl file as a problem: as expressions for the solver, or as formulas for whoever looks.
import type { Constraint, Fn, Problem } from "../../index.js";
import { type Expression, PREBUILT, TO_NODE } from "../../model/formula/expression.js";
import type { Graph } from "../../model/formula/graph.js";
import { writeFormulas } from "./formulas.js";
import { Copier, type Program } from "./program.js";
import type { Limits } from "./segments.js";

/** The objective and the constraints are places in the program. */
export interface Functions {
  program: Program;
  objective: number | undefined;
  constraints: Int32Array;
  ranges: Limits;
  names: string[] | undefined;
}

const FIELDS = ["definitions", "objective", "constraints"] as const;
type Fields = Pick<Problem, (typeof FIELDS)[number]>;

const copiers = new WeakMap<Graph, Copier>();

class Part implements Expression {
  constructor(
    private readonly program: Program,
    private readonly place: number,
  ) {}

  [TO_NODE](graph: Graph): number {
    let copier = copiers.get(graph);
    if (copier?.program !== this.program) copiers.set(graph, (copier = new Copier(this.program, graph)));
    return copier.copy(this.place);
  }
}

function constraintsOf({ constraints, ranges, names }: Functions, fnOf: (i: number) => Fn): Constraint[] {
  const list: Constraint[] = [];
  for (let i = 0; i < constraints.length; i++) {
    const constraint: Constraint = { fn: fnOf(i), lower: ranges.lower[i], upper: ranges.upper[i] };
    if (names) constraint.name = names[i];
    list.push(constraint);
  }
  return list;
}

export function withExpressions(functions: Functions): Fields {
  const { program, objective, constraints } = functions;
  const part = (place: number): Fn => new Part(program, place);
  return {
    objective: objective === undefined ? 0 : part(objective),
    constraints: constraintsOf(functions, (i) => part(constraints[i])),
  };
}

function writeFields(functions: Functions, prefix: string): Fields {
  const { program, objective, constraints } = functions;
  const roots = objective === undefined ? [...constraints] : [...constraints, objective];
  const { formulas, definitions } = writeFormulas(program, roots, prefix);
  return {
    definitions,
    objective: formulas[constraints.length] ?? 0,
    constraints: constraintsOf(functions, (i) => formulas[i]),
  };
}

/**
 * A problem of formulas, which are written when one of their fields is first read.
 * Until then nobody can have changed them, so the solver may take the expressions in their place.
 */
export function withFormulas(variables: Pick<Problem, "x0" | "bounds">, functions: Functions): Problem {
  const names = ArrayBuffer.isView(variables.x0) ? [] : Object.keys(variables.x0);
  let prefix = "t";
  while (names.some((name) => name.startsWith(prefix))) prefix = `_${prefix}`;

  let written: Fields | undefined;
  const fields = (): Fields => (written ??= writeFields(functions, prefix));
  const problem = { ...variables } as Problem;
  const getters = FIELDS.map((field) => {
    const get = (): unknown => fields()[field];
    function set(this: Problem, value: unknown): void {
      Object.defineProperty(this, field, { value, writable: true, enumerable: true, configurable: true });
    }
    Object.defineProperty(problem, field, { get, set, enumerable: true, configurable: true });
    return get;
  });

  function prebuilt(this: Problem): Problem | undefined {
    const isAsRead = FIELDS.every(
      (field, k) => Object.getOwnPropertyDescriptor(this, field)?.get === getters[k],
    );
    if (written || !isAsRead || Object.getPrototypeOf(this) !== Object.prototype) return undefined;
    const others = Object.keys(this).filter((key) => !(FIELDS as readonly string[]).includes(key));
    const given = Object.fromEntries(others.map((key) => [key, this[key as keyof Problem]]));
    return { ...given, ...withExpressions(functions) } as Problem;
  }
  return Object.defineProperty(problem, PREBUILT, { value: prebuilt });
}
