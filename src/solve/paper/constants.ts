// The user's constants, and from them those of the subproblem (2.4).
import { Coupling } from "../../../bindings/codes.js";
import {
  checkBroadcast,
  checkNumber,
  checkRecord,
  FINITE,
  InputError,
  NONNEGATIVE,
  POSITIVE,
  refuse,
  whole,
} from "../../model/check.js";
import type { Model } from "../../model/model.js";
import { readByVariable } from "../../model/variables.js";
import type { Settings } from "../settings.js";
import type { Plan } from "../types.js";

const FIELD = "options.constants";
const SHARED = ["weakConvexity", "strongConvexity", "smoothness", "lipschitz", "gradientNoise"];

type ConexRule = Record<"alpha" | "Lp" | "L" | "M", number> & { mu: number[] };
type CsaRule = Record<"alphaP" | "alphaPsi" | "Lw" | "ratio", number> & { mu: number[] };

export const norm = (values: number[]): number =>
  Math.sqrt(values.reduce((total, value) => total + value * value, 0));

/** Constants are read when first needed, so that a missing one is named only if it matters. */
export class Theory {
  readonly epsilon: number;
  readonly schedule: Partial<Plan>;
  readonly entropyShift: number;
  /** L_ω */
  readonly Lw: number;
  readonly isConvex: boolean;
  /** The function behind each one-sided constraint. */
  readonly sides: number[];
  private readonly given: Record<string, unknown>;
  private readonly objective: Record<string, unknown>;
  private readonly constraints: Record<string, unknown>;
  /** The entropy is only 1 / stretch strongly convex in the l1 norm, so the norm is rescaled. */
  private readonly stretch: number = 1;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    options: NonNullable<Settings["theory"]>,
  ) {
    const given = (this.given = checkRecord(FIELD, options.constants ?? {}, [
      "objective",
      "constraints",
      "diameter",
      "strictlyFeasible",
      "entropyShift",
    ]));
    this.objective = checkRecord(`${FIELD}.objective`, given.objective ?? {}, [...SHARED, "gap"]);
    this.constraints = checkRecord(`${FIELD}.constraints`, given.constraints ?? {}, [
      ...SHARED,
      "valueNoise",
    ]);
    this.epsilon = options.epsilon;
    this.isConvex = settings.convex;
    this.entropyShift = checkNumber(`${FIELD}.entropyShift`, given.entropyShift, POSITIVE, 0.01);
    this.schedule = checkRecord("options.schedule", options.schedule ?? {}, [
      "outerIterations",
      "innerIterations",
      "dualBound",
    ]);
    for (const [name, value] of Object.entries(this.schedule)) {
      checkNumber(`options.schedule.${name}`, value, name === "dualBound" ? POSITIVE : whole(1), 1);
    }
    const { lowerLimits, upperLimits } = model.layout;
    this.sides = model.labels.flatMap((_, i) =>
      [upperLimits[i], lowerLimits[i]].filter(Number.isFinite).map(() => i),
    );

    this.Lw = 1;
    for (const { members, size } of this.entropyBlocks) {
      this.stretch = Math.max(this.stretch, size * (1 + this.entropyShift));
      this.Lw = Math.max(this.Lw, members.length / (this.entropyShift * size));
    }
    this.Lw *= this.stretch;
  }

  private get entropyBlocks(): Model["layout"]["blocks"] {
    return this.model.layout.blocks.filter(
      (block) => this.settings.isEntropic && block.coupling === Coupling.Simplex,
    );
  }

  private missing(name: string, use: string): never {
    throw new InputError(`${FIELD}.${name}`, `theory steps need it ${use}, and it is missing.`);
  }

  ofObjective(name: string, use: string): number {
    if (this.objective[name] === undefined) this.missing(`objective.${name}`, use);
    return checkNumber(
      `${FIELD}.objective.${name}`,
      this.objective[name],
      name.endsWith("Convexity") ? POSITIVE : NONNEGATIVE,
    );
  }

  /** By function; entry 0 is 0. */
  ofConstraints(name: string, use: string): number[] {
    const { m } = this.model.layout;
    if (m === 0) return [0];
    if (this.constraints[name] === undefined) this.missing(`constraints.${name}`, use);
    return [0, ...checkBroadcast(`${FIELD}.constraints.${name}`, this.constraints[name], NONNEGATIVE, m)];
  }

  /** μ_0 … μ_m, with respect to W. */
  get mu(): number[] {
    if (this.isConvex) return this.model.labels.map(() => 0);
    const use = "to make the subproblems convex, unless convex is set";
    const objective = this.ofObjective("weakConvexity", use);
    const mu = this.ofConstraints("weakConvexity", use);
    const { lowerLimits, upperLimits } = this.model.layout;
    // With 2μW on both sides of an equality, no point but the centre is feasible.
    const row = mu.findIndex((value, i) => value > 0 && lowerLimits[i] === upperLimits[i]);
    if (row >= 0)
      refuse(
        `${FIELD}.constraints.weakConvexity`,
        mu[row],
        `0 for ${this.model.labels[row]}, since theory steps take only linear equalities`,
      );
    return mu.map((value, i) => this.stretch * (i === 0 ? objective : value));
  }

  weakConvexityForExact(): number[] {
    const { mu } = this;
    if (Object.keys(this.schedule).length > 0)
      throw new InputError("options.schedule", '"exact" follows no plan. Limit it with maxIterations.');
    const row = this.sides.find((i, s) => i === this.sides[s + 1] && mu[i] > 0);
    if (row === undefined) return mu;
    refuse(
      `${FIELD}.constraints.weakConvexity`,
      mu[row],
      `0 for ${this.model.labels[row]}, which has two limits, or else two constraints in its place`,
    );
  }

  get strictlyFeasible(): Float64Array | undefined {
    const { names, x0 } = this.model.variables;
    const point = this.given.strictlyFeasible;
    return point === undefined
      ? undefined
      : readByVariable(`${FIELD}.strictlyFeasible`, point, FINITE, names, x0);
  }

  /** D_X = max √(2W) over X, or a bound on it. */
  get diameter(): number {
    if (this.given.diameter !== undefined)
      return checkNumber(`${FIELD}.diameter`, this.given.diameter, POSITIVE);
    const { lower, upper, blocks } = this.model.layout;
    const weight = (j: number): number => this.settings.diagonal?.[j] ?? 1;
    const squares = lower.map((low, j) => weight(j) * (upper[j] - low) ** 2);
    for (const block of blocks) {
      const { coupling, members, size } = block;
      if (coupling === Coupling.Group) continue;
      const heaviest = members.reduce((most, j) => Math.max(most, weight(j)), 0);
      for (const j of members) squares[j] = 0;
      squares[members[0]] = this.entropyBlocks.includes(block)
        ? 2 * size * Math.log1p(members.length / this.entropyShift)
        : heaviest * (coupling === Coupling.Simplex ? 2 : 4) * size ** 2;
    }
    const diameter = Math.sqrt(squares.reduce((total, square) => total + square, 0));
    return diameter < Infinity
      ? diameter
      : this.missing("diameter", "where bounds and sets leave X unbounded");
  }

  /** The Lipschitz constant of a function plus 2μW. */
  private withPull(lipschitz: number, mu: number): number {
    return Math.sqrt(this.stretch) * lipschitz + (mu > 0 ? 2 * mu * this.Lw * this.diameter : 0);
  }

  /** The strong convexity that the objective's squared l2 terms give to h. */
  private get ridge(): number {
    const curvature = new Float64Array(this.model.layout.n);
    for (const { row, start, values, to } of this.model.layout.splines) {
      if (row === 0 && to === Infinity) values.forEach((value, k) => (curvature[start + k] += value));
    }
    const least = curvature.reduce(
      (low, value, j) => Math.min(low, value / (this.settings.diagonal?.[j] ?? 1)),
      Infinity,
    );
    if (least > 0 && !this.settings.isEntropic && !this.model.layout.hasOwnProx) return least;
    throw new InputError(
      "options.convex",
      "theory steps on (2.4) need a strongly convex h: a squaredL2 term over all variables in the objective, with no entropy and no prox callback.",
    );
  }

  /** α_h = μ₀, and L_p and L_i include μ L_ω, since half of 2μW joins the smooth part. */
  get conex(): ConexRule {
    const { mu, sides, Lw, stretch } = this;
    const use = "for the schedule (4.7)";
    const Lp = stretch * this.ofObjective("smoothness", use) + mu[0] * Lw;
    const smoothness = this.ofConstraints("smoothness", use);
    const lipschitz = this.ofConstraints("lipschitz", use);
    const { lowerLimits, upperLimits } = this.model.layout;
    // An affine equality is one constraint, with a multiplier of either sign.
    const rows = sides.filter((i, s) => i !== sides[s + 1] || lowerLimits[i] < upperLimits[i]);
    const M = norm(rows.map((i) => this.withPull(lipschitz[i], mu[i])));
    if (rows.length > 0 && M === 0) refuse(`${FIELD}.constraints.lipschitz`, 0, "a number above 0");
    const L = norm(rows.map((i) => stretch * smoothness[i] + mu[i] * Lw));
    return { mu, alpha: this.isConvex ? this.ridge : mu[0], Lp, L, M };
  }

  /** Several constraints count as their maximum. */
  get csa(): CsaRule {
    const { mu, sides, Lw, stretch, gradientNoise } = this;
    const use = "for Proposition 3.16";
    const alphaP = this.isConvex ? stretch * this.ofObjective("strongConvexity", use) : mu[0];
    const alphas = this.isConvex
      ? this.ofConstraints("strongConvexity", use).map((alpha) => stretch * alpha)
      : mu;
    const lipschitz = this.ofConstraints("lipschitz", use);
    const alphaPsi = sides.reduce(
      (least, i) => Math.min(least, alphas[i]),
      sides.length > 0 ? Infinity : alphaP,
    );
    if (alphaPsi === 0)
      refuse(
        `${FIELD}.constraints.${this.isConvex ? "strong" : "weak"}Convexity`,
        0,
        `a number above 0 ${use}`,
      );
    // Assumption 3.15 bounds the sampled subgradients, so the noise counts.
    const MP = this.withPull(this.ofObjective("lipschitz", use), mu[0]) + gradientNoise[0];
    const Mpsi = sides.reduce(
      (most, i) => Math.max(most, this.withPull(lipschitz[i], mu[i]) + gradientNoise[i]),
      0,
    );
    return {
      mu,
      alphaP,
      alphaPsi,
      Lw,
      ratio: Math.max(MP / alphaP, Mpsi / alphaPsi) ** 2,
    };
  }

  /** √C σ, by function: the noise in the geometry's dual norm. It is 0 where gradients are exact. */
  get gradientNoise(): number[] {
    const { callbacks, layout, labels } = this.model;
    const batched = layout.passes.flatMap((pass) => (pass.batch > 0 ? pass.uses : []));
    const sampled = new Set([...callbacks.oracles, ...batched].map(({ row }) => row));
    const use = "for sampled gradients";
    const sigma = [...sampled].some((row) => row > 0) ? this.ofConstraints("gradientNoise", use) : [];
    if (sampled.has(0)) sigma[0] = this.ofObjective("gradientNoise", use);
    const C = this.settings.diagonal?.reduce((most, weight) => Math.max(most, 1 / weight), 0) ?? this.stretch;
    return labels.map((_, i) => (sampled.has(i) ? Math.sqrt(C) * sigma[i] : 0));
  }

  /** β_i, by function. */
  get valueNoise(): number[] {
    return this.ofConstraints("valueNoise", "for sampled constraints");
  }
}
