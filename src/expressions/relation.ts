// From a template with comparisons to a constraint, by the rules of a formula with limits.
import type { Constraint } from "../index.js";
import { fail, refuse, refuseMixing } from "./errors.js";
import { evaluate, Formula, modelOf, type Operand } from "./formula.js";
import type { Code, Template } from "./template.js";

const FIELD = "subjectTo";

export function checkComparisons({ comparisons }: Template): void {
  const [first, second] = comparisons;
  const isSingle = comparisons.length === 1 && first !== "!=";
  const isDouble = comparisons.length === 2 && first[0] === second[0] && "<>".includes(first[0]);
  if (isSingle || isDouble) return;
  const got = comparisons.length > 0 ? comparisons.join(" and ") : "no comparison";
  fail(FIELD, `expected a <= b, a >= b, a == b or lower <= a <= upper, but got ${got}.`);
}

/** A side with no expression in it is the limit. If there is none, the function is left - right. */
export function constraintOf(model: object, template: Template, given: unknown[]): Constraint {
  if ((modelOf(FIELD, given) ?? model) !== model) refuseMixing(FIELD);
  const operands = given as Operand[];
  const { sides, comparisons, difference } = template;
  const sense = comparisons[0][0];
  const [first, last] = [sides[0], sides[sides.length - 1]];
  const left = first.isConstant(operands) ? evaluate(first, operands) : undefined;
  const right = last.isConstant(operands) ? evaluate(last, operands) : undefined;

  // The function lies between `before` and `after`, in the order written.
  let code: Code;
  let before: number | undefined;
  let after: number | undefined;
  if (sides.length === 3) {
    if (left === undefined || right === undefined)
      fail(FIELD, "expected numbers at both ends of a double inequality. Write it as two constraints.");
    [before, code, after] = [left, sides[1], right];
  } else if (right !== undefined) [code, after] = [first, right];
  else if (left !== undefined) [before, code] = [left, last];
  else [code, after] = [difference, 0];
  if (sense === "=") before = after ??= before;

  const lower = (sense === ">" ? after : before) ?? -Infinity;
  const upper = (sense === ">" ? before : after) ?? Infinity;
  if (!(lower < Infinity)) refuse(FIELD, lower, "a number or -Infinity as the lower limit");
  if (!(upper > -Infinity)) refuse(FIELD, upper, "a number or Infinity as the upper limit");
  if (lower > upper) refuse(FIELD, lower, `a lower limit of at most the upper one, ${upper}`);
  return { fn: new Formula(model, code, operands), lower, upper };
}
