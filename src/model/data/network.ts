// The hidden layers of a data term, and weights for them to start from.
import { Activation } from "../../../bindings/codes.js";
import type { NetworkLayout, PassLayout } from "../../../bindings/layout.js";
import {
  checkChoice,
  checkNumber,
  checkNumbers,
  checkRecord,
  InputError,
  isList,
  isRecord,
  refuse,
  whole,
} from "../check.js";
import { seeded } from "../host/random.js";
import type { Term } from "../types.js";
import { readClasses } from "./losses.js";

/** The module holds a block of rows for each unit, twice over: 2 GiB at this many. */
const MAX_UNITS = 2 ** 20;
/** 2 GiB of doubles, of which a solve needs several copies. */
const MAX_WEIGHTS = 2 ** 28;
/** Far from the streams that a solve draws from, so one seed can serve both. */
const STREAM = 1000;

/** Undefined for a term with no hidden layers. */
export function readNetwork(
  field: string,
  term: Record<string, unknown>,
  columns: number,
  classes: number,
): NetworkLayout | undefined {
  if (term.hidden === undefined) {
    if (term.activation === undefined) return undefined;
    throw new InputError(`${field}.activation`, "it applies only with hidden layers.");
  }
  if (!isList(term.hidden) || term.hidden.length === 0)
    refuse(`${field}.hidden`, term.hidden, "the units of at least one layer, such as [16, 8]");
  const hidden = checkNumbers(`${field}.hidden`, term.hidden, whole(1, MAX_UNITS));
  const isRelu = checkChoice(`${field}.activation`, term.activation, ["tanh", "relu"], "tanh") === "relu";
  const sizes = [columns, ...hidden, classes];
  const count = weightsOfLayers(sizes);
  if (count > MAX_WEIGHTS)
    throw new InputError(
      `${field}.hidden`,
      `the network has ${count} weights, and the most is ${MAX_WEIGHTS}.`,
    );
  return { sizes, activation: isRelu ? Activation.Relu : Activation.Tanh };
}

export function weightsOfLayers(sizes: readonly number[]): number {
  return sizes.slice(1).reduce((count, units, l) => count + (sizes[l] + 1) * units, 0);
}

/** The number of variables that a pass's scores depend on. */
export function weightsOf({
  matrix,
  classes,
  network,
}: Pick<PassLayout, "matrix" | "classes" | "network">): number {
  return network ? weightsOfLayers(network.sizes) : classes * matrix.columns;
}

/** Random weights for a term with hidden layers to start from, and biases of 0. The seed is 0 by default. */
export function startingWeights(term: Term, options: { seed?: number } = {}): Float64Array {
  const given = checkRecord("term", term);
  checkChoice("term.kind", given.kind, ["meanLoss", "cvar"]);
  const { seed } = checkRecord("options", options, ["seed"]);
  const random = seeded(checkNumber("options.seed", seed, whole(0, Number.MAX_SAFE_INTEGER), 0), STREAM);
  const { sizes, activation } =
    readNetwork("term", given, countColumns(given.data), readClasses("term", given)) ??
    refuse("term.hidden", undefined, "hidden layers. A term without them can start from zeros");

  const weights = new Float64Array(weightsOfLayers(sizes));
  for (let l = 1, first = 0; l < sizes.length; first += (sizes[l - 1] + 1) * sizes[l++]) {
    // These keep a signal's variance from layer to layer: He's range before a relu, and else Glorot's.
    const isRelu = activation === Activation.Relu && l + 1 < sizes.length;
    const range = Math.sqrt(6 / (sizes[l - 1] + (isRelu ? 0 : sizes[l])));
    for (let k = 0; k < sizes[l - 1] * sizes[l]; k++) weights[first + k] = range * (2 * random() - 1);
  }
  return weights;
}

/** Reads no more of the data than its width. */
function countColumns(data: unknown): number {
  if (isRecord(data)) return checkNumber("term.data.columns", data.columns, whole(1));
  const first: unknown = Array.isArray(data) ? data[0] : undefined;
  return isList(first) && first.length > 0 ? first.length : refuse("term.data", data, "a matrix");
}
