/**
 * The guesses B_l = 2^l of Algorithm 5. With an infeasible subproblem the paper's loop never ends,
 * so they stop at `cap`. Each method has its own check.
 */
export class DualBound {
  value: number;

  constructor(
    private readonly tried: Set<number>,
    private readonly first: number = 1,
    private readonly cap: number = 2 ** 40,
  ) {
    this.value = first;
    tried.add(first);
  }

  get isCapped(): boolean {
    return this.value >= this.cap;
  }

  /** Whether multipliers this large leave the objective hardly any weight. */
  get isLarge(): boolean {
    return this.value >= 2 ** 20;
  }

  raise(factor: number = 2): void {
    this.set(this.value * factor);
  }

  set(value: number): void {
    this.value = Math.min(Math.max(value, this.first), this.cap);
    this.tried.add(this.value);
  }
}
