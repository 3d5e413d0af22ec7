// A data term whose rows come from a stream. To the solver it is a stochastic oracle.
import type { PassLayout } from "../../../bindings/layout.js";
import { checkList, checkNumber, checkRecord, InputError, refuse, whole } from "../check.js";
import type { Declarations } from "../formula/scope.js";
import type { StochasticOracle } from "../types.js";
import { LonePass } from "./lone-pass.js";
import { MAX_INDEX, Matrices } from "./matrix.js";
import { readPerRow } from "./per-row.js";
import { checkBatches, Cursor } from "./row-stream.js";
import { DataTerms, type Origin } from "./terms.js";

type Given = Record<string, unknown>;
/** Finds a per-row array in a batch, and gives its path too. */
type Source = (field: string, batch: Given) => [field: string, values: unknown];

/** The fields of a term that a stream has no use for, and why. */
const REFUSED = {
  batchSize: "a stream's batches have the size that they come in.",
  weights:
    "a stream's total weight is unknown. Put the weights in each batch's perRow, and in a loss formula.",
  perRow: "with a stream, list the names in data.perRow, and put the values in each batch's perRow.",
};

/** An oracle for one solve, which must close it. */
export interface OpenStream extends StochasticOracle {
  close(): void;
}

export class StreamedTerm {
  /** The path of the stream's batches. */
  readonly field: string;
  /** CVaR's threshold, which is not part of the samples. */
  readonly threshold: number | undefined;
  private readonly stream: Given;
  private readonly terms: DataTerms;
  /** Compiled once, for a stand-in row. Each batch takes that row's place. */
  private readonly pass: PassLayout;
  /** Where in a batch each per-row array of the stand-in is found. */
  private readonly sources = new Map<unknown, Source>();
  private readonly lone: LonePass;

  constructor(field: string, term: Given, n: number, declarations: Declarations) {
    if (!("batches" in (term.data as Given)))
      refuse(`${field}.data`, term.data, "a matrix, or a stream written as { columns, batches }");
    const stream = (this.stream = checkRecord(`${field}.data`, term.data, [
      "columns",
      "batches",
      "perRow",
      "notes",
    ]));
    const columns = checkNumber(`${field}.data.columns`, stream.columns, whole(1, MAX_INDEX));
    this.field = `${field}.data.batches`;
    checkBatches(this.field, stream.batches);
    for (const [name, reason] of Object.entries(REFUSED))
      if (term[name] !== undefined) throw new InputError(`${field}.${name}`, reason);
    if (term.targets !== undefined && typeof term.targets !== "number")
      refuse(`${field}.targets`, term.targets, "one number for all rows. Others go in the stream's batches");

    const targets = term.targets ?? this.standIn((path, batch) => [`${path}.targets`, batch.targets]);
    const names = checkList(`${field}.data.perRow`, stream.perRow ?? [], "an array of names");
    const perRow = names.map((name, k) => {
      if (typeof name !== "string") refuse(`${field}.data.perRow[${k}]`, name, "a name");
      return [
        name,
        this.standIn((path, batch) => [
          `${path}.perRow.${name}`,
          checkRecord(`${path}.perRow`, batch.perRow)[name],
        ]),
      ];
    });
    const data = { rows: 1, columns, rowStarts: [0, 0], indices: [], values: [] };
    this.terms = new DataTerms(n, declarations, new Matrices());
    this.threshold = this.terms.add(
      field,
      { ...term, data, targets, perRow: Object.fromEntries(perRow) },
      0,
      1,
    );
    this.pass = this.terms.passes[0].build();
    this.lone = new LonePass(n);
  }

  get isSmooth(): boolean {
    return this.terms.isSmooth;
  }

  /** Starts at the first batch, which it reads only when it is asked for a sample. */
  open(parameters: Float64Array): OpenStream {
    const cursor = new Cursor(this.field, this.stream);
    let [batches, rows] = [0, 0];
    return {
      sample: (x, gradient) =>
        cursor.next((field, batch) => {
          const pass = this.passOver(field, batch);
          // A batch counts by its size against the mean size so far, so a short one's rows count no more than others.
          const share = (pass.matrix.rows * ++batches) / (rows += pass.matrix.rows);
          pass.uses = pass.uses.map((use) => ({ ...use, weight: share * use.weight }));
          return this.lone.evaluate(pass, parameters, x, gradient);
        }),
      close: () => cursor.close(),
    };
  }

  /** A per-row array for the stand-in row. Every loss takes 0. */
  private standIn(source: Source): number[] {
    const values = [0];
    this.sources.set(values, source);
    return values;
  }

  private passOver(field: string, given: unknown): PassLayout {
    const { pass } = this;
    const batch = checkRecord(field, given);
    if (batch.weights !== undefined) throw new InputError(`${field}.weights`, REFUSED.weights);
    const matrix = new Matrices().read(`${field}.data`, batch.data);
    if (matrix.columns !== pass.matrix.columns)
      refuse(`${field}.data`, matrix.columns, `${pass.matrix.columns} columns, as the stream declares`);
    const replace = (standIn: Float64Array): Float64Array => {
      const origin = this.terms.origins.get(standIn) as Origin;
      // With no source, it is the term's one label for all rows.
      const [path, values] = this.sources.get(origin.given)?.(field, batch) ?? [field, origin.given];
      return readPerRow(path, values, origin.range, matrix.rows);
    };
    return {
      ...pass,
      matrix,
      labels: pass.labels && replace(pass.labels),
      columns: pass.columns.map(replace),
    };
  }
}
