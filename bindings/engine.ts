import { Problem, type Exports, type Point, type Pointer } from "../build/module.js";
import type { Core } from "./core.js";
import type { HessianLayout, Layout, Setup } from "./layout.js";
import { upload, type Uploaded, uploadHessian } from "./upload.js";

export * from "../build/module.js";

/** The arrays of a `Point` in assembly/oracle/term.ts. */
export type PointView = Record<"x" | "values" | "hosted" | "jacobian", Float64Array>;

/** A problem loaded into the module. Views last until memory grows, so take them anew after any allocation. */
export class Engine {
  readonly wasm: Exports;
  readonly problem: Problem;
  private readonly uploaded: Uploaded;
  private readonly views = new Map<Pointer, PointView>();
  private hasHessian = false;

  constructor(
    readonly core: Core,
    readonly layout: Layout,
    readonly setup: Setup,
  ) {
    this.uploaded = upload(core, layout, setup);
    this.wasm = core.wasm;
    this.problem = new Problem(core.wasm, this.uploaded.problem);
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

  enableHessian(hessian: HessianLayout): void {
    if (this.hasHessian) return;
    this.hasHessian = true;
    const { passes, quadratics } = this.layout;
    uploadHessian(this.core, this.uploaded, hessian, passes.length + quadratics.length > 0);
  }
}
