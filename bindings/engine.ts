import { Problem, type Exports, type Point, type Pointer } from "../build/module.js";
import type { Core } from "./core.js";
import { type Image, restoreImage, takeImage } from "./image.js";
import type { HessianLayout, Layout, Setup } from "./layout.js";
import { update, upload, type Uploaded, uploadHessian } from "./upload.js";

export * from "../build/module.js";

/** The arrays of a `Point` in assembly/oracle/term.ts. */
export type PointView = Record<"x" | "values" | "hosted" | "jacobian", Float64Array>;

/** A layout gets its image when it is solved for the second time. */
const images = new WeakMap<Layout, { hessian: HessianLayout | undefined; image: Image | undefined }>();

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
    /** The Hessian, if it is sure to be wanted. */
    hessian?: HessianLayout,
  ) {
    this.wasm = core.wasm;
    const start = core.wasm.markArena();
    // Data terms and quadratic forms are read from the user's arrays each time.
    const isKept =
      layout.passes.length + layout.quadratics.length === 0 && !setup.diagonal && !setup.entropyShift;
    const last = isKept ? images.get(layout) : undefined;
    const image = last?.hessian === hessian && last?.image?.build === core.build ? last?.image : undefined;
    this.uploaded = image?.uploaded ?? upload(core, layout, setup);
    if (image) {
      restoreImage(core, start, image);
      update(core, layout, this.uploaded, setup);
      this.hasHessian = hessian !== undefined;
    } else {
      if (hessian) this.enableHessian(hessian);
      if (isKept) images.set(layout, { hessian, image: last && takeImage(core, start, this.uploaded) });
    }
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

  /** Answers Signal.Rows. */
  feed(): void {
    const { round } = this.problem.data;
    for (const { values, pointer, length } of this.uploaded.windows)
      this.core.heap.set(values.subarray(round * length, (round + 1) * length), pointer >>> 3);
  }

  enableHessian(hessian: HessianLayout): void {
    if (this.hasHessian) return;
    this.hasHessian = true;
    const { passes, quadratics } = this.layout;
    uploadHessian(this.core, this.uploaded, hessian, passes.length + quadratics.length > 0);
  }
}
