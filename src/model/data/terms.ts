// Reads meanLoss and cvar terms into passes.
import { Activation, Op } from "../../../bindings/codes.js";
import {
  checkNumber,
  checkRecord,
  FINITE,
  FRACTION,
  InputError,
  isList,
  NONNEGATIVE,
  POSITIVE,
  refuse,
  whole,
} from "../check.js";
import { Graph } from "../formula/graph.js";
import { parseFormula } from "../formula/parse.js";
import { type Declarations, ProblemScope } from "../formula/scope.js";
import { indexOfName, readOffset } from "../variables.js";
import { type BuiltinLoss, LOSSES, readClasses } from "./losses.js";
import type { Matrices } from "./matrix.js";
import { readNetwork, weightsOf } from "./network.js";
import { MOST_CURVED_EXTRAS, PassBuilder, type PassKey } from "./pass.js";
import { readPerRow, type RowRange } from "./per-row.js";

const LOSS_FIELDS = [
  "kind",
  "data",
  "loss",
  "targets",
  "perRow",
  "weights",
  "offset",
  "classes",
  "hidden",
  "activation",
  "width",
  "quantile",
  "batchSize",
];
const CVAR_FIELDS = [...LOSS_FIELDS, "level", "threshold", "smoothing"];

type Given = Record<string, unknown>;

export interface Origin {
  given: unknown;
  range: RowRange;
}

export class DataTerms {
  readonly passes: PassBuilder[] = [];
  /** What each per-row array of the passes was read from, and as what. */
  readonly origins = new Map<Float64Array, Origin>();
  isSmooth = true;
  /** The newest pass for each key, as text in which `ids` stand for the arrays. */
  private readonly open = new Map<string, PassBuilder>();
  private readonly ids = new Map<unknown, number>();
  private formulas: ProblemScope | undefined;
  /** Checked copies of per-row arrays, by the user's array and then by what it was read as. */
  private readonly copies = new Map<unknown, Map<string, Float64Array>>();

  constructor(
    private readonly n: number,
    private readonly declarations: Declarations,
    private readonly matrices: Matrices,
  ) {}

  /** All passes share one graph, since a graph has a node for every variable. */
  private get scope(): ProblemScope {
    return (this.formulas ??= new ProblemScope(new Graph(this.n), this.declarations));
  }

  /** Adds weight times the term to function `row`. Returns CVaR's threshold, which the caller adds. */
  add(field: string, given: Given, row: number, weight: number): number | undefined {
    const term = checkRecord(field, given, given.kind === "cvar" ? CVAR_FIELDS : LOSS_FIELDS);
    if (typeof term.loss !== "string")
      refuse(`${field}.loss`, term.loss, `a formula of z, or one of ${[...LOSSES.keys()].join(", ")}`);
    const key = this.readKey(field, term);
    if (key.network?.activation === Activation.Relu) this.isSmooth = false;
    const name = this.nameOf(key);
    let pass = this.open.get(name) ?? this.openPass(name, key);
    let loss = this.readLoss(field, term, pass);
    const extras = pass.extrasOf(loss.node);
    // Losses that would lose their Hessian by sharing a pass do not share it.
    if (pass.extras.size > 0 && new Set([...pass.extras, ...extras]).size > MOST_CURVED_EXTRAS) {
      pass = this.openPass(name, key);
      loss = this.readLoss(field, term, pass);
    }
    pass.use(loss.node, row, weight * loss.factor);
    return loss.threshold;
  }

  private nameOf({ matrix, labels, start, classes, network, batch }: PassKey): string {
    for (const array of [matrix, labels]) if (!this.ids.has(array)) this.ids.set(array, this.ids.size);
    return [
      this.ids.get(matrix),
      this.ids.get(labels),
      start,
      classes,
      batch,
      network?.activation,
      network?.sizes,
    ].join();
  }

  private openPass(name: string, key: PassKey): PassBuilder {
    const pass = new PassBuilder(key, this.scope.graph);
    this.open.set(name, pass);
    this.passes.push(pass);
    return pass;
  }

