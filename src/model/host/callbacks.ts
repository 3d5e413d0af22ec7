// The functions that JavaScript evaluates.
import { checkFunction, checkRecord, InputError, isRecord, refuse, suggest } from "../check.js";
import { readPattern } from "../data/matrix.js";
import type { StreamedTerm } from "../data/streamed-term.js";
import type { DeclaredParameters } from "../parameters.js";
import type { PatternBuilder } from "../pattern.js";
import type { Caller } from "./caller.js";
import { addHessian, type HostHessian } from "./hessians.js";

type Given = Record<string, unknown>;
type Bound = (...args: unknown[]) => unknown;
export type Call = (x: Float64Array, out: Float64Array, caller: Caller) => unknown;

export interface Oracle {
  sample(x: Float64Array, gradient: Float64Array, random: () => number, caller: Caller): unknown;
  value?(x: Float64Array, parameters: unknown): unknown;
}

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
  /** Whether it has a pattern; and if so, whether its calls are its own, so that fewer of them save work. */
  isSparse?: boolean;
  isApart?: boolean;
  /** Its rounding error over the unit roundoff, at the point of the last gradient. conex/fit knows it. */
  conditioning?(): number;
}

export interface Placed {
  field: string;
  row: number;
  weight: number;
}

export interface PlacedOracle extends Placed {
  oracle: Oracle;
  /** A solve opens it anew, for its own parameters and its own place in the stream. */
  streamed?: StreamedTerm;
  /** Whether it reads the draw that the oracle before it made or read. */
  sharesDraw?: boolean;
}

const METHODS = ["value", "gradient", "sample", "prox"];

export class Callbacks {
  readonly functions: HostFunction[] = [];
  readonly oracles: PlacedOracle[] = [];
  readonly hessians: HostHessian[] = [];
  proximable: (Placed & Record<"value" | "prox", Bound>) | undefined;

  constructor(
    /** The user's variables, which are all that a callback sees. */
    readonly n: number,
    readonly declared: DeclaredParameters,
    private readonly pattern: PatternBuilder,
  ) {}

  get isEmpty(): boolean {
    return this.functions.length + this.oracles.length === 0 && !this.proximable;
  }

  /** Whether every callback gives its second derivatives. */
  get hasHessians(): boolean {
    const covered = this.hessians.flatMap(({ functions }) => functions);
    return covered.length === this.functions.length + this.oracles.length && !this.proximable;
  }

  /**
   * A method that gets the parameters after its `usual` arguments only if the problem has some and it names a
   * further argument. So one with a default or a rest argument there is not surprised by them.
   */
  bind(owner: Given, name: string, usual: number): Bound {
    const method = owner[name] as Bound;
    if (this.declared.parameters.size > 0 && method.length > usual) return method.bind(owner);
    if (usual === 1) return (x) => method.call(owner, x);
    if (usual === 2) return (x, out) => method.call(owner, x, out);
    return usual === 3
      ? (a, b, c) => method.call(owner, a, b, c)
      : (a, b, c, d) => method.call(owner, a, b, c, d);
  }

  private bindWriter(owner: Given, name: string): Call {
    const write = this.bind(owner, name, 2);
    return (x, out, caller) => write(x, out, caller.parameters);
  }

  add(field: string, fn: unknown, row: number, weight: number): void {
    const given = typeof fn === "function" ? { value: fn } : fn;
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
    if (given.sample) {
      const draw = this.bind(given, "sample", 3);
      const oracle: Oracle = { sample: (x, out, random, caller) => draw(x, out, random, caller.parameters) };
      if (given.value) oracle.value = this.bind(given, "value", 1);
      return this.addOracle({ field, row, weight, oracle });
    }
    const value = this.bind(given, "value", 1);
    if (given.prox) {
      if (row > 0 || weight <= 0 || this.proximable) {
        throw new InputError(
          field,
          "a prox callback is exact only as the one such term of the objective, with a positive weight.",
        );
      }
      this.pattern.addRange(row, 0, this.n);
      this.proximable = { field, row, weight, value, prox: this.bind(given, "prox", 3) };
    } else {
      const gradient = given.gradient ? this.bindWriter(given, "gradient") : undefined;
      const added = this.addFunction(
        field,
        row,
        weight,
        (x, _, caller) => value(x, caller.parameters),
        gradient,
      );
      // The user's object may have other members, so a `hessian` that cannot serve is passed over.
      if (gradient && typeof (given.hessian ?? given.hessianProduct) === "function")
        addHessian(this, field, given, [added]);
    }
  }

  addFunction(
    field: string,
    row: number,
    weight: number,
    value: Call,
    gradient: Call | undefined,
  ): HostFunction {
    this.pattern.addRange(row, 0, this.n);
    const fn = { field, row, count: 1, weight, isBlock: false, value, gradient, size: this.n };
    this.functions.push(fn);
    return fn;
  }

  addOracle(placed: PlacedOracle): void {
    this.pattern.addRange(placed.row, 0, this.n);
    this.oracles.push(placed);
  }

  addStreamed(streamed: StreamedTerm, row: number, weight: number): void {
    const oracle = streamed.open(this.declared.parameterValues);
    this.addOracle({ field: streamed.field, row, weight, oracle, streamed });
  }

  addBlock(field: string, given: Given, row: number, count: number): void {
    checkFunction(`${field}.values`, given.values, false);
    checkFunction(`${field}.jacobian`, given.jacobian, true);
    const gradient = given.jacobian ? this.bindWriter(given, "jacobian") : undefined;
    const block = this.addRows(field, given.sparsity, row, count, this.bindWriter(given, "values"), gradient);
    block.isApart = block.isSparse;
    addHessian(this, field, given, [block], (weights) => weights.slice(row, row + count));
  }

  addRows(
    field: string,
    given: unknown,
    row: number,
    count: number,
    value: Call,
    gradient: Call | undefined,
  ): HostFunction {
    const block: HostFunction = {
      field,
      row,
      count,
      weight: 1,
      isBlock: true,
      value,
      gradient,
      size: count * this.n,
      isSparse: given !== undefined,
    };
    this.functions.push(block);
    if (given === undefined) {
      for (let i = 0; i < count; i++) this.pattern.addRange(row + i, 0, this.n);
      return block;
    }

    const sparsity = checkRecord(`${field}.sparsity`, given, ["rowStarts", "indices"]);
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
    return block;
  }
}
