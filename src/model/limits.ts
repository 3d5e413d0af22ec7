// Bounds and limits that are formulas of the parameters.
import type { Layout } from "../../bindings/layout.js";
import { checkNumber, FINITE, InputError, isRecord, refuse } from "./check.js";
import { evaluateGraph } from "./formula/evaluate.js";
import { Graph } from "./formula/graph.js";
import { parseFormula } from "./formula/parse.js";
import { type Declarations, ProblemScope } from "./formula/scope.js";
import { indexOfName } from "./variables.js";

export type Sides = Pick<Layout, "lower" | "upper" | "lowerLimits" | "upperLimits">;

const OPPOSITE = {
  lower: "upper",
  upper: "lower",
  lowerLimits: "upperLimits",
  upperLimits: "lowerLimits",
} as const;

export class Limits {
  /** Each sets `count` entries from `first` on. */
  readonly formulas: { field: string; side: keyof Sides; first: number; count: number; node: number }[] = [];
  private scope: ProblemScope | undefined;

  constructor(
    private readonly n: number,
    private readonly declarations: Declarations,
  ) {}

  /**
   * Notes the formulas in what is given for `count` entries of a side. It comes back with the loosest finite
   * number in place of each, since compiling asks only whether a limit is finite.
   */
  take(field: string, given: unknown, side: keyof Sides, first: number, count: number): unknown {
    const { declarations } = this;
    if (declarations.parameters.size === 0) return given;
    const takeOne = (path: string, entry: unknown, place: number, length: number = 1): unknown => {
      if (typeof entry !== "string") return entry;
      const scope = (this.scope ??= new ProblemScope(new Graph(this.n), declarations));
      const node = parseFormula(path, entry, scope);
      if (scope.graph.reach([node]).some((part) => part < this.n))
        throw new InputError(
          path,
          "it may depend on parameters, but not on variables. Write it as a constraint.",
        );
      this.formulas.push({ field: path, side, first: place, count: length, node });
      return side.startsWith("lower") ? -Number.MAX_VALUE : Number.MAX_VALUE;
    };
    const length = declarations.arrayLengths.get(given as string);
    const entries =
      length === undefined ? given : Array.from({ length }, (_, i) => `${given as string}[${i}]`);
    if (Array.isArray(entries)) return entries.map((entry, i) => takeOne(`${field}[${i}]`, entry, first + i));
    if (!isRecord(given) || side.endsWith("Limits")) return takeOne(field, given, first, count);
    return Object.fromEntries(
      Object.entries(given).map(([name, entry]) => {
        const path = `${field}.${name}`;
        return [name, takeOne(path, entry, indexOfName(path, name, declarations.variables))];
      }),
    );
  }

  /** A copy of the compiled sides, with the formulas' values. */
  at(parameters: Float64Array, { lower, upper, lowerLimits, upperLimits }: Sides): Sides {
    const sides = {
      lower: lower.slice(),
      upper: upper.slice(),
      lowerLimits: lowerLimits.slice(),
      upperLimits: upperLimits.slice(),
    };
    const values = evaluateGraph((this.scope as ProblemScope).graph, lower, parameters);
    for (const { field, side, first, count, node } of this.formulas) {
      const value = checkNumber(field, values[node], FINITE);
      const isLower = side.startsWith("lower");
      const [own, other] = [sides[side], sides[OPPOSITE[side]]];
      for (let k = first; k < first + count; k++) {
        if (isLower ? value > other[k] : value < other[k])
          refuse(field, value, `${isLower ? "at most" : "at least"} the other side, ${other[k]}`);
        // A simplex has tightened its variables' bounds already.
        own[k] = isLower ? Math.max(own[k], value) : Math.min(own[k], value);
      }
    }
    return sides;
  }
}
