// The body of a .nl file: segments in any order, each opened by a letter.
import { fail, unexpected } from "../errors.js";
import type { Cursor } from "./cursor.js";
import type { Expressions } from "./expressions.js";
import type { Header } from "./header.js";

export interface Limits {
  lower: Float64Array;
  upper: Float64Array;
}

/** The constraints or the objectives, by their places in the program. */
class Functions {
  readonly nonlinear: Int32Array;
  /** The range of each one's linear terms. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly hasNonlinear: Uint8Array;
  readonly hasLinear: Uint8Array;

  constructor(readonly count: number) {
    this.nonlinear = new Int32Array(count);
    this.starts = new Int32Array(count);
    this.ends = new Int32Array(count);
    this.hasNonlinear = new Uint8Array(count);
    this.hasLinear = new Uint8Array(count);
  }
}

export class Segments {
  private readonly constraints: Functions;
  private readonly objectives: Functions;
  readonly isMaximized: boolean[] = [];
  readonly x0: Float64Array;
  duals: Float64Array | undefined;
  readonly bounds: Limits;
  readonly ranges: Limits;
  private readonly seen = new Set<string>();
  private readonly nonzeros = { J: 0, G: 0 };

  constructor(
    private readonly cursor: Cursor,
    private readonly header: Header,
    private readonly expressions: Expressions,
  ) {
    const limits = (n: number): Limits => ({ lower: new Float64Array(n), upper: new Float64Array(n) });
    this.constraints = new Functions(header.constraints);
    this.objectives = new Functions(header.objectives);
    this.x0 = new Float64Array(header.variables);
    this.bounds = limits(header.variables);
    this.ranges = limits(header.constraints);
    for (let tag; (tag = cursor.tagOrEnd());) this.readSegment(tag);
    this.checkWhole();
  }

  /** Adds a function's two parts, and returns its place in the program. */
  rootOf(kind: "constraints" | "objectives", i: number): number {
    const { nonlinear, starts, ends } = this[kind];
    return this.expressions.addLinear(nonlinear[i], starts[i], ends[i]);
  }

  private readSegment(tag: string): void {
    switch (tag) {
      case "C":
      case "O":
      case "J":
      case "G":
        return this.readFunction(tag);
      case "V":
        return this.expressions.readDefinedVariable();
      case "b":
      case "r":
        this.once(tag);
        return this.readLimits(tag === "b" ? this.bounds : this.ranges);
      case "x":
        return this.readStart(this.x0);
      case "d":
        return this.readStart((this.duals ??= new Float64Array(this.header.constraints)));
      case "k":
      case "K":
        // The Jacobian's column lengths, which the J segments imply.
        return this.repeat(this.cursor.index("a count", this.header.variables), () => this.cursor.integer());
      case "S":
        return this.readSuffix();
      default:
        unexpected(this.cursor.place, "a segment's letter: C, O, V, J, G, S, b, r, x, d or k", tag);
    }
  }

  private once(segment: string): void {
    if (this.seen.has(segment)) this.refuseRepeat(segment);
    this.seen.add(segment);
  }

  private refuseRepeat(segment: string): never {
    fail(this.cursor.place, `the segment ${segment} is given twice.`);
  }

  private repeat(count: number, readRecord: () => void): void {
    for (let k = 0; k < count; k++) {
      this.cursor.startRecord();
      readRecord();
    }
  }

  /** C and O hold the nonlinear part of a constraint or an objective, and J and G the linear part. */
  private readFunction(tag: "C" | "O" | "J" | "G"): void {
    const { cursor, expressions } = this;
    const functions = tag === "C" || tag === "J" ? this.constraints : this.objectives;
    const i = cursor.index("an index", functions.count);
    const isLinear = tag === "J" || tag === "G";
    if ((isLinear ? functions.hasLinear : functions.hasNonlinear)[i]++) this.refuseRepeat(tag + i);
    if (tag === "O") this.isMaximized[i] = cursor.index("a sense", 2) === 1;
    if (!isLinear) functions.nonlinear[i] = expressions.read();
    else {
      const count = cursor.index("a count", this.header.variables + 1);
      this.nonzeros[tag] += count;
      functions.starts[i] = expressions.program.size;
      expressions.readLinear(count);
      functions.ends[i] = expressions.program.size;
    }
  }

  private readLimits({ lower, upper }: Limits): void {
    const { cursor } = this;
    for (let i = 0; i < lower.length; i++) {
      const kind = cursor.tag();
      if (kind === "5") fail(cursor.place, "conex does not handle complementarity constraints.");
      // 0: both limits, 1: an upper one, 2: a lower one, 3: none, 4: equal ones.
      if (!"01234".includes(kind)) unexpected(cursor.place, "a kind of limit from 0 to 4", kind);
      lower[i] = "024".includes(kind) ? cursor.number() : -Infinity;
      upper[i] = "01".includes(kind) ? cursor.number() : kind === "4" ? lower[i] : Infinity;
    }
  }

  private readStart(values: Float64Array): void {
    const { cursor } = this;
    this.repeat(cursor.index("a count", values.length + 1), () => {
      values[cursor.index("an index", values.length)] = cursor.finite();
    });
  }

  /** Suffixes are hints, and are passed over, except those that declare constraints. */
  private readSuffix(): void {
    const { cursor } = this;
    const isReal = (cursor.integer() & 4) !== 0;
    const count = cursor.index("a count", 2 ** 31);
    const name = cursor.name();
    this.repeat(count, () => {
      cursor.integer();
      const value = isReal ? cursor.number() : cursor.integer();
      if (value !== 0 && (name === "sosno" || name === "sos"))
        fail(
          cursor.place,
          `conex does not handle special ordered sets (SOS), which the suffix ${name} declares.`,
        );
    });
  }

  private checkWhole(): void {
    const lacks = (what: string): never =>
      fail(this.cursor.place, `the file ends without ${what}. It is cut short.`);
    const need = (segment: string): unknown => this.seen.has(segment) || lacks(`the segment ${segment}`);
    for (const [tag, { hasNonlinear }] of [
      ["C", this.constraints],
      ["O", this.objectives],
    ] as const)
      if (hasNonlinear.includes(0)) lacks(`the segment ${tag}${hasNonlinear.indexOf(0)}`);
    if (this.constraints.count > 0) need("r");
    need("b");
    for (const tag of ["J", "G"] as const) {
      const claimed = this.header.nonzeros[tag];
      if (this.nonzeros[tag] < claimed)
        lacks(`${claimed - this.nonzeros[tag]} of the ${claimed} entries of its ${tag} segments`);
    }
  }
}
