import { Problem, type Exports, type Point, type Pointer } from "../build/module.js";
import type { Core } from "./core.js";
import type { HessianLayout, Layout, Setup } from "./layout.js";
import { upload } from "./upload.js";

export * from "../build/module.js";

/** The arrays of a `Point` in assembly/oracle/term.ts. */
export type PointView = Record<"x" | "values" | "hosted" | "jacobian", Float64Array>;

/** A problem loaded into the module. Views last until memory grows, so take them anew after any allocation. */
export class Engine {
  readonly wasm: Exports;
  readonly problem: Problem;
  private readonly tape: Pointer;
  private readonly views = new Map<Pointer, PointView>();
  private hasHessian = false;

  constructor(
    readonly core: Core,
    readonly layout: Layout,
    readonly setup: Setup,
  ) {
    const { problem, tape } = upload(core, layout, setup);
    this.wasm = core.wasm;
    this.problem = new Problem(core.wasm, problem);
    this.tape = tape;
  }

  byVariable(array: Pointer): Float64Array {
    return this.core.view(array, this.layout.n);
  }

  byFunction(array: Pointer): Float64Array {
    return this.core.view(array, this.layout.m + 1);
  }

  view(point: Point): PointView {
    const known = this.views.get(point.pointer);
    if (known?.x.length) return known;
    const view = {
      x: this.byVariable(point.x),
      values: this.byFunction(point.values),
      hosted: this.byFunction(point.hosted),
      jacobian: this.core.view(point.jacobian, this.layout.columns.length),
    };
    this.views.set(point.pointer, view);
    return view;
  }

  enableHessian(tape: HessianLayout): void {
    if (this.hasHessian) return;
    this.hasHessian = true;
    const { core, layout, wasm } = this;
    const isDense = layout.passes.length + layout.quadratics.length > 0;
    const count = tape.rows.length;
    wasm.enableHessian(
      this.problem.pointer,
      isDense,
      count,
      core.ints(tape.rows),
      core.ints(tape.columns),
      core.zeros(count),
    );
    if (!layout.tape) return;
    const colours = tape.entryStarts.length - 1;
    wasm.colourTape(
      this.tape,
      colours,
      core.ints(tape.colourOf),
      core.ints(tape.entryStarts),
      core.ints(tape.entryRows),
    );
    if (tape.squares.length > 0)
      wasm.useGaussNewton(this.problem.pointer, this.tape, tape.squares.length, core.ints(tape.squares));
  }
}
