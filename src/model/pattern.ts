import type { Layout } from "../../bindings/layout.js";

/** Collects the variables that each function depends on, as the Jacobian's CSR pattern. */
export class PatternBuilder {
  private readonly isFull: boolean[] = [];
  private readonly parts: Int32Array[][] = [];

  constructor(private readonly n: number) {}

  addRange(row: number, start: number, length: number): void {
    if (length === this.n) this.isFull[row] = true;
    else if (!this.isFull[row])
      this.addList(
        row,
        new Int32Array(length).map((_, k) => start + k),
      );
  }

  /** `variables` ascend. */
  addList(row: number, variables: Int32Array): void {
    (this.parts[row] ??= []).push(variables);
  }

  build(rows: number): { starts: Int32Array; columns: Int32Array } {
    const starts = new Int32Array(rows + 1);
    const lists: (Int32Array | undefined)[] = [];
    let count = 0;
    for (let i = 0; i < rows; i++) {
      lists[i] = this.isFull[i] ? undefined : union(this.parts[i] ?? []);
      starts[i + 1] = count += lists[i]?.length ?? this.n;
    }
    // Each non-zero takes an index and two values, one for each of two points.
    if (20 * count > 2 ** 32) {
      throw new RangeError(
        `This problem needs at least ${((20 * count) / 2 ** 30).toFixed(2)} GiB of memory for its Jacobian, and a WebAssembly ` +
          "module has at most 4 GiB. A callback counts as depending on every variable, unless it is a block with a sparsity pattern.",
      );
    }
    const columns = new Int32Array(count);
    lists.forEach((list, i) => {
      if (list) columns.set(list, starts[i]);
      else for (let j = 0; j < this.n; j++) columns[starts[i] + j] = j;
    });
    return { starts, columns };
  }
}

/** The place of an entry that the pattern has. */
export function placeOf(
  { starts, columns }: Pick<Layout, "starts" | "columns">,
  row: number,
  column: number,
): number {
  let [low, high] = [starts[row], starts[row + 1] - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

function union(parts: Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const all = new Int32Array(parts.reduce((count, part) => count + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all.sort().filter((j, k) => k === 0 || j !== all[k - 1]);
}
