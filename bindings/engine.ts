import { Kkt, Order } from "./codes.js";
import type { Core } from "./core.js";
import type { Pointer } from "./exports.js";
import type { HessianLayout, Layout, Setup } from "./layout.js";
import { upload, type Uploaded } from "./upload.js";

/** An array in the module. Its view is remade when memory grows, so take it anew after any allocation. */
export class Vector {
  private cached: Float64Array | undefined;

  constructor(
    private readonly core: Core,
    readonly pointer: Pointer,
    readonly length: number,
  ) {}

  get view(): Float64Array {
    if (!this.cached?.length) this.cached = this.core.view(this.pointer, this.length);
    return this.cached;
  }
}

/** See `Point` in assembly/oracle/term.ts. */
export interface Point {
  pointer: Pointer;
  x: Vector;
  values: Vector;
  hosted: Vector;
  jacobian: Vector;
}

/** The terms μ_i Σ_j w_j (x_j - centre_j)², which are added to every evaluation. */
export interface ProximalTerms {
  weights: Vector;
  mu: Vector;
  centre: Vector;
}

/** A problem loaded into the module, with the iterate and the certificate that all methods share. */
export class Engine {
  readonly problem: Pointer;
  readonly iterate: Pointer;
  readonly certificate: Pointer;
  readonly y: Vector;
  readonly unit: Vector;
  readonly slope: Vector;
  readonly lowerLimits: Vector;
  readonly upperLimits: Vector;
  /** Indexed by Kkt. */
  readonly figures: Vector;
  readonly violations: Vector;
  readonly boundMultipliers: Vector;
  readonly moved: Vector;
  readonly variation: Vector;
  readonly gradientDoubt: Vector;
  readonly valueDoubt: Vector;
  hasHessian = false;

  private readonly uploaded: Uploaded;
  private readonly points: [Point, Point];
  private spare: [Vector, Vector] | undefined;

  constructor(
    readonly core: Core,
    readonly layout: Layout,
    setup: Setup,
  ) {
    const { wasm } = core;
    const { n, m } = layout;
    this.uploaded = upload(core, layout, setup);
    this.problem = this.uploaded.problem;
    const iterate = (this.iterate = wasm.newIterate(this.problem));
    const certificate = (this.certificate = wasm.newCertificate(iterate));
    this.points = [this.wrapPoint(wasm.iteratePoint(iterate)), this.wrapPoint(wasm.iterateTrial(iterate))];
    this.y = new Vector(core, wasm.iterateY(iterate), m + 1);
    this.unit = new Vector(core, wasm.iterateUnit(iterate), n);
    this.slope = new Vector(core, wasm.iterateSlope(iterate), m + 1);
    this.lowerLimits = new Vector(core, this.uploaded.lowerLimits, m + 1);
    this.upperLimits = new Vector(core, this.uploaded.upperLimits, m + 1);
    this.figures = new Vector(core, wasm.certificateFigures(certificate), Kkt.Count);
    this.violations = new Vector(core, wasm.certificateViolations(certificate), m + 1);
    this.boundMultipliers = new Vector(core, wasm.certificateBounds(certificate), n);
    this.moved = new Vector(core, wasm.certificateMoved(certificate), n);
    this.variation = new Vector(core, wasm.certificateVariation(certificate), m + 1);
    this.gradientDoubt = new Vector(core, wasm.certificateGradientDoubt(certificate), n);
    this.valueDoubt = new Vector(core, wasm.certificateValueDoubt(certificate), m + 1);
  }

  private wrapPoint(pointer: Pointer): Point {
    const { core, layout } = this;
    return {
      pointer,
      x: new Vector(core, core.wasm.pointX(pointer), layout.n),
      values: new Vector(core, core.wasm.pointValues(pointer), layout.m + 1),
      hosted: new Vector(core, core.wasm.pointHosted(pointer), layout.m + 1),
      jacobian: new Vector(core, core.wasm.pointJacobian(pointer), layout.columns.length),
    };
  }

  private pointAt(pointer: Pointer): Point {
    return this.points[pointer === this.points[0].pointer ? 0 : 1];
  }

  get point(): Point {
    return this.pointAt(this.core.wasm.iteratePoint(this.iterate));
  }

  get trial(): Point {
    return this.pointAt(this.core.wasm.iterateTrial(this.iterate));
  }

  /** The point that awaits the host's functions. */
  get pending(): Point {
    return this.pointAt(this.core.wasm.pendingPoint(this.problem));
  }

  get evaluations(): number {
    return this.core.wasm.evaluations(this.problem);
  }

