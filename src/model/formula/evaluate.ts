// Formulas' values in JavaScript, for work that is done once or seldom.
import { Op } from "../../../bindings/codes.js";
import type { Graph } from "./graph.js";

/** Operations on constants are done at once, so that "x <= sqrt(2)" has a plain limit. */
export const FOLD: Partial<Record<Op, (a: number, b: number) => number>> = {
  [Op.Neg]: (a) => -a,
  [Op.Square]: (a) => a * a,
  [Op.Sqrt]: Math.sqrt,
  [Op.Exp]: Math.exp,
  [Op.Log]: Math.log,
  [Op.Log1p]: Math.log1p,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
  [Op.Abs]: Math.abs,
  [Op.Sign]: Math.sign,
  [Op.Floor]: Math.floor,
  [Op.Sigmoid]: (a) => 1 / (1 + Math.exp(-a)),
  [Op.Softplus]: (a) => Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a))),
  [Op.Add]: (a, b) => a + b,
  [Op.Sub]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => a / b,
  [Op.Pow]: Math.pow,
  [Op.Atan2]: Math.atan2,
  [Op.Min]: Math.min,
  [Op.Max]: Math.max,
};

/** The relative step of a central difference in one operation. */
const STEP = 1e-5;

export const APPLY: typeof FOLD = {
  ...FOLD,
  [Op.Less]: (a, b) => Number(a < b),
  [Op.LessEqual]: (a, b) => Number(a <= b),
  [Op.Equal]: (a, b) => Number(a === b),
  [Op.When]: (a, b) => (a === 0 ? 0 : b),
};

/** The value of each node. */
export function evaluateGraph(graph: Graph, x: Float64Array, parameters: Float64Array): Float64Array {
  const { n, size, ops, a, b } = graph;
  const values = graph.values.slice(0, size);
  values.set(x.subarray(0, n));
  for (let node = n; node < size; node++) {
    const apply = APPLY[ops[node] as Op];
    if (apply) values[node] = apply(values[a[node]], values[b[node]]);
    else if (ops[node] === Op.Input) values[node] = parameters[values[node]];
  }
  return values;
}

/** The derivative of Σ weights_i roots_i in each node, to about eight digits, given the nodes' values. */
export function adjointsOf(
  graph: Graph,
  values: Float64Array,
  roots: number[],
  weights: number[],
): Float64Array {
  const adjoints = new Float64Array(graph.size);
  roots.forEach((root, row) => root >= 0 && (adjoints[root] += weights[row]));
  for (let node = graph.size - 1; node >= graph.n; node--) {
    const apply = APPLY[graph.ops[node] as Op];
    if (!apply || adjoints[node] === 0) continue;
    const [a, b] = [values[graph.a[node]], values[graph.b[node]]];
    const [da, db] = [a, b].map((value) => STEP * Math.max(Math.abs(value), STEP));
    const op = graph.ops[node];
    // Next to 0, a difference would blur these.
    const exact =
      op === Op.Add ? [1, 1] : op === Op.Sub ? [1, -1] : op === Op.Abs ? [a < 0 ? -1 : 1, 0] : undefined;
    const [slopeA, slopeB] = exact ?? [
      (apply(a + da, b) - apply(a - da, b)) / (2 * da),
      (apply(a, b + db) - apply(a, b - db)) / (2 * db),
    ];
    adjoints[graph.a[node]] += adjoints[node] * slopeA;
    adjoints[graph.b[node]] += adjoints[node] * slopeB;
  }
  return adjoints;
}
