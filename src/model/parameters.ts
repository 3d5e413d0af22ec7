// Parameters, as users name them and as one flat array.
import { checkNumber, checkNumbers, checkRecord, FINITE, InputError, suggest } from "./check.js";

export interface DeclaredParameters {
  /** Each parameter's place in `parameterValues`; for an array, that of its first entry. */
  parameters: Map<string, number>;
  /** The length of each that is an array. */
  arrayLengths: Map<string, number>;
  parameterValues: Float64Array;
}

/** The problem's own values, with those `given` in their places. */
export function readParameters(field: string, given: unknown, declared: DeclaredParameters): Float64Array {
  const { parameters, arrayLengths, parameterValues } = declared;
  if (given === undefined) return parameterValues;
  const values = parameterValues.slice();
  for (const [name, value] of Object.entries(checkRecord(field, given))) {
    const path = `${field}.${name}`;
    const first = parameters.get(name);
    const length = arrayLengths.get(name);
    if (first === undefined)
      throw new InputError(
        path,
        `the problem has no parameter of this name.${suggest(name, parameters.keys())}`,
      );
    if (length === undefined) values[first] = checkNumber(path, value, FINITE);
    else values.set(checkNumbers(path, value, FINITE, length), first);
  }
  return values;
}

/** What callbacks get. The arrays are copies, so that none can disturb the formulas. */
export function byName({ parameters, arrayLengths }: DeclaredParameters, values: Float64Array): object {
  return Object.fromEntries(
    Array.from(parameters, ([name, first]) => {
      const length = arrayLengths.get(name);
      return [name, length === undefined ? values[first] : values.slice(first, first + length)];
    }),
  );
}