  /** The term is `factor` times the plain mean of `node` over the rows, plus the threshold. */
  private readLoss(
    field: string,
    term: Given,
    pass: PassBuilder,
  ): { node: number; factor: number; threshold: number | undefined } {
    const { graph } = this.scope;
    let node = this.parseLoss(field, term, term.loss as string, pass);
    let factor = 1;
    if (term.loss !== "huber" && pass.noteKinks(node)) this.isSmooth = false;

    let threshold: number | undefined;
    if (term.kind === "cvar") {
      threshold =
        typeof term.threshold === "string"
          ? indexOfName(`${field}.threshold`, term.threshold, this.declarations.variables)
          : checkNumber(`${field}.threshold`, term.threshold, whole(0, this.n - 1));
      const smoothing = checkNumber(`${field}.smoothing`, term.smoothing, NONNEGATIVE, 0);
      const excess = graph.sub(node, threshold);
      node =
        smoothing > 0
          ? graph.node(Op.Softplus, graph.times(1 / smoothing, excess))
          : graph.node(Op.Max, excess, graph.constant(0));
      factor = (smoothing || 1) / (1 - checkNumber(`${field}.level`, term.level, FRACTION));
      this.isSmooth &&= smoothing > 0;
      if (smoothing === 0) pass.kinks.add(node);
    }
    if (term.weights !== undefined) {
      const weights = this.column(`${field}.weights`, term.weights, NONNEGATIVE, pass.key.matrix.rows);
      const total = weights.reduce((sum, w) => sum + w, 0);
      if (!(total > 0 && total < Infinity)) refuse(`${field}.weights`, total, "a positive, finite total");
      node = graph.mul(pass.column(weights), node);
      factor *= weights.length / total;
    }
    return { node, factor, threshold };
  }

  private readKey(field: string, term: Given): PassKey {
    const matrix = this.matrices.read(`${field}.data`, term.data);
    const classes = readClasses(field, term);
    const network = readNetwork(field, term, matrix.columns, classes);
    return {
      matrix,
      classes,
      network,
      start: readOffset(field, term.offset, weightsOf({ matrix, classes, network }), this.n),
      labels:
        classes > 1
          ? this.column(`${field}.targets`, term.targets, whole(0, classes - 1), matrix.rows)
          : undefined,
      batch: checkNumber(`${field}.batchSize`, term.batchSize, whole(1, 2 ** 30), 0),
    };
  }

  private parseLoss(field: string, term: Given, loss: string, pass: PassBuilder): number {
    const { scope } = this;
    const { graph } = scope;
    const { key } = pass;
    const builtin = LOSSES.get(loss);
    // A per-row array takes a register only if the formula uses it.
    const local = new Map<string, () => number>([["z", () => pass.z]]);
    const width = checkNumber(`${field}.width`, term.width, POSITIVE, 1);
    if (builtin || term.width !== undefined) local.set("width", () => graph.constant(width));
    if (loss === "quantile" || term.quantile !== undefined) {
      const quantile = checkNumber(`${field}.quantile`, term.quantile, FRACTION);
      local.set("quantile", () => graph.constant(quantile));
    }
    const y = key.labels ?? this.readTargets(`${field}.targets`, term.targets, builtin, key.matrix.rows);
    if (y !== undefined) local.set("y", () => (typeof y === "number" ? graph.constant(y) : pass.column(y)));
    for (const [name, values] of Object.entries(checkRecord(`${field}.perRow`, term.perRow ?? {}))) {
      if (local.has(name)) throw new InputError(`${field}.perRow.${name}`, "the loss has this name already.");
      const column = this.column(`${field}.perRow.${name}`, values, FINITE, key.matrix.rows);
      local.set(name, () => pass.column(column));
    }
    return parseFormula(`${field}.loss`, builtin?.formula ?? loss, {
      graph,
      lookup: (name, depth) => local.get(name)?.() ?? scope.lookup(name, depth),
      lengthOf: (name) => (local.has(name) ? undefined : scope.lengthOf(name)),
      entry: (name, index) => scope.entry(name, index),
      names: () => [...local.keys(), ...scope.names(), ...LOSSES.keys()],
    });
  }

  private readTargets(
    field: string,
    given: unknown,
    builtin: BuiltinLoss | undefined,
    rows: number,
  ): Float64Array | number | undefined {
    if (given === undefined) return builtin?.usualTarget;
    const range: RowRange = builtin?.targets ?? FINITE;
    if (!isList(given)) return checkNumber(field, given, range) || (range.isBinary ? -1 : 0);
    return this.column(field, given, range, rows);
  }

  private column(field: string, given: unknown, range: RowRange, rows: number): Float64Array {
    const copies = this.copies.get(given) ?? new Map<string, Float64Array>();
    const key = `${rows} ${range.expected}`;
    const values = copies.get(key) ?? readPerRow(field, given, range, rows);
    this.origins.set(values, { given, range });
    this.copies.set(given, copies.set(key, values));
    return values;
  }
}
