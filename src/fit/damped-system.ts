import type { Core } from "../../bindings/core.js";
import type { Pointer } from "../../bindings/engine.js";

/** H + λ D², factored in the module's memory. */
export class DampedSystem {
  private readonly factor: Pointer;
  private readonly vector: Pointer;

  constructor(
    private readonly core: Core,
    private readonly n: number,
  ) {
    this.factor = core.zeros(n * n);
    this.vector = core.zeros(n);
  }

  /** In the units 1 / D_j. A parameter whose unit is 0 does not move. */
  factorise(H: Float64Array, units: Float64Array, lambda: number): boolean {
    const { core, n } = this;
    const L = core.view(this.factor, n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) L[i * n + j] = H[i * n + j] * units[i] * units[j];
      L[i * n + i] += lambda;
    }
    return core.wasm.cholesky(this.factor, n, this.vector, 0) === 1;
  }

  /** -(H + λ D²)⁻¹ g */
  stepFor(g: Float64Array, units: Float64Array): Float64Array {
    const { core, n } = this;
    const v = core.view(this.vector, n);
    for (let j = 0; j < n; j++) v[j] = -g[j] * units[j];
    core.wasm.solveLower(this.factor, n, n, this.vector);
    core.wasm.solveUpper(this.factor, n, n, this.vector);
    return v.map((value, j) => value * units[j]);
  }
}
