// Repeated formulas, each with the loops that a programmer would write for its values and derivatives.
import { Order } from "../bindings/codes.js";
import { acquireCore } from "../bindings/core.js";
import { Engine } from "../bindings/engine.js";
import { modelOf } from "../src/model/model.js";

const ROWS = 20_000;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Points in a plane keep apart. Each pair's Hessian is added to its points' 2 × 2 blocks, and has one of its own. */
function distances() {
  const points = 1000;
  const first = Int32Array.from(times(ROWS, (k) => k % points));
  const second = first.map((i, k) => (i + 1 + 7 * Math.floor(k / points)) % points);
  const gap = (k, axis) => `(x[${2 * first[k] + axis}] - x[${2 * second[k] + axis}])^2`;
  return {
    name: "Distances between points",
    n: 2 * points,
    formulas: times(ROWS, (k) => `sqrt(${gap(k, 0)} + ${gap(k, 1)})`),
    byHand(order, x, y, c, J, H) {
      if (order === Order.Hessian) H.fill(0, 0, 3 * points);
      for (let k = 0; k < ROWS; k++) {
        const i = first[k];
        const j = second[k];
        const dx = x[2 * i] - x[2 * j];
        const dy = x[2 * i + 1] - x[2 * j + 1];
        const d = (c[k] = Math.sqrt(dx * dx + dy * dy));
        if (order === Order.Values) continue;
        const u = dx / d;
        const v = dy / d;
        J[4 * k + 2] = -(J[4 * k] = u);
        J[4 * k + 3] = -(J[4 * k + 1] = v);
        if (order === Order.Gradients) continue;
        const w = y[k] / d;
        const own = 3 * points + 4 * k;
        H[3 * i] += w * v * v;
        H[3 * j] += w * v * v;
        H[3 * i + 1] -= w * u * v;
        H[3 * j + 1] -= w * u * v;
        H[3 * i + 2] += w * u * u;
        H[3 * j + 2] += w * u * u;
        H[own] = -w * v * v;
        H[own + 1] = H[own + 2] = w * u * v;
        H[own + 3] = -w * u * u;
      }
    },
  };
}

/** The trapezoidal rule for p' = v cos θ, with the variables p, v and θ at each time. */
function trajectory() {
  const h = 0.005;
  const rate = (k) => `x[${3 * k + 1}] * cos(x[${3 * k + 2}])`;
  return {
    name: "A trapezoidal rule",
    n: 3 * ROWS + 3,
    formulas: times(ROWS, (k) => `x[${3 * k + 3}] - x[${3 * k}] - ${h} * (${rate(k)} + ${rate(k + 1)})`),
    byHand(order, x, y, c, J, H) {
      for (let k = 0, before = 0; k <= ROWS; k++) {
        const v = x[3 * k + 1];
        const cos = Math.cos(x[3 * k + 2]);
        if (k > 0) c[k - 1] = x[3 * k] - x[3 * k - 3] - h * (before + v * cos);
        before = v * cos;
        if (order === Order.Values) continue;
        const sin = Math.sin(x[3 * k + 2]);
        J[6 * k + 3] = 1;
        J[6 * k + 6] = -1;
        J[6 * k + 4] = J[6 * k + 7] = -h * cos;
        J[6 * k + 5] = J[6 * k + 8] = h * v * sin;
        if (order === Order.Gradients) continue;
        const w = h * ((k > 0 ? y[k - 1] : 0) + y[k]);
        H[2 * k] = w * sin;
        H[2 * k + 1] = w * v * cos;
      }
    },
  };
}

/** Lukšan and Vlček's trigonometric-exponential constraints. */
function chained() {
  const formula = (a, b, c) =>
    `3 * ${b}^3 + 2 * ${c} + sin(${b} - ${c}) * sin(${b} + ${c}) + 4 * ${b} - ${a} * exp(${a} - ${b})`;
  return {
    name: "Sines and exponentials",
    n: ROWS + 2,
    formulas: times(ROWS, (k) => formula(`x[${k}]`, `x[${k + 1}]`, `x[${k + 2}]`)),
    byHand(order, x, y, values, J, H) {
      if (order === Order.Hessian) H.fill(0, 0, 2 * ROWS + 4);
      for (let k = 0; k < ROWS; k++) {
        const a = x[k];
        const b = x[k + 1];
        const c = x[k + 2];
        const s = Math.sin(b - c);
        const t = Math.sin(b + c);
        const e = Math.exp(a - b);
        values[k] = 3 * b * b * b + 2 * c + s * t + 4 * b - a * e;
        if (order === Order.Values) continue;
        const ds = Math.cos(b - c);
        const dt = Math.cos(b + c);
        J[3 * k] = -(1 + a) * e;
        J[3 * k + 1] = 9 * b * b + ds * t + s * dt + 4 + a * e;
        J[3 * k + 2] = 2 - ds * t + s * dt;
        if (order === Order.Gradients) continue;
        H[2 * k] -= y[k] * (2 + a) * e;
        H[2 * k + 1] += y[k] * (1 + a) * e;
        H[2 * k + 2] += y[k] * (18 * b + 2 * (ds * dt - s * t) - a * e);
        H[2 * k + 4] -= y[k] * 2 * (ds * dt + s * t);
      }
    },
  };
}

/** `run(order)` evaluates all rows, with derivatives up to that order. `values()` is for checking one side by the other. */
function prepare({ n, formulas, byHand }, side) {
  const x0 = Float64Array.from(times(n, (j) => 3 * Math.sin(j * j)));
  const y = new Float64Array(ROWS + 1).fill(1);
  if (side === "js") {
    const [c, J, H] = [1, 7, 7].map((width) => new Float64Array(width * ROWS));
    return { run: (order) => byHand(order, x0, y, c, J, H), values: () => c };
  }
  const model = modelOf({ x0, objective: 0, constraints: formulas.map((fn) => ({ fn, upper: 0 })) });
  const engine = new Engine(acquireCore(), model.layout, { parameters: [], seed: 1, entropyShift: 0 });
  const { problem } = engine;
  const { point } = problem.query;
  engine.enableHessian(model.hessian);
  engine.view(point).x.set(x0);
  problem.updateHessian(point, engine.core.floats(y), false);
  return {
    run: (order) => problem.evaluate(point, order, false),
    values: () => engine.view(point).values.subarray(1),
  };
}

export const formulaCases = () =>
  [distances(), trajectory(), chained()].map((each) => ({
    name: each.name,
    rows: ROWS,
    prepare: (side) => prepare(each, side),
  }));
