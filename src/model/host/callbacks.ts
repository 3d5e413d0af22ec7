// The functions that JavaScript evaluates.
import { checkFunction, checkRecord, InputError, isRecord, refuse, suggest } from "../check.js";
import { readPattern } from "../data/matrix.js";
import type { StreamedTerm } from "../data/streamed-term.js";
import type { PatternBuilder } from "../pattern.js";
import type { Proximable, StochasticOracle } from "../types.js";

type Call = (x: Float64Array, out: Float64Array) => unknown;

/** Weight times a callback's `count` values goes to the functions from `row` on. */
export interface HostFunction {
  field: string;
  row: number;
  count: number;
  weight: number;
  /** A block writes its values; a plain function returns its one. */
  isBlock: boolean;
  value: Call;
  gradient: Call | undefined;
  /** How many derivatives `gradient` writes. */
  size: number;
  /** The place of each among the block's non-zeros, if they are not in order already. */
  places?: Int32Array;
}

export interface Placed {
  field: string;
  row: number;
  weight: number;
}

const METHODS = ["value", "gradient", "sample", "prox"];

export class Callbacks {
  readonly functions: HostFunction[] = [];
  /** A solve opens each `streamed` term anew, for its own parameters and its own place in the stream. */
  readonly oracles: (Placed & { oracle: StochasticOracle; streamed?: StreamedTerm })[] = [];
  proximable: (Placed & { term: Proximable }) | undefined;

  constructor(
    /** The user's variables, which are all that a callback sees. */
    readonly n: number,
    private readonly pattern: PatternBuilder,
  ) {}

  get isEmpty(): boolean {
    return this.functions.length + this.oracles.length === 0 && !this.proximable;
  }

  add(field: string, given: unknown, row: number, weight: number): void {
    this.pattern.addRange(row, 0, this.n);
    const push = (value: Call, gradient?: Call): void => {
      this.functions.push({ field, row, count: 1, weight, isBlock: false, value, gradient, size: this.n });
    };
    if (typeof given === "function") return push((x) => (given as (x: Float64Array) => unknown)(x));
    if (!isRecord(given)) refuse(field, given, "a callback, { value, gradient }, a formula or a term");

    // The object may carry state of its own, so only a misspelt method is refused.
    for (const key of Object.keys(given)) {
      const hint =
        typeof given[key] === "function" && !METHODS.includes(key)
          ? suggest(
              key,
              METHODS.filter((name) => !given[name]),
            )
          : "";
      if (hint || (key === "grad" && !given.gradient))
        throw new InputError(`${field}.${key}`, `unknown field.${hint || ' Did you mean "gradient"?'}`);
    }
    for (const name of METHODS)
      checkFunction(`${field}.${name}`, given[name], name !== "value" || given.sample !== undefined);
    if (given.sample) this.oracles.push({ field, row, weight, oracle: given as unknown as StochasticOracle });
    else if (given.prox) {
      if (row > 0 || weight <= 0 || this.proximable) {
        throw new InputError(
          field,
          "a prox callback is exact only as the one such term of the objective, with a positive weight.",
        );
      }
      this.proximable = { field, row, weight, term: given as unknown as Proximable };
    } else {
      const fn = given as { value(x: Float64Array): unknown; gradient?: Call };
      push((x) => fn.value(x), fn.gradient?.bind(fn));
    }
  }

  addStreamed(streamed: StreamedTerm, row: number, weight: number, parameters: Float64Array): void {
    this.pattern.addRange(row, 0, this.n);
    this.oracles.push({ field: streamed.field, row, weight, oracle: streamed.open(parameters), streamed });
  }

  addBlock(field: string, given: Record<string, unknown>, row: number, count: number): void {
    checkFunction(`${field}.values`, given.values, false);
    checkFunction(`${field}.jacobian`, given.jacobian, given.sparsity === undefined);
    const value = (given.values as Call).bind(given);
    const gradient = (given.jacobian as Call | undefined)?.bind(given);
    const block: HostFunction = {
      field,
      row,
      count,
      weight: 1,
      isBlock: true,
      value,
      gradient,
      size: count * this.n,
    };
    this.functions.push(block);
    if (given.sparsity === undefined) {
      for (let i = 0; i < count; i++) this.pattern.addRange(row + i, 0, this.n);
      return;
    }

    const sparsity = checkRecord(`${field}.sparsity`, given.sparsity, ["rowStarts", "indices"]);
    const { starts, indices, isSorted } = readPattern(`${field}.sparsity`, sparsity, count, this.n);
    block.size = indices.length;
    if (!isSorted) block.places = new Int32Array(indices.length);
    for (let i = 0, first = 0; i < count; i++) {
      const listed = indices.subarray(starts[i], starts[i + 1]);
      const sorted = isSorted ? listed : new Int32Array(new Set(listed)).sort();
      this.pattern.addList(row + i, sorted);
      if (!block.places) continue;
      const placeOf = new Map(Array.from(sorted, (j, k) => [j, first + k]));
      block.places.set(
        listed.map((j) => placeOf.get(j) as number),
        starts[i],
      );
      first += sorted.length;
    }
  }
}
