// A model's constraints. Most of the time to build a large model would go in keeping several objects for each,
// so those from templates are packed into one array of numbers, and go into the graph from there.
import type { Constraint, Problem } from "../index.js";
import {
  APPEND_ROWS,
  type ExpressionRows,
  type Names,
  PREBUILT,
  type Rows,
} from "../model/formula/expression.js";
import type { Graph } from "../model/formula/graph.js";
import { Formula, type Operand, type Owner, Variable, walkOf } from "./formula.js";
import type { Code } from "./template.js";

/** In place of a variable's index: the operand is the next of `others`. */
const OTHER = -1;

/** Relations, one after another. */
class Store {
  /** Each one's place in `codes`, its two limits, and an entry for each splice that its code uses. */
  numbers = new Float64Array(8);
  length = 0;
  readonly codes: Code[] = [];
  readonly others: Operand[] = [];
  private readonly places = new Map<Code, number>();

  constructor(readonly model: Owner) {}

  push(code: Code, operands: Operand[], lower: number, upper: number): void {
    const { splices } = code;
    const end = this.length + 3 + splices.length;
    if (end > this.numbers.length) this.grow(end);
    const { numbers } = this;
    let at = this.length;
    numbers[at++] = this.places.get(code) ?? this.register(code);
    numbers[at++] = lower;
    numbers[at++] = upper;
    for (let k = 0; k < splices.length; k++) {
      const operand = operands[splices[k]];
      if (operand instanceof Variable) numbers[at++] = operand.index;
      else {
        numbers[at++] = OTHER;
        this.others.push(operand);
      }
    }
    this.length = end;
    this.model.nodeCount += code.length;
  }

  private register(code: Code): number {
    this.places.set(code, this.codes.length);
    return this.codes.push(code) - 1;
  }

  /** Generously, since pages that are never written take no memory. */
  private grow(least: number): void {
    const longer = new Float64Array(4 * least);
    longer.set(this.numbers.subarray(0, this.length));
    this.numbers = longer;
  }
}

/** Consecutive constraints, from number `first`. They start where the store ends when the run is made. */
class Run implements ExpressionRows {
  count = 0;
  private readonly from: [number: number, other: number];

  constructor(
    private readonly store: Store,
    private readonly first: number,
  ) {
    this.from = [store.length, store.others.length];
  }

  [APPEND_ROWS](graph: Graph, names: Names, rows: Rows, roots: (number | undefined)[]): number {
    const { model, numbers, codes, others } = this.store;
    const { count, first } = this;
    const { labels, lower, upper } = rows;
    const walk = walkOf(graph, names, model);
    const { leaves } = walk;
    const firstRow = labels.length;
    labels.length = lower.length = upper.length = roots.length = firstRow + count;
    const spliced: number[] = [];
    let [at, other] = this.from;
    for (let k = 0; k < count; k++) {
      const code = codes[numbers[at++] | 0];
      const row = firstRow + k;
      labels[row] = labelOf(first + k);
      lower[row] = numbers[at++];
      upper[row] = numbers[at++];
      for (let s = 0; s < code.splices.length; s++) {
        const index = numbers[at++] | 0;
        spliced[s] = index === OTHER ? walk.visit(others[other++]) : leaves.variable(index);
      }
      roots[row] = code.run(graph, spliced);
    }
    return count;
  }

  toObjects(): Constraint[] {
    const { model, numbers, codes, others } = this.store;
    let [at, other] = this.from;
    return Array.from({ length: this.count }, () => {
      const code = codes[numbers[at++]];
      const [lower, upper] = [numbers[at++], numbers[at++]];
      const operands: Operand[] = [];
      for (const splice of code.splices) {
        const index = numbers[at++] | 0;
        operands[splice] = index === OTHER ? others[other++] : new Variable(model, index);
      }
      return { fn: new Formula(model, code, operands), lower, upper };
    });
  }
}

/** "00]" to "99]". */
const ENDINGS = Array.from({ length: 100 }, (_, k) => `${k}]`.padStart(3, "0"));
let beginning = { hundreds: 0, text: "" };

/** `constraints[${index}]`, joined from two shared parts, which takes a third of the memory. */
function labelOf(index: number): string {
  if (index < 100) return `constraints[${index}]`;
  const hundreds = (index / 100) | 0;
  if (beginning.hundreds !== hundreds) beginning = { hundreds, text: `constraints[${hundreds}` };
  return beginning.text + ENDINGS[index % 100];
}

/** Each `add` returns the constraint's number. */
export class Constraints {
  private count = 0;
  private readonly parts: (Run | Constraint)[] = [];
  private readonly store: Store;
  /** The last part, if it may still grow. */
  private open: Run | undefined = undefined;

  constructor(model: Owner) {
    this.store = new Store(model);
  }

  add(constraint: Constraint): number {
    this.open = undefined;
    this.parts.push(constraint);
    return this.count++;
  }

  addCode(code: Code, operands: Operand[], lower: number, upper: number): number {
    if (!this.open) this.parts.push((this.open = new Run(this.store, this.count)));
    this.store.push(code, operands, lower, upper);
    this.open.count++;
    return this.count++;
  }

  /** Takes back the relations that `add` has added, if it throws. */
  allOrNone<T>(add: () => T): T {
    const { count, open, parts } = this;
    try {
      return add();
    } catch (error) {
      if (open) open.count -= this.count - count;
      else if (this.open) parts.pop();
      this.count = count;
      this.open = undefined;
      throw error;
    }
  }

  /** The problem with the constraints so far. They become objects only if the field is read. */
  addTo(fields: Omit<Problem, "constraints">): Problem {
    this.open = undefined;
    const parts = this.parts.slice();
    let read: Pick<Problem, "constraints"> | undefined;
    const problem = {
      ...fields,
      get constraints(): Problem["constraints"] {
        read ??= {
          constraints: parts.flatMap((part) => (part instanceof Run ? part.toObjects() : { ...part })),
        };
        return read.constraints;
      },
      set constraints(constraints) {
        read = { constraints };
      },
    };
    function prebuilt(this: Record<string, unknown>): unknown {
      if (read || this !== problem) return undefined;
      return Object.fromEntries(
        Object.keys(this).map((key) => [key, key === "constraints" ? parts : this[key]]),
      );
    }
    return Object.defineProperty(problem, PREBUILT, { value: prebuilt });
  }
}
