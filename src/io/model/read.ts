// The JSON model file. schema/model.schema.json describes it.
import type { Options, Problem } from "../../index.js";
import type { Dataset } from "../data/dataset.js";
import { fail, show, unexpected } from "../errors.js";
import { ANY, checkFields, isObject, OBJECT, type Rule, TEXT } from "../fields.js";
import type { Source } from "../text/decode.js";
import { readVersioned } from "../text/json.js";
import { DataBinder, readDataset } from "./data.js";
import { withColumnChooser } from "./wide.js";

const VERSION = 1;

export interface ModelFile {
  problem: Problem;
  options: Options;
  /** The data sets, by the file's names for them. */
  data: Record<string, Dataset>;
  /** What was skipped or assumed in reading the model and its data. */
  notes: string[];
}

/** The problem's own fields are checked by `minimize`. */
const RULES: Record<string, Rule> = {
  $schema: TEXT,
  version: ANY,
  description: TEXT,
  data: OBJECT,
  coefficients: TEXT,
  x0: ANY,
  objective: ANY,
  constraints: ["an array", Array.isArray],
  bounds: OBJECT,
  sets: ANY,
  definitions: ANY,
  parameters: ANY,
  options: OBJECT,
};

/** Reads a JSON model file. `open` returns the contents of each data file that it names. */
export function readModel(source: Source, open?: (file: string) => Source | undefined): ModelFile {
  if (open !== undefined && typeof open !== "function") unexpected("open", "a function", open);
  const notes: string[] = [];
  const file = readVersioned(source, VERSION, notes);
  checkFields("", file, RULES);
  const datasets = new Map<string, Dataset>();
  for (const [name, given] of Object.entries(file.data ?? {})) {
    const supply = (path: string): Source =>
      open?.(path) ?? fail(`data.${name}.file`, `${show(path)} was not supplied.`);
    datasets.set(name, readDataset(`data.${name}`, withColumnChooser(given, name, file), supply, datasets));
  }
  const data = Object.fromEntries(datasets);

  const binder = new DataBinder(data);
  const objective = binder.bind("objective", file.objective);
  const constraints = (file.constraints as unknown[] | undefined)?.map((constraint, k) =>
    isObject(constraint)
      ? { ...withInfinities(constraint), fn: binder.bind(`constraints[${k}].fn`, constraint.fn) }
      : constraint,
  );
  const x0 =
    file.coefficients === undefined
      ? file.x0
      : withCoefficients(binder.coefficients(file.coefficients), file.x0);
  const { bounds, sets, definitions, parameters, options = {} } = file;
  const problem = {
    x0,
    objective,
    constraints,
    bounds: bounds && withInfinities(bounds),
    sets,
    definitions,
    parameters,
  };
  for (const [name, dataset] of Object.entries(data))
    for (const note of new Set(dataset.notes)) notes.push(`${show(name)}: ${note}`);
  return { problem: problem as Problem, options: options as Options, data, notes };
}

function mapValues<T>(object: object, change: (value: unknown, key: string) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** JSON has no Infinity, so null stands for no limit. */
function withInfinities(limits: object): Record<string, unknown> {
  return mapValues(limits, (value, side) => {
    if (side !== "lower" && side !== "upper") return value;
    const fill = (limit: unknown): unknown => limit ?? (side === "lower" ? -Infinity : Infinity);
    return Array.isArray(value) ? value.map(fill) : isObject(value) ? mapValues(value, fill) : fill(value);
  });
}

/** The coefficients come first. x0 may start some elsewhere, and add variables after them. */
function withCoefficients(coefficients: [string, number][], x0: unknown = {}): Record<string, unknown> {
  if (!isObject(x0)) unexpected("x0", 'an object of numbers by name, since there are "coefficients"', x0);
  const names = coefficients.map(([name]) => name);
  const start = { ...Object.fromEntries(coefficients), ...x0 };
  const keys = Object.keys(start);
  const j = names.findIndex((name, j) => name !== keys[j]);
  if (j === 0) unexpected("x0", "names that are not numbers", keys[0]);
  if (j > 0) fail("coefficients", `two features are named ${show(names[j])}.`);
  return start;
}
