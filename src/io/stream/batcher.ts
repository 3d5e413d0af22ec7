// Gathers rows into batches of one size.
import { Growing } from "../data/growing.js";
import type { Dense, Sparse } from "../data/matrix.js";
import type { StreamOptions } from "./options.js";

/** The rows that the module evaluates together. */
const USUAL_BATCH = 128;

export interface FileBatch {
  data: Dense | Sparse;
  targets?: Float64Array;
  perRow?: Record<string, Float64Array>;
}

/** A batch that is being filled. */
class Open {
  readonly values = new Growing(Float64Array);
  readonly indices = new Growing(Int32Array);
  readonly rowStarts = new Growing(Int32Array);
  readonly targets = new Growing(Float64Array);
  readonly perRow: Growing<Float64Array>[];

  constructor(names: readonly string[]) {
    this.perRow = names.map(() => new Growing(Float64Array));
    this.rowStarts.push(0);
  }
}

export class Batcher {
  private open: Open;

  constructor(
    private readonly features: number,
    private readonly isSparse: boolean,
    private readonly options: StreamOptions,
    private readonly names: readonly string[] = [],
  ) {
    this.open = new Open(names);
  }

  /** Adds feature j to the row. A dense row needs them all, in order. */
  add(j: number, value: number): void {
    const { standardize } = this.options;
    this.open.values.push(
      standardize && j < this.features ? (value - standardize.means[j]) / standardize.scales[j] : value,
    );
    if (this.isSparse) this.open.indices.push(j);
  }

  /** Returns the batch that this row fills, if it does. */
  endRow(target: number | undefined, perRow: readonly number[] = []): FileBatch[] {
    const { open, options } = this;
    if (options.intercept) this.add(this.features, 1);
    open.rowStarts.push(open.values.length);
    if (target !== undefined) open.targets.push(target);
    perRow.forEach((value, k) => open.perRow[k].push(value));
    return open.rowStarts.length > (options.batchSize ?? USUAL_BATCH) ? this.take() : [];
  }

  /** The batch of the rows that are waiting, if there are any. */
  take(): FileBatch[] {
    const { values, indices, rowStarts, targets, perRow } = this.open;
    const rows = rowStarts.length - 1;
    if (rows === 0) return [];
    this.open = new Open(this.names);
    return [
      {
        data: {
          rows,
          columns: this.features + (this.options.intercept ? 1 : 0),
          values: values.view,
          ...(this.isSparse && { rowStarts: rowStarts.view, indices: indices.view }),
        },
        ...(targets.length > 0 && { targets: targets.view }),
        ...(perRow.length > 0 && {
          perRow: Object.fromEntries(this.names.map((name, k) => [name, perRow[k].view])),
        }),
      },
    ];
  }
}
