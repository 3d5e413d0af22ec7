// Seeded problems on X = [-1, 1]ⁿ. Each function is separable, so all that the theorems speak of
// (constants, minima, exact subproblems, KKT residuals) can be worked out here, without the solver:
//   Σ q_j x_j² / 2 + b·x + d   (smooth)   +   λ ‖x‖₁ + α ‖x‖² / 2   (simple)
import { l1, linear, quadratic, squaredL2, sum } from "../../src/index.js";
import { clamp, distance, dot, draws, norm, plus, range, total } from "../vectors.js";

export const n = 5;
/** D_X */
export const D = 2 * Math.sqrt(n);
export const W = (x, centre) => distance(x, centre) ** 2 / 2;
export const violation = (values) => norm(values.map((value) => Math.max(value, 0)));

export class Separable {
  constructor(fields) {
    Object.assign(this, { d: 0, lambda: 0, alpha: 0 }, fields);
  }
  smooth = (x) => total(range(n, (j) => (this.q[j] * x[j] ** 2) / 2)) + dot(this.b, x) + this.d;
  gradient = (x) => range(n, (j) => this.q[j] * x[j] + this.b[j]);
  value = (x) => this.smooth(x) + this.lambda * total(x.map(Math.abs)) + (this.alpha * dot(x, x)) / 2;
  subgradient = (x) => this.gradient(x).map((g, j) => g + this.alpha * x[j] + this.lambda * Math.sign(x[j]));

  get smoothness() {
    return Math.max(...this.q.map(Math.abs));
  }
  get lipschitz() {
    return norm(range(n, (j) => Math.abs(this.q[j] + this.alpha) + Math.abs(this.b[j]) + this.lambda));
  }

  /** This plus weight · W(·, centre), in the smooth part. */
  pulled(weight, centre) {
    const { q, b, d, lambda, alpha } = this;
    const pull = { q: q.map((value) => value + weight), b: plus(b, -weight, centre) };
    return new Separable({ ...pull, d: d + (weight * dot(centre, centre)) / 2, lambda, alpha });
  }

  /** The minimiser over X, convex or not. */
  argmin() {
    return range(n, (j) => {
      const [curvature, b] = [this.q[j] + this.alpha, this.b[j]];
      if (curvature > 0) return clamp((clamp(b, -this.lambda, this.lambda) - b) / curvature, -1, 1);
      return curvature / 2 - Math.abs(b) + this.lambda < 0 ? -Math.sign(b) : 0;
    });
  }

  /** As the solver takes it. `smooth` replaces the built-in terms of the smooth part. */
  toFn(
    smooth = sum(
      quadratic(range(n, (i) => range(n, (j) => (i === j ? this.q[j] : 0)))),
      linear(this.b),
      this.d,
    ),
  ) {
    return sum(
      smooth,
      this.lambda > 0 ? l1(this.lambda) : [],
      this.alpha > 0 ? squaredL2(this.alpha / 2) : [],
    );
  }
}

/** The Lagrangian f + Σ y_i φ_i of a list of functions, the objective first. */
export function lagrangian(functions, y) {
  const weighed = (entry) => dot([1, ...y], functions.map(entry));
  const [q, b] = ["q", "b"].map((name) => range(n, (j) => weighed((fn) => fn[name][j])));
  const [d, lambda, alpha] = ["d", "lambda", "alpha"].map((name) => weighed((fn) => fn[name]));
  return new Separable({ q, b, d, lambda, alpha });
}

class Instance {
  constructor(functions, x0, fields) {
    const [objective, ...constraints] = functions;
    Object.assign(this, { functions, objective, constraints, x0 }, fields);
  }
  values = (x) => this.constraints.map((fn) => fn.value(x));

  /** `smoothPart(fn, i)` may give a callback or an oracle for function i. */
  toProblem(smoothPart = () => undefined) {
    const [objective, ...constraints] = this.functions.map((fn, i) => fn.toFn(smoothPart(fn, i)));
    const bounds = { lower: -1, upper: 1 };
    return { x0: this.x0, bounds, objective, constraints: constraints.map((fn) => ({ fn, upper: 0 })) };
  }

  /** The solver's `constants`, with `noise` added to both parts. */
  toConstants({ valueNoise, gradientNoise } = {}) {
    const of = (fn, i) => ({
      smoothness: fn.smoothness,
      lipschitz: fn.lipschitz,
      strongConvexity: this.mu ? undefined : fn.alpha + Math.min(...fn.q),
      weakConvexity: this.mu?.[i],
    });
    const [objective, ...each] = this.functions.map(of);
    const names = Object.keys(objective).filter((name) => objective[name] !== undefined);
    const constraints = Object.fromEntries(names.map((name) => [name, each.map((entry) => entry[name])]));
    return {
      objective: { ...objective, gap: this.gap, gradientNoise },
      constraints: { ...constraints, gradientNoise, valueNoise },
    };
  }

  /** Δ_f */
  get gap() {
    return this.objective.value(this.x0) - this.objective.value(this.objective.argmin());
  }

  /** α_h, L_p, ‖L‖₂ and M of (4.1), for the problem itself or for its subproblems (3.3). */
  get moduli() {
    const mu = this.mu ?? this.functions.map(() => 0);
    return {
      alpha: mu[0] || this.objective.alpha,
      Lp: this.objective.smoothness + mu[0],
      L: norm(this.constraints.map((fn, i) => fn.smoothness + mu[i + 1])),
      M: norm(this.constraints.map((fn, i) => fn.lipschitz + 2 * mu[i + 1] * D)),
    };
  }

