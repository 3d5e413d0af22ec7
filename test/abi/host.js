// A host of the ABI that knows only docs/abi.md.
import { readFileSync } from "node:fs";

export const module = new WebAssembly.Module(readFileSync(new URL("../../dist/conex.wasm", import.meta.url)));

export const [OK, EVALUATE, STALLED, SAMPLE] = [0, 1, 2, 3];
export const [BAD_HANDLE, BAD_POINTER, BAD_SIZE, BAD_VALUE, BAD_ORDER, OUT_OF_MEMORY, NOT_FINITE] = [
  -1, -2, -3, -4, -5, -6, -7,
];
export const [CONEX, CSA, SAMPLED_CONEX, SQP] = [0, 1, 8, 16];
const OUTCOMES = ["solved", "infeasible", "unbounded", "stalled", "evaluation-limit"];

export class Host {
  wasm = new WebAssembly.Instance(module).exports;

  view(address, length, Type = Float64Array) {
    return new Type(this.wasm.memory.buffer, address >>> 0, length);
  }

  read(address, length) {
    return [...this.view(address, length)];
  }

  room(count) {
    return this.wasm.conex_alloc(8 * count);
  }

  put(values, Type = Float64Array) {
    const address = this.wasm.conex_alloc(Type.BYTES_PER_ELEMENT * values.length);
    this.view(address, values.length, Type).set(values);
    return address;
  }

  /** The arguments of `conex_create`, in order. */
  arguments(method, { x0, lower, upper, lowerLimits = [], upperLimits = [], starts, columns }) {
    return {
      method,
      n: x0.length,
      m: lowerLimits.length,
      x0: this.put(x0),
      lower: this.put(lower ?? x0.map(() => -Infinity)),
      upper: this.put(upper ?? x0.map(() => Infinity)),
      lowerLimits: this.put(lowerLimits),
      upperLimits: this.put(upperLimits),
      starts: starts ? this.put(starts, Int32Array) : 0,
      columns: starts ? this.put(columns, Int32Array) : 0,
    };
  }
}

/** A handle with its buffers. `problem.evaluate(x)` returns the values and the Jacobian's entries. */
export class Solver {
  constructor(host, method, problem) {
    const given = host.arguments(method, problem);
    const { n, m } = given;
    Object.assign(this, { host, problem, n, m, wasm: host.wasm });
    this.handle = host.wasm.conex_create(...Object.values(given));
    const entries = problem.columns?.length ?? n * (m + 1);
    [this.x, this.y, this.values, this.jacobian, this.report] = [n, m, m + 1, entries, 5].map((count) =>
      host.room(count),
    );
  }

  advance() {
    const { host } = this;
    const status = this.wasm.conex_advance(this.handle, this.x, this.values, this.jacobian);
    if (status === EVALUATE || status === SAMPLE) {
      const [values, jacobian] = this.problem.evaluate(host.read(this.x, this.n), status === SAMPLE);
      host.view(this.values, values.length).set(values);
      host.view(this.jacobian, jacobian.length).set(jacobian);
    }
    return status;
  }

  subproblem(steps, B) {
    let status = this.wasm.conex_begin(this.handle, steps, B);
    if (status !== OK) return status;
    do status = this.advance();
    while (status === EVALUATE || status === SAMPLE);
    return status;
  }

  certify() {
    const status = this.wasm.conex_certify(this.handle, this.x, this.y, this.report);
    if (status !== OK) throw new Error(`conex_certify returned ${status}`);
    const [objective, stationarity, feasibility, complementarity, binds] = this.host.read(this.report, 5);
    const error = Math.max(stationarity, feasibility, complementarity);
    return {
      x: this.host.read(this.x, this.n),
      y: this.host.read(this.y, this.m),
      objective,
      feasibility,
      error,
      binds,
    };
  }

  solveWhole(tolerance = 1e-8, evaluations = 100_000) {
    const { host, wasm } = this;
    let status = wasm.conex_solve(this.handle, tolerance, evaluations);
    if (status !== OK) return { status };
    do status = this.advance();
    while (status === EVALUATE || status === SAMPLE);
    if (status !== OK) return { status };
    const outcome = OUTCOMES[wasm.conex_result(this.handle, this.x, this.y, this.report)];
    return {
      outcome,
      x: host.read(this.x, this.n),
      y: host.read(this.y, this.m),
      objective: host.read(this.report, 1)[0],
    };
  }

  /** The proximal point loop, with guess and check. */
  solve(steps = 20, centres = 5000) {
    for (let B = 1, k = 1; ; k++) {
      const status = this.subproblem(steps, B);
      const result = this.certify();
      if (result.error <= 1e-8 || status !== OK || k === centres) return { ...result, status, B };
      if (result.binds && result.feasibility > 0) B *= 2;
    }
  }
}

/** The nearest point to (0.3, 0.4) outside the unit disc: (0.6, 0.8), with objective 1/4 and multiplier -1/2. */
export const OUTSIDE_DISC = {
  x0: [2, 0.5],
  lower: [0, 0],
  lowerLimits: [1],
  upperLimits: [Infinity],
  evaluate: ([x, y]) => [
    [(x - 0.3) ** 2 + (y - 0.4) ** 2, x * x + y * y],
    [2 * (x - 0.3), 2 * (y - 0.4), 2 * x, 2 * y],
  ],
};
