import type { Layout } from "../../bindings/layout.js";
import { IntList, sortRange } from "./int-list.js";

export type Pattern = Pick<Layout, "starts" | "columns">;

/** Collects the entries of a matrix with n columns, in any order and with repeats, as a CSR pattern. */
export class PatternBuilder {
  private readonly fullRows = new Set<number>();
  /** A row and a column for each entry. */
  private readonly entries = new IntList();

  constructor(private readonly n: number) {}

  add(row: number, column: number): void {
    this.entries.push(row);
    this.entries.push(column);
  }

  addRange(row: number, start: number, length: number): void {
    if (length === this.n) this.fullRows.add(row);
    else for (let k = 0; k < length; k++) this.add(row, start + k);
  }

  addList(row: number, columns: Int32Array): void {
    for (const column of columns) this.add(row, column);
  }

  build(rows: number): Pattern {
    const { n, fullRows } = this;
    const sparse = compress(this.entries, rows, n);
    if (fullRows.size === 0) return sparse;
    const starts = new Int32Array(rows + 1);
    let count = 0;
    for (let i = 0; i < rows; i++)
      starts[i + 1] = count += fullRows.has(i) ? n : sparse.starts[i + 1] - sparse.starts[i];
    // Each non-zero takes an index and two values, one for each of two points.
    if (20 * count > 2 ** 32) {
      throw new RangeError(
        `This problem needs at least ${((20 * count) / 2 ** 30).toFixed(2)} GiB of memory for its Jacobian, and a WebAssembly ` +
          "module has at most 4 GiB. A callback counts as depending on every variable, unless it is a block with a sparsity pattern.",
      );
    }
    const columns = new Int32Array(count);
    for (let i = 0; i < rows; i++) {
      const length = starts[i + 1] - starts[i];
      for (let k = 0; k < length; k++)
        columns[starts[i] + k] = length === n ? k : sparse.columns[sparse.starts[i] + k];
    }
    return { starts, columns };
  }
}

/** A counting sort by row. Then each row drops its repeats, moves up, and is sorted. */
function compress({ items, length }: IntList, rows: number, n: number): Pattern {
  const starts = new Int32Array(rows + 1);
  for (let p = 0; p < length; p += 2) starts[items[p]]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const columns = new Int32Array(length / 2);
  for (let p = length - 2; p >= 0; p -= 2) columns[--starts[items[p]]] = items[p + 1];
  return { starts, columns: columns.slice(0, tidyRows(starts, columns, n)) };
}

/** Returns how many entries are left. */
function tidyRows(starts: Int32Array, columns: Int32Array, n: number): number {
  /** By column: one more than the last row that had it. */
  const seenIn = new Int32Array(n);
  let count = 0;
  for (let i = 1, p = 0; i < starts.length; i++) {
    for (; p < starts[i]; p++) {
      const j = columns[p];
      if (seenIn[j] !== i) columns[count++] = j;
      seenIn[j] = i;
    }
    sortRange(columns, starts[i - 1], count);
    starts[i] = count;
  }
  return count;
}

/** The place of an entry that the pattern has. */
export function placeOf({ starts, columns }: Pattern, row: number, column: number): number {
  let [low, high] = [starts[row], starts[row + 1] - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}
