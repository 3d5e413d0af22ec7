import type { Layout, Weights } from "../../bindings/layout.js";
import { buildCentered } from "./centered.js";
import {
  checkChoice,
  checkNumber,
  checkNumbers,
  checkRecord,
  FINITE,
  isList,
  isRecord,
  refuse,
  whole,
} from "./check.js";
import { ConvexTerms } from "./convex.js";
import { Matrices } from "./data/matrix.js";
import { isRowStream } from "./data/row-stream.js";
import { StreamedTerm } from "./data/streamed-term.js";
import { DataTerms } from "./data/terms.js";
import { isExpression, TO_NODE } from "./formula/expression.js";
import { Graph } from "./formula/graph.js";
import { parseFormula } from "./formula/parse.js";
import { type Declarations, ProblemScope } from "./formula/scope.js";
import { Callbacks } from "./host/callbacks.js";
import { PatternBuilder } from "./pattern.js";
import { forEachTerm } from "./sums.js";
import { readOffset, type Variables } from "./variables.js";

const KINDS = [
  "meanLoss",
  "cvar",
  "linear",
  "quadratic",
  "l1",
  "squaredL2",
  "groupL2",
  "mcp",
  "scad",
  "sum",
  "scale",
] as const;

type Given = Record<string, unknown>;

/** Sorts the parts of each function by who evaluates them. */
export class Builder {
  readonly pattern: PatternBuilder;
  readonly callbacks: Callbacks;
  readonly convex: ConvexTerms;
  readonly data: DataTerms;
  readonly linear: Weights[] = [];
  readonly quadratics: Layout["quadratics"] = [];
  /** The node of each function's formula part. */
  readonly roots: (number | undefined)[] = [];
  /** Made only if there is a formula. */
  formulas: ProblemScope | undefined;
  private readonly matrices = new Matrices();
  private readonly n: number;

  constructor(
    variables: Variables,
    private readonly declarations: Declarations,
  ) {
    this.n = variables.n;
    this.pattern = new PatternBuilder(this.n);
    this.callbacks = new Callbacks(this.n, declarations, this.pattern);
    this.convex = new ConvexTerms(variables, this.pattern);
    this.data = new DataTerms(this.n, declarations, this.matrices);
    if (declarations.definitions.size > 0) this.formulas = this.scope;
  }

  get scope(): ProblemScope {
    return (this.formulas ??= new ProblemScope(new Graph(this.n), this.declarations));
  }

  addNode(row: number, weight: number, node: number): void {
    const { graph } = this.scope;
    const root = this.roots[row];
    const term = weight === 1 ? node : graph.times(weight, node);
    this.roots[row] = root === undefined ? term : graph.add(root, term);
  }

  /** Adds a function of any kind to function `row`. */
  add(rootField: string, given: unknown, row: number): void {
    forEachTerm(rootField, given, (field, fn, weight) => {
      if (typeof fn === "string") this.addNode(row, weight, parseFormula(field, fn, this.scope));
      else if (isExpression(fn)) this.addNode(row, weight, fn[TO_NODE](this.scope.graph, this.scope));
      else if (typeof fn === "number")
        this.addNode(row, weight, this.scope.graph.constant(checkNumber(field, fn, FINITE)));
      else if (isRecord(fn) && fn.kind !== undefined) this.addTerm(field, fn, row, weight);
      else this.callbacks.add(field, fn, row, weight);
    });
  }

  private addTerm(field: string, term: Given, row: number, weight: number): void {
    const kind = checkChoice(`${field}.kind`, term.kind, KINDS);
    if (kind === "linear") this.addLinear(field, term, row, weight);
    else if (kind === "quadratic") this.addQuadratic(field, term, row, weight);
    else if (term.center !== undefined && ["l1", "squaredL2", "groupL2"].includes(kind))
      this.addNode(row, weight, buildCentered(field, term, this.scope.graph));
    else if (kind === "l1" || kind === "squaredL2") this.convex.addNorm(field, term, row, weight);
    else if (kind === "mcp" || kind === "scad") this.convex.addPenalty(field, term, row, weight);
    else if (kind === "groupL2") this.convex.addGroups(field, term, row, weight);
    else {
      const threshold = isRowStream(term.data)
        ? this.addStreamed(field, term, row, weight)
        : this.data.add(field, term, row, weight);
      if (threshold !== undefined) this.addNode(row, weight, threshold);
    }
  }

  private addStreamed(field: string, given: Given, row: number, weight: number): number | undefined {
    const term = new StreamedTerm(field, given, this.n, this.declarations);
    this.callbacks.addStreamed(term, row, weight);
    this.data.isSmooth &&= term.isSmooth;
    return term.threshold;
  }

  private addLinear(field: string, term: Given, row: number, weight: number): void {
    const { coefficients, offset } = checkRecord(field, term, ["kind", "coefficients", "offset"]);
    if (isList(coefficients)) {
      const values = checkNumbers(`${field}.coefficients`, coefficients, FINITE).map(
        (value) => weight * value,
      );
      const start = readOffset(field, offset, values.length, this.n);
      this.linear.push({ row, start, values });
      this.pattern.addRange(row, start, values.length);
      return;
    }
    const sparse = checkRecord(`${field}.coefficients`, coefficients, ["indices", "values"]);
    const start = readOffset(field, offset, 1, this.n);
    const indices = checkNumbers(
      `${field}.coefficients.indices`,
      sparse.indices,
      whole(0, this.n - 1 - start),
    );
    const values = checkNumbers(`${field}.coefficients.values`, sparse.values, FINITE, indices.length);
    this.addNode(row, weight, this.sparseDot(start, indices, values, 0, indices.length));
  }

  private addQuadratic(field: string, term: Given, row: number, weight: number): void {
    const matrix = this.matrices.read(
      `${field}.matrix`,
      checkRecord(field, term, ["kind", "matrix", "offset"]).matrix,
    );
    if (matrix.rows !== matrix.columns)
      refuse(`${field}.matrix.columns`, matrix.columns, `${matrix.rows}, as many as the rows`);
    const start = readOffset(field, term.offset, matrix.rows, this.n);
    if (!matrix.csr) {
      this.quadratics.push({ row, start, matrix, weight });
      this.pattern.addRange(row, start, matrix.rows);
      return;
    }
    const { graph } = this.scope;
    const { starts, indices } = matrix.csr;
    let total = graph.constant(0);
    for (let i = 0; i < matrix.rows; i++) {
      if (starts[i] === starts[i + 1]) continue;
      total = graph.add(
        total,
        graph.mul(start + i, this.sparseDot(start, indices, matrix.values, starts[i], starts[i + 1])),
      );
    }
    this.addNode(row, weight / 2, total);
  }

  /** Sparse forms go on the tape, which gives them sparse Jacobians and Hessians. */
  private sparseDot(
    start: number,
    indices: ArrayLike<number>,
    values: ArrayLike<number>,
    from: number,
    to: number,
  ): number {
    const { graph } = this.scope;
    let total = graph.constant(0);
    for (let p = from; p < to; p++) total = graph.add(total, graph.times(values[p], start + indices[p]));
    return total;
  }
}
