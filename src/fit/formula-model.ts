// A formula and its derivatives, as programs that the module runs on blocks of rows.
import { BLOCK, Op } from "../../bindings/codes.js";
import type { Core } from "../../bindings/core.js";
import { newProgram } from "../../bindings/engine.js";
import { InputError } from "../model/check.js";
import { lower, type Program, schedule } from "../model/data/program.js";
import { findAdjoints } from "../model/formula/differentiate.js";
import { Graph } from "../model/formula/graph.js";
import { parseFormula } from "../model/formula/parse.js";
import type { Curve, CurveModel } from "./curve.js";
import type { Table } from "./table.js";

/** Registers: the parameters, the columns, the constants, and temporaries. */
export class FormulaModel implements CurveModel {
  readonly accuracy = 1e-12;
  /** The columns that it reads. */
  private readonly columns: string[];
  private readonly constants: number[];
  private readonly forValues: Program;
  private readonly forSlopes: Program;

  constructor(
    text: string,
    private readonly names: string[],
    table: Table,
  ) {
    const graph = new Graph(names.length);
    const parameters = new Map(names.map((name, j) => [name, j]));
    const columns = new Map<string, number>();
    const lookup = (name: string): number | undefined => {
      if (!table.columns.has(name)) return parameters.get(name);
      if (parameters.has(name)) throw new InputError(`x0.${name}`, "a column of data has this name too.");
      if (!columns.has(name)) columns.set(name, graph.input(columns.size));
      return columns.get(name);
    };
    const root = parseFormula("model", text, {
      graph,
      lookup,
      lengthOf: () => undefined,
      entry: () => NaN,
      names: () => [...names, ...table.columns.keys()],
    });
    const adjoints = findAdjoints(graph, root, names.length);
    const outputs = lower(graph, [root, ...names.map((_, j) => adjoints.get(j) ?? graph.constant(0))]);
    const constants = [...graph.reach(outputs)].filter((node) => graph.ops[node] === Op.Constant);
    const leaves = new Map([...names.keys(), ...columns.values(), ...constants].map((node, k) => [node, k]));
    this.columns = [...columns.keys()];
    this.constants = constants.map((node) => graph.values[node]);
    this.forValues = schedule(graph, outputs.slice(0, 1), leaves);
    this.forSlopes = schedule(graph, outputs.slice(1), leaves);
  }

  on(table: Table, core: Core): Curve {
    const { rows } = table;
    const columns = this.columns.map((name) => table.numbers("model", name));
    const registers = core.zeros(BLOCK * Math.max(this.forValues.registers, this.forSlopes.registers));
    const placeOf = (register: number): number => (registers >>> 3) + register * BLOCK;
    const broadcast = (values: ArrayLike<number>, first: number): void => {
      const { heap } = core;
      for (let k = 0; k < values.length; k++)
        heap.fill(values[k], placeOf(first + k), placeOf(first + k + 1));
    };
    broadcast(this.constants, this.names.length + columns.length);

    const load = ({ code, outputs }: Program): Curve["values"] => {
      const program = newProgram(core.wasm, code.length / 4, core.ints(code), core.ints(outputs));
      return (x, out) => {
        const { heap } = core;
        broadcast(x, 0);
        for (let first = 0; first < rows; first += BLOCK) {
          const count = Math.min(BLOCK, rows - first);
          for (let k = 0; k < columns.length; k++)
            heap.set(columns[k].subarray(first, first + count), placeOf(x.length + k));
          program.run(registers, count);
          for (let k = 0; k < outputs.length; k++)
            out.set(heap.subarray(placeOf(outputs[k]), placeOf(outputs[k]) + count), k * rows + first);
        }
      };
    };
    const slopes = load(this.forSlopes);
    return { values: load(this.forValues), slopes: (x, _, out) => slopes(x, out) };
  }
}
