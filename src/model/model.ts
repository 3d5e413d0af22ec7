import type { HessianLayout, Layout } from "../../bindings/layout.js";
import { costOfEvaluation } from "./cost.js";
import { weightsOf } from "./data/network.js";
import { hasHessian } from "./data/pass.js";
import { compileFormulas, type Formulas } from "./formula/compile.js";
import { analyseHessian } from "./formula/hessian.js";
import type { Declarations } from "./formula/scope.js";
import type { Callbacks } from "./host/callbacks.js";
import { widenHessian } from "./host/hessians.js";
import type { Sides } from "./limits.js";
import { type Parts, readParts } from "./parts.js";
import type { PatternBuilder } from "./pattern.js";
import { checkSetsMeetBounds, type Variables } from "./variables.js";

export function modelOf(problem: unknown): Model {
  return new Model(...readParts(problem));
}

/** A problem that has been checked and compiled. It holds no memory of the module, so it can be solved many times. */
export class Model {
  readonly variables: Variables;
  readonly declarations: Declarations;
  readonly layout: Layout;
  readonly callbacks: Callbacks;
  /** By function: the user's name for it, or its path. */
  readonly labels: string[];
  private readonly formulas: Formulas | undefined;
  /** Shared with the models that `at` makes. */
  private readonly analysed: { hessian?: HessianLayout | undefined } = {};
  private latest: Model | undefined;

  constructor(
    readonly parts: Parts,
    pattern: PatternBuilder,
  ) {
    const { variables, rows, graph, callbacks } = parts;
    const formulas = graph && compileFormulas(graph, rows.roots, pattern);
    const passes = parts.passes.map((pass) => pass.build(parts.smoothing));
    for (const pass of passes) {
      const { uses, start, extras } = pass;
      for (const { row } of uses) {
        pattern.addRange(row, start, weightsOf(pass));
        if (extras.length > 0) pattern.addList(row, new Int32Array(extras));
      }
    }
    const { starts, columns } = pattern.build(rows.labels.length);
    const batched = passes.filter((pass) => pass.batch > 0);
    this.layout = {
      n: variables.n,
      m: rows.labels.length - 1,
      lower: variables.lower,
      upper: variables.upper,
      lowerLimits: new Float64Array(rows.lower),
      upperLimits: new Float64Array(rows.upper),
      starts,
      columns,
      ...parts.terms,
      split: formulas?.split?.layout,
      tape: formulas?.tape,
      passes,
      hasCallbacks: !callbacks.isEmpty,
      hasOwnProx: callbacks.proximable !== undefined,
      isSmooth: (formulas?.isSmooth ?? true) && parts.isDataSmooth,
      sampled: {
        gradients: batched.length > 0 || callbacks.oracles.length > 0,
        values:
          batched.some((pass) => pass.uses.some(({ row }) => row > 0)) ||
          callbacks.oracles.some(({ row, oracle }) => row > 0 && !oracle.value),
      },
      cost: 0,
    };
    this.layout.cost = costOfEvaluation(this.layout);
    this.formulas = formulas;
    this.callbacks = callbacks;
    this.labels = rows.labels;
    this.variables = variables;
    this.declarations = parts.declarations;
  }

  /** The model to solve: this one, with the bounds and limits that these parameters set. It is the same object until they change. */
  at(parameters: Float64Array): Model {
    const { parts, layout, latest } = this;
    if (parts.limits.formulas.length === 0) return this;
    const sides = parts.limits.at(parameters, layout);
    const isSame = (side: keyof Sides): boolean =>
      sides[side].every((value, k) => value === latest?.layout[side][k]);
    if (latest && (Object.keys(sides) as (keyof Sides)[]).every(isSame)) return latest;
    const variables = { ...this.variables, lower: sides.lower, upper: sides.upper };
    checkSetsMeetBounds(variables);
    const rows = { ...parts.rows, lower: [...sides.lowerLimits], upper: [...sides.upperLimits] };
    return (this.latest = this.with({
      variables,
      parts: { ...parts, variables, rows },
      layout: { ...layout, ...sides },
    }));
  }

  /** A copy with other numbers in the same functions. */
  with(changes: Partial<Model>): Model {
    return Object.assign(Object.create(Model.prototype) as Model, this, changes, { latest: undefined });
  }

  /** The pattern of the formulas' and callbacks' Hessian. Undefined if the problem has no exact Hessian. */
  get hessian(): HessianLayout | undefined {
    const { analysed, callbacks } = this;
    if (!("hessian" in analysed)) {
      const { n, passes, hasCallbacks } = this.layout;
      const isKnown = callbacks.hasHessians && passes.every(hasHessian);
      const own = isKnown ? analyseHessian(n, this.formulas) : undefined;
      analysed.hessian = own && hasCallbacks ? widenHessian(n, own, callbacks.hessians) : own;
    }
    return analysed.hessian;
  }

  /** By function: whether it is known to be affine. A callback never is. */
  findAffine(): boolean[] {
    const { passes, quadratics, splines, l1, blocks } = this.layout;
    const isAffine = this.formulas?.isAffine.slice() ?? this.labels.map(() => true);
    const uses = [...passes, ...blocks].flatMap((shared): { row: number }[] => shared.uses);
    for (const { row } of [...uses, ...quadratics, ...splines, ...l1, ...this.callbacks.oracles])
      isAffine[row] = false;
    for (const { row, count } of this.callbacks.functions) isAffine.fill(false, row, row + count);
    return isAffine;
  }
}
