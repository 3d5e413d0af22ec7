// Reads the simple convex terms, and refuses the combinations that have no exact prox.
import { Coupling } from "../../bindings/codes.js";
import type { BlockLayout, Layout, Weights } from "../../bindings/layout.js";
import {
  checkBroadcast,
  checkList,
  checkNumber,
  checkNumbers,
  checkRecord,
  InputError,
  isList,
  NONNEGATIVE,
  POSITIVE,
  refuse,
  whole,
} from "./check.js";
import { type PatternBuilder, placeOf } from "./pattern.js";
import { readSlice, type Variables } from "./variables.js";

type Given = Record<string, unknown>;

export function readNorm(field: string, given: Given, n: number): Omit<Weights, "row"> {
  const term = checkRecord(field, given, ["kind", "weights", "offset", "length", "center"]);
  const list = [term.weights, term.center].find(isList);
  const { start, length } = readSlice(field, term, n, list?.length);
  return { start, values: checkBroadcast(`${field}.weights`, term.weights, NONNEGATIVE, length, 1) };
}

/** Each group's members are in order. */
export function readGroups(
  field: string,
  given: Given,
  n: number,
): { groups: Int32Array[]; weights: Float64Array } {
  const term = checkRecord(field, given, ["kind", "groups", "weights", "center"]);
  const groups = checkList(`${field}.groups`, term.groups, "an array of arrays of variables' indices");
  const weights = checkBroadcast(`${field}.weights`, term.weights, NONNEGATIVE, groups.length, 1);
  const read = (group: unknown, k: number): Int32Array => {
    const members = new Int32Array(checkNumbers(`${field}.groups[${k}]`, group, whole(0, n - 1))).sort();
    const repeated = members.find((j, place) => j === members[place - 1]);
    if (repeated === undefined) return members;
    throw new InputError(`${field}.groups[${k}]`, `it lists variable ${repeated} twice.`);
  };
  return { groups: groups.map(read), weights };
}

export class ConvexTerms {
  readonly l1: Weights[] = [];
  readonly splines: Layout["splines"] = [];
  readonly blocks: BlockLayout[];
  /** The terms with a kink, which must be convex in the direction that their function is pushed. */
  private readonly kinks: { field: string; row: number; weight: number }[] = [];
  private owners: (BlockLayout | undefined)[] | undefined;

  constructor(
    private readonly variables: Variables,
    private readonly pattern: PatternBuilder,
  ) {
    this.blocks = [...variables.sets];
  }

  addNorm(field: string, term: Given, row: number, weight: number): void {
    const { start, values } = readNorm(field, term, this.variables.n);
    const { length } = values;
    const factor = term.kind === "l1" ? weight : 2 * weight;
    for (let j = 0; j < length; j++) values[j] *= factor;
    this.pattern.addRange(row, start, length);
    if (term.kind === "l1") this.addL1(field, { row, start, values }, weight);
    else this.splines.push({ row, start, values, from: 0, to: Infinity });
  }

  /** MCP and SCAD are λ|t| less a smooth convex spline. */
  addPenalty(field: string, given: Given, row: number, weight: number): void {
    const term = checkRecord(field, given, ["kind", "lambda", "gamma", "offset", "length"]);
    const { start, length } = readSlice(field, term, this.variables.n);
    const isScad = term.kind === "scad";
    const lambda = checkNumber(`${field}.lambda`, term.lambda, POSITIVE);
    const gamma = checkNumber(`${field}.gamma`, term.gamma, POSITIVE, isScad ? 3.7 : 3);
    if (isScad && gamma <= 1) refuse(`${field}.gamma`, gamma, "a number above 1");
    const filled = (value: number): Float64Array => new Float64Array(length).fill(weight * value);
    this.pattern.addRange(row, start, length);
    this.addL1(field, { row, start, values: filled(lambda) }, weight);
    this.splines.push({
      row,
      start,
      values: filled(-1 / (isScad ? gamma - 1 : gamma)),
      from: isScad ? lambda : 0,
      to: gamma * lambda,
    });
  }

  private addL1(field: string, term: Weights, weight: number): void {
    this.l1.push(term);
    this.kinks.push({ field, row: term.row, weight });
  }

  addGroups(field: string, given: Given, row: number, weight: number): void {
    const { groups, weights } = readGroups(field, given, this.variables.n);
    groups.forEach((members, k) => {
      if (members.length === 0) return;
      this.blockFor(`${field}.groups[${k}]`, members).uses.push({ row, weight: weight * weights[k] });
      this.pattern.addList(row, members);
    });
    this.kinks.push({ field, row, weight });
  }

  private blockFor(field: string, members: Int32Array): BlockLayout {
    if (!this.owners) {
      this.owners = new Array<BlockLayout | undefined>(this.variables.n);
      for (const set of this.blocks) for (const j of set.members) this.owners[j] = set;
    }
    const earlier = this.owners[members[0]];
    if (earlier?.coupling === Coupling.Group && earlier.members.join() === members.join()) return earlier;
    const block: BlockLayout = { coupling: Coupling.Group, members, size: 0, uses: [] };
    for (const j of members) {
      const other = this.owners[j]?.coupling;
      if (other !== undefined) {
        const what =
          other === Coupling.Group
            ? "another group: overlapping groupL2 terms have"
            : "a simplex or a ball: groupL2 on such a set has";
        throw new InputError(field, `variable ${j} is also in ${what} no exact prox.`);
      }
      this.owners[j] = block;
    }
    this.blocks.push(block);
    return block;
  }

  checkSigns(lowerLimits: ArrayLike<number>, upperLimits: ArrayLike<number>): void {
    for (const { field, row, weight } of this.kinks) {
      const isPushedDown = row === 0 || upperLimits[row] < Infinity;
      if ((weight < 0 && isPushedDown) || (weight > 0 && lowerLimits[row] > -Infinity)) {
        throw new InputError(
          field,
          "an l1, groupL2, mcp or scad term has an exact prox only with a positive weight, in the objective or under " +
            "an upper limit alone. Write it as a formula with abs() instead.",
        );
      }
    }
  }
}

/** Adds the l1 and group terms' subgradients of least norm to a Jacobian in the layout's pattern. */
export function addSubgradients(layout: Layout, x: Float64Array, jacobian: Float64Array): void {
  for (const { row, start, values } of layout.l1) {
    const first = placeOf(layout, row, start);
    values.forEach((weight, k) => (jacobian[first + k] += weight * Math.sign(x[start + k])));
  }
  for (const { members, uses } of layout.blocks) {
    const norm = Math.sqrt(members.reduce((squares, j) => squares + x[j] ** 2, 0));
    if (norm === 0) continue;
    for (const { row, weight } of uses) {
      for (const j of members) jacobian[placeOf(layout, row, j)] += (weight * x[j]) / norm;
    }
  }
}
