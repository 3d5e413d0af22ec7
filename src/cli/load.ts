// Reads a model, and the files beside it, from disk.
import { dirname, isAbsolute, join } from "node:path";
import type { Options, Problem } from "../index.js";
import { fail, inFile } from "../io/errors.js";
import type { ModelFile } from "../io/index.js";
import type { Header } from "../io/nl/header.js";
import { withExpressions } from "../io/nl/problem.js";
import { readNlParts } from "../io/nl/read.js";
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