  get rowsRead(): number {
    return this.core.wasm.rowsRead(this.problem);
  }

  /** The step for the host's own prox. */
  get hostStep(): number {
    return this.core.wasm.hostStep(this.problem);
  }

  newVector(length: number): Vector {
    return new Vector(this.core, this.core.zeros(length), length);
  }

  orderOf(point: Point): Order {
    return this.core.wasm.pointOrder(point.pointer);
  }

  /** Computes the module's parts. The host adds its own, and then calls `complete`. */
  evaluate(point: Point, order: Order, sampled: boolean = false): void {
    this.core.wasm.evaluate(this.problem, point.pointer, order, sampled);
  }

  /** Brings a point whose values are known up to `order`. The host then adds its gradients. */
  refine(point: Point, order: Order): void {
    if (this.orderOf(point) >= order) this.core.wasm.reopen(this.problem, point.pointer);
    else this.core.wasm.refine(this.problem, point.pointer, order);
  }

  /** Brings the Hessian to the iterate and its multipliers. Only for problems with no callbacks. */
  updateHessian(): void {
    this.core.wasm.updateHessian(this.problem, this.point.pointer, this.y.pointer);
  }

  /** Whether the last point evaluated has finite values and gradients. */
  complete(): boolean {
    return this.core.wasm.complete(this.problem) === 1;
  }

  project(point: Point): void {
    this.core.wasm.project(this.problem, point.x.pointer);
  }

  acceptTrial(): void {
    this.core.wasm.acceptTrial(this.iterate);
  }

  chooseUnits(isAutomatic: boolean): void {
    this.core.wasm.chooseUnits(this.iterate, isAutomatic);
  }

  /** The constraints' total violation, each in units of its slope. */
  violationAt(point: Point): number {
    return this.core.wasm.violationAt(this.iterate, point.pointer);
  }

  growUnits(): void {
    this.core.wasm.growUnits(this.iterate);
  }

  measureSlopes(): void {
    this.core.wasm.measureSlopes(this.iterate);
  }

  observe(point: Point): void {
    this.core.wasm.certificateObserve(this.certificate, point.pointer);
  }

  unitOfConstraint(row: number, limit: number): number {
    return this.core.wasm.certificateUnit(this.certificate, row, limit);
  }

  beginCertificate(): void {
    this.core.wasm.certificateBegin(this.certificate);
  }

  finishCertificate(isLenient: boolean): void {
    this.core.wasm.certificateFinish(this.certificate, isLenient);
  }

  /** The share of the weighted violation that a step could still remove. */
  remedy(): number {
    return this.core.wasm.certificateRemedy(this.certificate);
  }

  private get scratch(): [Vector, Vector] {
    return (this.spare ??= [this.newVector(this.layout.n), this.newVector(this.layout.n)]);
  }

  lagrangianGradient(point: Point): Float64Array {
    const [out] = this.scratch;
    this.core.wasm.lagrangianGradient(this.problem, out.pointer, point.pointer, this.y.pointer);
    return out.view.slice();
  }

  /** W(x, centre) */
  distance(point: Point, centre: Float64Array): number {
    const [out, from] = this.scratch;
    from.view.set(centre);
    return this.core.wasm.distance(this.problem, out.pointer, point.x.pointer, from.pointer);
  }

  hessianTimes(v: ArrayLike<number>): Float64Array {
    const [out, given] = this.scratch;
    given.view.set(v);
    this.core.wasm.hessianTimes(this.problem, out.pointer, given.pointer);
    return out.view.slice();
  }

  enableHessian(tape: HessianLayout): void {
    if (this.hasHessian) return;
    this.hasHessian = true;
    const { core, layout } = this;
    const isDense = layout.passes.length + layout.quadratics.length > 0;
    const count = tape.rows.length;
    core.wasm.enableHessian(
      this.problem,
      isDense,
      count,
      core.ints(tape.rows),
      core.ints(tape.columns),
      core.zeros(count),
    );
    if (!layout.tape) return;
    const colours = tape.entryStarts.length - 1;
    core.wasm.colourTape(
      this.uploaded.tape,
      colours,
      core.ints(tape.colourOf),
      core.ints(tape.entryStarts),
      core.ints(tape.entryRows),
    );
  }

  addProximalTerms(): ProximalTerms {
    const { n, m } = this.layout;
    const terms = { weights: this.newVector(n), mu: this.newVector(m + 1), centre: this.newVector(n) };
    this.core.wasm.addProximal(this.problem, terms.weights.pointer, terms.mu.pointer, terms.centre.pointer);
    return terms;
  }
}
