// One callback for the objective and some constraints. To the solver they are separate functions, which share its last call.
import { checkFunction, InputError, refuse } from "../check.js";
import type { CombinedOutput, CombinedWeights } from "../types.js";
import { asNumber, type Caller, type Shared } from "./caller.js";
import type { Call, Callbacks } from "./callbacks.js";
import { addHessian } from "./hessians.js";
import { isPromise } from "./task.js";

export const COMBINED = "combined";

/** Adds it to the objective, and as `count` constraints from `row` on. */
export function addCombined(
  callbacks: Callbacks,
  given: Record<string, unknown>,
  row: number,
  count: number,
): void {
  const { n } = callbacks;
  const { derivatives = false, sparsity } = given;
  const isSampled = given.sample !== undefined;
  const method = isSampled ? "sample" : "evaluate";
  const field = `${COMBINED}.${method}`;
  checkFunction(field, given[method], false);
  if (typeof derivatives !== "boolean") refuse(`${COMBINED}.derivatives`, derivatives, "true or false");
  if (isSampled && (!derivatives || sparsity || given.evaluate))
    throw new InputError(
      field,
      "it needs derivatives: true, and goes with neither sparsity nor evaluate. With no derivatives, write evaluate as the mean over fixed draws.",
    );
  const callback = callbacks.bind(given, method, isSampled ? 3 : 2);
  let size = count * n;

  /** With `random` it always draws anew. */
  const call = (x: Float64Array, caller: Caller, random?: () => number): Shared => {
    const shared = (caller.shared ??= {
      x: new Float64Array(n).fill(NaN),
      out: newOutput(n, count, derivatives ? size : undefined),
    });
    if (!random && x.every((value, j) => value === shared.x[j])) return shared;
    shared.x.set(x);
    for (const array of Object.values(shared.out) as Float64Array[]) array.fill(0);
    shared.objective = random
      ? callback(x, shared.out, random, caller.parameters)
      : callback(x, shared.out, caller.parameters);
    return shared;
  };
  /** Once the call has ended, copies one of its outputs and returns its objective. */
  const read = ({ objective, out: all }: Shared, out: Float64Array, part?: keyof CombinedOutput): unknown => {
    const finish = (value: unknown): number => {
      if (part) out.set(all[part]);
      return asNumber(field, value);
    };
    return isPromise(objective) ? objective.then(finish) : finish(objective);
  };

  if (isSampled) {
    callbacks.addOracle({
      field,
      row: 0,
      weight: 1,
      oracle: { sample: (x, out, random, caller) => read(call(x, caller, random), out, "gradient") },
    });
    for (let i = 0; i < count; i++) {
      const sample = (_: Float64Array, gradient: Float64Array, __: unknown, { shared }: Caller): number => {
        const { constraints, jacobian } = (shared as Shared).out;
        gradient.set(jacobian.subarray(i * n, (i + 1) * n));
        return constraints[i];
      };
      callbacks.addOracle({ field, row: row + i, weight: 1, oracle: { sample }, sharesDraw: true });
    }
    return;
  }
  const reader =
    (part?: keyof CombinedOutput): Call =>
    (x, out, caller) =>
      read(call(x, caller), out, part);
  const functions = [
    callbacks.addFunction(field, 0, 1, reader(), derivatives ? reader("gradient") : undefined),
  ];
  if (count > 0) {
    const jacobian = derivatives ? reader("jacobian") : undefined;
    functions.push(callbacks.addRows(COMBINED, sparsity, row, count, reader("constraints"), jacobian));
    size = functions[1].size;
  }
  addHessian(callbacks, COMBINED, given, functions, (weights): CombinedWeights => ({
    objective: weights[0],
    constraints: weights.slice(row, row + count),
  }));
}

/** `size` is the Jacobian's. With none, derivatives would be written in vain, so asking for their arrays is refused. */
function newOutput(n: number, count: number, size: number | undefined): CombinedOutput {
  const constraints = new Float64Array(count);
  if (size !== undefined)
    return Object.freeze({ constraints, gradient: new Float64Array(n), jacobian: new Float64Array(size) });
  const absent = {
    get: (): never => refuse(`${COMBINED}.derivatives`, false, "true, since the callback writes them"),
  };
  return Object.freeze(
    Object.defineProperties({ constraints }, { gradient: absent, jacobian: absent }),
  ) as CombinedOutput;
}
