// The variables that a model file declares for a network.
import type { Term } from "../../index.js";
import { InputError, startingWeights } from "../core.js";
import { fail } from "../errors.js";

/** Each weight gets a name, and a few bytes of a file must not be able to ask for gigabytes of them. */
const MAX_WEIGHTS = 2 ** 20;

/** Each weight's name and start, in the order of x. */
export function networkCoefficients(
  field: string,
  term: Record<string, unknown>,
  features: string[],
): [name: string, start: number][] {
  // These are not checked yet. Sizes that are not numbers pass here, and `startOf` refuses them.
  const sizes = [term.hidden, term.classes ?? 1].flat() as number[];
  const count = sizes.reduce((total, size, l) => total + ((sizes[l - 1] ?? features.length) + 1) * size, 0);
  if (count > MAX_WEIGHTS)
    fail(`${field}.hidden`, `the network has ${count} weights, and a file can name ${MAX_WEIGHTS}.`);
  const start = startOf(field, term);
  let inputs: (string | number)[] = features;
  const names = sizes.flatMap((size, l) => {
    const units = Array.from({ length: size }, (_, k) => k + 1);
    const rows = [...inputs.map((input) => `layer${l + 1}:${input}`), `bias${l + 1}`];
    inputs = units;
    return rows.flatMap((row) => units.map((unit) => `${row}:${unit}`));
  });
  return names.map((name, j) => [name, start[j]]);
}

/** A refusal names the term by its place in the file. */
function startOf(field: string, term: Record<string, unknown>): Float64Array {
  try {
    return startingWeights(term as Term);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return fail(error.field.replace("term", field), error.message.slice(error.field.length + 2));
  }
}
