// Reads a model, and the files beside it, from disk.
import { dirname, isAbsolute, join } from "node:path";
import { compile, evaluate, type Options, type Problem } from "../index.js";
import { fail, inFile } from "../io/errors.js";
import type { ModelFile } from "../io/index.js";
import type { Header } from "../io/nl/header.js";
import { withExpressions } from "../io/nl/problem.js";
import { readNlParts } from "../io/nl/read.js";
import { parseDecimal } from "../io/text/lines.js";
import { readFile, readIfThere } from "./files.js";

export interface Loaded extends Partial<Pick<ModelFile, "data" | "notes">> {
  path: string;
  /** Every file that it was read from. */
  inputs: string[];
  problem: Problem;
  options: Options;
  maximize: boolean;
}

const NL_NAME = /\.nl(?:\.gz)?$/i;
const DATA_NAME = /\.(?:csv|tsv|svm|libsvm)(?:\.gz)?$/i;

export function stubOf(path: string): string {
  return path.replace(NL_NAME, "");
}

export function loadNl(path: string, objective: number | undefined): Loaded & { header: Header } {
  const inputs = [path, `${stubOf(path)}.col`, `${stubOf(path)}.row`];
  const [source, col, row] = [readFile(path), readIfThere(inputs[1]), readIfThere(inputs[2])];
  const { header, variables, functions, model } = inFile(path, () =>
    readNlParts(source, { col, row, objective }),
  );
  const isChoice = header.objectives > 1 && objective === undefined;
  const notes = isChoice ? [`The model has ${header.objectives} objectives, and the first is taken.`] : [];
  return { ...model, problem: { ...variables, ...withExpressions(functions) }, path, inputs, header, notes };
}

export async function load(path: string, objective: number | undefined): Promise<Loaded> {
  if (NL_NAME.test(path)) return loadNl(path, objective);
  if (DATA_NAME.test(path))
    fail(path, 'this is a data file. Name it under "data" in a JSON model file, and solve that.');
  if (objective !== undefined) fail("--objective", "it applies only to .nl files.");
  const inputs = [path];
  const open = (file: string): Uint8Array => {
    // Windows paths work everywhere.
    inputs.push(isAbsolute(file) ? file : join(dirname(path), file.replaceAll("\\", "/")));
    return readFile(inputs[inputs.length - 1]);
  };
  const source = readFile(path);
  // The data readers are most of conex/io, and a .nl file should not wait for them to load.
  const { readModel } = await import("../io/index.js");
  return { ...inFile(path, () => readModel(source, open)), path, inputs, maximize: false };
}

export interface HeldOut {
  /** The model to solve. Its `inputs` and `notes` include those of the held-out rows. */
  training: Loaded;
  /** How many rows are held out. */
  rows: number;
  /** The model's functions on the held-out rows. */
  evaluate(
    x: ArrayLike<number>,
    parameters?: Options["parameters"],
  ): { objective: number; constraintValues: Float64Array };
}

/** `given` is the value of --holdout: a share such as 0.25 or 25%, a file, or NAME=FILE for one of several data sets. */
export async function loadHeldOut(model: Loaded, given: string, seed?: number): Promise<HeldOut> {
  const { options, data = {}, notes = [] } = model;
  const share = given.endsWith("%") ? parseDecimal(given.slice(0, -1)) / 100 : parseDecimal(given);
  const name = Object.keys(data).find((name) => given.startsWith(`${name}=`));
  const file = Number.isNaN(share) ? given.slice(name === undefined ? 0 : name.length + 1) : undefined;
  const rows = file === undefined ? share : readFile(file);
  const { holdOut } = await import("../io/index.js");
  const { training, heldOut } = inFile(`--holdout ${given}`, () =>
    holdOut({ problem: model.problem, options, data, notes }, rows, { seed, data: name }),
  );
  // A fault in the model or in the held-out rows should not wait for the end of the solve.
  inFile(model.path, () => compile(training.problem));
  const problem = inFile(`--holdout ${given}`, () => compile(heldOut.problem));
  return {
    training: {
      ...model,
      ...training,
      inputs: file === undefined ? model.inputs : [...model.inputs, file],
      notes: [...training.notes, ...heldOut.notes],
    },
    rows: Object.values(heldOut.data).reduce((count, { data }) => count + data.rows, 0),
    evaluate(x, parameters = options.parameters) {
      const { objective, constraintValues } = evaluate(problem, x, { parameters });
      return { objective, constraintValues };
    },
  };
}
