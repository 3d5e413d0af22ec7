// A corpus problem as plain JavaScript callbacks with exact gradients, such as a user would write.
import { Op } from "../../bindings/codes.js";
import { differentiate } from "../../src/model/formula/differentiate.js";
import { Graph } from "../../src/model/formula/graph.js";
import { parseFormula } from "../../src/model/formula/parse.js";
import { ProblemScope, readDeclarations } from "../../src/model/formula/scope.js";

const INFIX = { [Op.Add]: "+", [Op.Sub]: "-", [Op.Mul]: "*", [Op.Div]: "/", [Op.Pow]: "**", [Op.Less]: "<" };
const named = (text) => text.replace(/t\[(\d+)\]/g, "t$1");

function expression(graph, node) {
  const [op, a, b] = [graph.ops[node], `v${graph.a[node]}`, `v${graph.b[node]}`];
  if (op === Op.Variable) return `x[${node}]`;
  if (op === Op.Constant) return String(graph.values[node]);
  if (op === Op.Neg || op === Op.Square) return op === Op.Neg ? `-${a}` : `${a} * ${a}`;
  if (op === Op.When) return `${a} ? ${b} : 0`;
  if (op === Op.Weigh) return `${a} * ${b}`;
  return INFIX[op] ? `${a} ${INFIX[op]} ${b}` : `Math.${Op[op].toLowerCase()}(${a})`;
}

function generate(graph, roots, ending) {
  const lines = Array.from(graph.reach(roots), (node) => `const v${node} = ${expression(graph, node)};`);
  // eslint-disable-next-line no-new-func -- the benchmark writes the callbacks that both solvers get
  return new Function("x", "out", lines.join("\n") + ending);
}

export function withCallbacks({ n, x0, lower, upper, defs, objective, constraints }) {
  const graph = new Graph(n);
  const definitions = Object.fromEntries(defs.map((text, k) => [`t${k}`, named(text)]));
  const scope = new ProblemScope(graph, readDeclarations({ definitions }, new Map()));
  const callbacks = (text) => {
    const root = parseFormula("formula", named(text), scope);
    const slopes = x0.map((_, j) => differentiate(graph, [root], j)[0]);
    return {
      value: generate(graph, [root], `return v${root};`),
      gradient: generate(graph, slopes, slopes.map((node, j) => `out[${j}] = v${node};`).join("")),
    };
  };
  return {
    x0,
    bounds: { lower: lower.map((v) => v ?? -Infinity), upper: upper.map((v) => v ?? Infinity) },
    objective: callbacks(objective),
    constraints: constraints.map((c) => ({
      fn: callbacks(c.expr),
      lower: c.lower ?? -Infinity,
      upper: c.upper ?? Infinity,
    })),
  };
}
