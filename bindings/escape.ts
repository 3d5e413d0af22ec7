import type { Engine, Point } from "./engine.js";
import type { Exports, Pointer } from "./exports.js";

/** The search for negative curvature. See assembly/solver/saddle.ts. */
export class SaddleSearch {
  private readonly wasm: Exports;
  private readonly pointer: Pointer;

  constructor({ core, iterate, certificate }: Engine) {
    this.wasm = core.wasm;
    this.pointer = this.wasm.newSaddle(iterate, certificate);
  }

  begin(tolerance: number): number {
    return this.wasm.saddleBegin(this.pointer, tolerance);
  }
  placeBase(): boolean {
    return this.wasm.saddlePlaceBase(this.pointer) === 1;
  }
  takeBase(point: Point): void {
    this.wasm.saddleTakeBase(this.pointer, point.pointer);
  }
  placeProbe(): void {
    this.wasm.saddlePlaceProbe(this.pointer);
  }
  advance(isExact: boolean): "found" | "none" | "searching" {
    return (["found", "none", "searching"] as const)[this.wasm.saddleAdvance(this.pointer, isExact) + 1];
  }
  placeEscape(length: number): void {
    this.wasm.saddlePlaceEscape(this.pointer, length);
  }
  rise(): number {
    return this.wasm.saddleRise(this.pointer);
  }
}

/** The test for variables whose scale is larger than it looks. See assembly/solver/weak.ts. */
export class WeakVariables {
  private readonly wasm: Exports;
  private readonly pointer: Pointer;

  constructor({ core, iterate, certificate }: Engine) {
    this.wasm = core.wasm;
    this.pointer = this.wasm.newWeak(iterate, certificate);
  }

  place(): number {
    return this.wasm.weakPlace(this.pointer);
  }
  adopt(): void {
    this.wasm.weakAdopt(this.pointer);
  }
}
