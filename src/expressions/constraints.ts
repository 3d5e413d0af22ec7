// A model's constraints. Most of the time to build a large model would go in keeping several objects for each,
// so those from templates are kept in columns, and the solver reads them from there.
import type { Constraint, Problem } from "../index.js";
import { type ExpressionRows, PREBUILT, ROW_AT } from "../model/formula/expression.js";
import { Formula, type Operand, type Operation, type Owner } from "./formula.js";
import type { Relation } from "./relation.js";

/** Few enough that a page's arrays grow within the young generation, where what they outgrow costs nothing. */
const PAGE_ROWS = 1024;

/** Consecutive constraints, from number `first`. */
class Page implements ExpressionRows {
  count = 0;
  private readonly operations: Operation[] = [];
  private readonly operands: Operand[] = [];
  private readonly starts = [0];
  private readonly limits: number[] = [];

  constructor(
    private readonly model: Owner,
    readonly first: number,
  ) {}

  push({ fn, lower, upper }: Relation): void {
    for (let k = 0; k < fn.operands.length; k++) this.operands.push(fn.operands[k]);
    this.starts.push(this.operands.length);
    this.limits.push(lower, upper);
    this.count = this.operations.push(fn.operation);
  }

  [ROW_AT](index: number): Relation {
    const { starts, limits } = this;
    const k = index - this.first;
    const fn = new Formula(this.model, this.operations[k], this.operands.slice(starts[k], starts[k + 1]));
    return { fn, lower: limits[2 * k], upper: limits[2 * k + 1] };
  }
}

/** Each `add` returns the constraint's number. */
export class Constraints {
  private count = 0;
  private readonly parts: (Page | Constraint)[] = [];

  constructor(private readonly model: Owner) {}

  add(constraint: Constraint): number {
    this.parts.push(constraint);
    return this.count++;
  }

  addRelation(relation: Relation): number {
    let page = this.parts[this.parts.length - 1];
    if (!(page instanceof Page) || page.count === PAGE_ROWS)
      this.parts.push((page = new Page(this.model, this.count)));
    page.push(relation);
    return this.count++;
  }

  /** The problem with the constraints so far. They become objects only if the field is read. */
  addTo(fields: Omit<Problem, "constraints">): Problem {
    const rows = new Array<Page | Constraint>(this.count);
    let at = 0;
    for (const part of this.parts) rows.fill(part, at, (at += part instanceof Page ? part.count : 1));

    let read: Pick<Problem, "constraints"> | undefined;
    const problem = {
      ...fields,
      get constraints(): Problem["constraints"] {
        read ??= { constraints: rows.map((row, k) => (row instanceof Page ? row[ROW_AT](k) : { ...row })) };
        return read.constraints;
      },
      set constraints(constraints) {
        read = { constraints };
      },
    };
    function prebuilt(this: Record<string, unknown>): unknown {
      if (read || this !== problem) return undefined;
      return Object.fromEntries(
        Object.keys(this).map((key) => [key, key === "constraints" ? rows : this[key]]),
      );
    }
    return Object.defineProperty(problem, PREBUILT, { value: prebuilt });
  }
}
