/** Up to so many numbers sort sooner by insertion than a view of them is made. */
const SHORT = 24;

/** A list of integers that grows, outside the JavaScript heap. */
export class IntList {
  items = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  /** Generously, since pages that are never written take no memory. */
  private grow(): void {
    const longer = new Int32Array(4 * this.length);
    longer.set(this.items);
    this.items = longer;
  }
}

/** Sorts items[from] to items[to - 1] in place, ascending. */
export function sortRange(items: Int32Array, from: number, to: number): void {
  if (to - from > SHORT) return void items.subarray(from, to).sort();
  for (let p = from + 1; p < to; p++) {
    const item = items[p];
    let q = p;
    for (; q > from && items[q - 1] > item; q--) items[q] = items[q - 1];
    items[q] = item;
  }
}
