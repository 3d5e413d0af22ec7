import { Step } from "./codes.js";
import { type Engine, Vector } from "./engine.js";
import type { Exports, Pointer } from "./exports.js";

/** How H is stored. `memory` is the number of BFGS pairs where it is not exact or dense. */
export interface Curvature {
  storage: "dense" | "sparse" | "low-rank";
  isExact: boolean;
  memory: number;
}

/** The phases of a metric step. See assembly/solver/metric/metric.ts. */
export class MetricPhases {
  private readonly wasm: Exports;
  private readonly pointer: Pointer;
  private readonly figures: Vector;

  constructor({ core, iterate, certificate }: Engine, { storage, isExact, memory }: Curvature) {
    const wasm = (this.wasm = core.wasm);
    const model =
      storage === "dense"
        ? wasm.newDenseModel(iterate, isExact)
        : storage === "sparse"
          ? wasm.newSparseModel(iterate, isExact ? 0 : memory)
          : wasm.newLowRankModel(iterate, memory);
    this.pointer = wasm.newMetric(iterate, certificate, model);
    this.figures = new Vector(core, wasm.metricFigures(this.pointer), Step.Count);
  }

  figure(which: Step): number {
    return this.figures.view[which];
  }
  restart(): void {
    this.wasm.metricRestart(this.pointer);
  }
  prepare(mu: number, mayAnchor: boolean): number {
    return this.wasm.metricPrepare(this.pointer, mu, mayAnchor);
  }
  begin(B: number, tolerance: number): void {
    this.wasm.metricBegin(this.pointer, B, tolerance);
  }
  beginCorrection(): void {
    this.wasm.metricBeginCorrection(this.pointer);
  }
  proceed(): boolean {
    return this.wasm.metricProceed(this.pointer) === 1;
  }
  assess(): void {
    this.wasm.metricAssess(this.pointer);
  }
  adopt(): void {
    this.wasm.metricAdopt(this.pointer);
  }
  place(alpha: number, staysInside: boolean): void {
    this.wasm.metricPlace(this.pointer, alpha, staysInside);
  }
  rise(): number {
    return this.wasm.metricRise(this.pointer);
  }
  allowance(): number {
    return this.wasm.metricAllowance(this.pointer);
  }
  moveMultipliers(alpha: number): void {
    this.wasm.metricMoveMultipliers(this.pointer, alpha);
  }
  accept(): void {
    this.wasm.metricAccept(this.pointer);
  }
}
