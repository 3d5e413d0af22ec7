/** A typed array that is added to at the end. */
export class Growing<T extends Float64Array | Int32Array | Uint8Array> {
  length = 0;
  private store: T;

  constructor(private readonly Type: new (length: number) => T) {
    this.store = new Type(8);
  }

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  get view(): T {
    return this.store.subarray(0, this.length) as T;
  }
}
