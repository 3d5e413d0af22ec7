import { checkRecord, InputError, isList, refuse } from "../check.js";
import { type DeclaredParameters, readParameters } from "../parameters.js";
import type { Graph } from "./graph.js";
import { parseFormula, type Scope } from "./parse.js";
import { isName } from "./scan.js";

/** The names that a problem declares. */
export interface Declarations extends DeclaredParameters {
  variables: Map<string, number>;
  definitions: Map<string, string>;
}

export function readDeclarations(
  problem: Record<string, unknown>,
  variables: Map<string, number>,
): Declarations {
  const parameters = new Map<string, number>();
  const definitions = new Map<string, string>();
  const entries = (field: string): [string, unknown][] => {
    const all = problem[field] === undefined ? [] : Object.entries(checkRecord(field, problem[field]));
    for (const [name] of all) {
      if (!isName(name))
        refuse(field, name, "names of letters, digits and _, that do not start with a digit");
      if (variables.has(name) || parameters.has(name))
        throw new InputError(`${field}.${name}`, "a variable or a parameter has this name already.");
    }
    return all;
  };
  const arrayLengths = new Map<string, number>();
  let count = 0;
  for (const [name, value] of entries("parameters")) {
    parameters.set(name, count);
    if (isList(value)) arrayLengths.set(name, value.length);
    count += arrayLengths.get(name) ?? 1;
  }
  if (arrayLengths.has("x"))
    throw new InputError("parameters.x", "x[0] is a variable, so an array needs another name.");
  const declared: Declarations = {
    variables,
    parameters,
    arrayLengths,
    parameterValues: new Float64Array(count),
    definitions,
  };
  declared.parameterValues = readParameters("parameters", problem.parameters, declared);
  for (const [name, text] of entries("definitions")) {
    definitions.set(name, typeof text === "string" ? text : refuse(`definitions.${name}`, text, "a formula"));
  }
  return declared;
}

const PARSING = -1;

/** The problem's names, as nodes of one graph. */
export class ProblemScope implements Scope {
  private readonly nodes = new Map<string, number>();

  constructor(
    readonly graph: Graph,
    private readonly declarations: Declarations,
  ) {
    // In the order given, so that a long chain of definitions needs no recursion.
    for (const name of declarations.definitions.keys()) this.lookup(name, 0);
  }

  lookup(name: string, depth: number): number | undefined {
    const { variables, parameters, definitions } = this.declarations;
    let node = variables.get(name) ?? this.nodes.get(name);
    if (node === PARSING) throw new InputError(`definitions.${name}`, "it depends on itself.");
    if (node !== undefined) return node;
    const parameter = parameters.get(name);
    const text = definitions.get(name);
    if (parameter !== undefined) node = this.graph.input(parameter);
    else if (text === undefined) return undefined;
    else {
      this.nodes.set(name, PARSING);
      node = parseFormula(`definitions.${name}`, text, this, depth);
    }
    this.nodes.set(name, node);
    return node;
  }

  lengthOf(name: string): number | undefined {
    return this.declarations.arrayLengths.get(name);
  }

  entry(name: string, index: number): number {
    return this.graph.input((this.declarations.parameters.get(name) as number) + index);
  }

  names(): string[] {
    const { variables, parameters, definitions } = this.declarations;
    return [...variables.keys(), ...parameters.keys(), ...definitions.keys()];
  }
}