  /** α_p, α_ψ and max(M_P² / α_p², M_ψ² / α_ψ²) of Proposition 3.16, where the objective has this noise. */
  csaModuli(noise = 0) {
    const [alphaP, ...alphas] = this.mu ?? this.functions.map((fn) => fn.alpha + Math.min(...fn.q));
    const [MP, ...Ms] = this.functions.map((fn, i) => fn.lipschitz + 2 * (this.mu?.[i] ?? 0) * D);
    const alphaPsi = Math.min(...alphas);
    return { alphaP, alphaPsi, ratio: Math.max((MP + noise) / alphaP, Math.max(...Ms) / alphaPsi) ** 2 };
  }

  /** The subproblem (3.3) and its solution, by exact coordinate ascent on the dual. */
  subproblem(centre) {
    const functions = this.functions.map((fn, i) => fn.pulled(2 * this.mu[i], centre));
    const y = this.constraints.map(() => 0);
    for (let change = Infinity; change > 1e-11;) {
      const before = [...y];
      y.forEach((_, i) => {
        const rest = lagrangian(functions, y.with(i, 0));
        const excess = (value) =>
          functions[i + 1].value(lagrangian([rest, functions[i + 1]], [value]).argmin());
        let [low, high] = [0, excess(0) > 0 ? 16 : 0];
        while (high - low > 1e-13) {
          const middle = (low + high) / 2;
          [low, high] = excess(middle) > 0 ? [middle, high] : [low, middle];
        }
        y[i] = high;
      });
      change = distance(y, before);
    }
    return new Instance(functions, centre, { x: lagrangian(functions, y).argmin(), y });
  }

  /** The left sides of (2.3): complementarity, and the squared distance of 0 from ∂L + N_X. */
  residuals(x, y) {
    const L = lagrangian(this.functions, y);
    const nearest = L.subgradient(x).map((g, j) => {
      const kink = x[j] === 0 ? L.lambda : 0;
      // An average of points on a bound may round to just inside it.
      const face = 1 - Math.abs(x[j]) <= 4 * Number.EPSILON ? Math.sign(x[j]) : 0;
      return clamp(0, face < 0 ? -Infinity : g - kink, face > 0 ? Infinity : g + kink);
    });
    const complementarity = total(this.values(x).map((value, i) => Math.abs(y[i] * value)));
    return { complementarity, stationarity: dot(nearest, nearest) };
  }
}

/** A problem (2.4), built around its solution x and its multipliers y. */
export function stronglyConvex(seed, y = [1.5, 0.7, 0]) {
  const { vector, number } = draws(seed);
  const x = vector(n, -0.6, 0.6);
  const draw = (alpha) =>
    new Separable({ q: vector(n, 0.2, 0.6), b: vector(n), lambda: number(0, 0.1), alpha });
  const functions = [draw(number(1, 3)), ...y.map(() => draw(0.2))];
  y.forEach(
    (multiplier, i) => (functions[i + 1].d -= functions[i + 1].value(x) + (multiplier > 0 ? 0 : 0.5)),
  );
  functions[0].b = plus(functions[0].b, -1, lagrangian(functions, y).subgradient(x));
  return new Instance(functions, vector(n), { x, y });
}

/** A problem (1.1) with two nonconvex constraints, which x0 = 0 satisfies with the room of (3.20). */
export function weaklyConvex(seed) {
  const { vector } = draws(seed);
  const mu = [1, 0.02, 0.01];
  const objective = new Separable({ q: [-1, ...vector(n - 1)], b: vector(n, -1, -0.3), lambda: 0.1 });
  const constraints = mu.slice(1).map((modulus) => {
    return new Separable({ q: [-modulus, ...vector(n - 1, -modulus, 0.5)], b: vector(n, 0, 1), d: -0.9 });
  });
  return new Instance(
    [objective, ...constraints],
    range(n, () => 0),
    { mu },
  );
}

/** (3.21) for a `weaklyConvex` instance, with min f over X for f*. */
export function slaterBound({ gap, mu }) {
  return (gap + mu[0] * D ** 2) / (Math.min(...mu.slice(1)) * D ** 2);
}

/** σ of a gradient sample, and β of a value sample. */
export const NOISE = { gradientNoise: 0.5, valueNoise: 0.3 };

/**
 * The smooth parts in one of ConEx's three settings: "deterministic", "mixed" or "stochastic".
 * `listen(i, x, errors)` hears each call, with the errors of the gradient and then of the value.
 */
export function oracles(setting, listen = () => {}) {
  return (fn, i) => {
    const gradient = (x, out) => {
      out.set(fn.gradient(x));
      listen(i, x, new Array(n + 1).fill(0));
    };
    const sample = (x, out, random) => {
      const size = (j) => (j < n ? NOISE.gradientNoise / Math.sqrt(n) : NOISE.valueNoise);
      const errors = range(n + 1, (j) => (random() < 0.5 ? -size(j) : size(j)));
      out.set(plus(fn.gradient(x), 1, errors));
      listen(i, x, errors);
      return fn.smooth(x) + errors[n];
    };
    if (setting === "deterministic") return { value: fn.smooth, gradient };
    return setting === "mixed" ? { sample, value: fn.smooth } : { sample };
  };
}

/** Options for theory steps on an instance. */
export function theory(instance, options) {
  return {
    method: "conex",
    steps: "theory",
    convex: !instance.mu,
    constants: instance.toConstants(NOISE),
    ...options,
  };
}
