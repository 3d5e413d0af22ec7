import type { Iteration } from "conex";

const MAX_KEPT = 2000;

/** A solve's iterations, thinned evenly so that a long one stays quick to draw. The newest is always there. */
export class Trace {
  iterations: Iteration[] = [];
  private stride = 1;

  add(newest: Iteration): void {
    const isKept = ({ iteration }: Iteration): boolean => (iteration - 1) % this.stride === 0;
    if (this.iterations.length >= MAX_KEPT) {
      this.stride *= 2;
      this.iterations = this.iterations.filter(isKept);
    }
    const last = this.iterations.at(-1);
    if (last && !isKept(last)) this.iterations.pop();
    this.iterations.push(newest);
  }
}
