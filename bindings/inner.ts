import type { Signal } from "./codes.js";
import { type Engine, Vector } from "./engine.js";
import type { Exports, Pointer } from "./exports.js";

/** Which solver and which steps. `mu` is each function's weak convexity. */
export type InnerRule =
  | { kind: "conex"; isConvex: boolean; isAccelerated: boolean }
  | { kind: "sampled-conex" | "csa" }
  | { kind: "theory-conex"; mu: number[]; alpha: number; Lp: number; L: number; M: number }
  | { kind: "theory-csa"; mu: number[]; alphaP: number; alphaPsi: number; Lw: number; ratio: number };

function create(engine: Engine, rule: InnerRule): Pointer {
  const { core, iterate } = engine;
  const mu = "mu" in rule ? core.floats(rule.mu) : core.zeros(engine.layout.m + 1);
  switch (rule.kind) {
    case "conex":
      return core.wasm.newAdaptiveConex(iterate, mu, rule.isConvex, rule.isAccelerated);
    case "sampled-conex":
      return core.wasm.newSampledConex(iterate, mu);
    case "csa":
      return core.wasm.newAdaptiveCsa(iterate, mu);
    case "theory-conex":
      return core.wasm.newTheoryConex(iterate, mu, rule.alpha, rule.Lp, rule.L, rule.M);
    case "theory-csa":
      return core.wasm.newTheoryCsa(iterate, mu, rule.alphaP, rule.alphaPsi, rule.Lw, rule.ratio);
  }
}

/** ConEx or CSA. See assembly/solver/inner.ts. */
export class InnerSolver {
  readonly mean: Vector;
  readonly meanY: Vector;
  private readonly wasm: Exports;
  private readonly pointer: Pointer;

  constructor(engine: Engine, rule: InnerRule, sampled: { gradients: boolean; values: boolean }) {
    this.wasm = engine.core.wasm;
    this.pointer = create(engine, rule);
    this.wasm.innerSample(this.pointer, sampled.gradients, sampled.values);
    this.mean = new Vector(engine.core, this.wasm.innerMean(this.pointer), engine.layout.n);
    this.meanY = new Vector(engine.core, this.wasm.innerMeanY(this.pointer), engine.layout.m + 1);
  }

  begin(T: number, B: number): void {
    this.wasm.innerBegin(this.pointer, T, B);
  }

  /** Tells adaptive ConEx that the iterate is back at the centre. */
  retreat(): void {
    this.wasm.innerRetreat(this.pointer);
  }

  advance(): Signal {
    return this.wasm.innerAdvance(this.pointer);
  }

  get steps(): number {
    return this.wasm.innerSteps(this.pointer);
  }

  /** Whether any iterate counts towards the mean. */
  get hasMean(): boolean {
    return this.wasm.innerWeight(this.pointer) > 0;
  }

  /** Whether the last dual step met the ball. */
  get binds(): boolean {
    return this.wasm.innerBinds(this.pointer) === 1;
  }
}
