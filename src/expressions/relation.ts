// From a template with comparisons to a constraint, by the rules of a formula with limits.
import type { Constraints } from "./constraints.js";
import { fail, refuse, refuseMixing } from "./errors.js";
import { modelOf, type Operand, type Owner, Symbolic } from "./formula.js";
import type { Sense, Template } from "./template.js";

const FIELD = "subjectTo";

/** Whether all are numbers or the model's own expressions. */
export function areOperands(model: Owner, values: unknown[]): values is Operand[] {
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value instanceof Symbolic ? value.model !== model : typeof value !== "number" || Number.isNaN(value))
      return false;
  }
  return true;
}

export function checkOperands(model: Owner, values: unknown[]): Operand[] {
  if ((modelOf(FIELD, values) ?? model) !== model) refuseMixing(FIELD);
  return values as Operand[];
}

/**
 * A side with no expression in it is the limit. If there is none, the function is left - right.
 * Returns the constraint's number.
 */
export function addRelation(to: Constraints, template: Template, operands: Operand[]): number {
  const { sides } = template;
  const first = sides[0];
  const last = sides[sides.length - 1];
  let sense = (template.sense ??= senseOf(template));
  if (sides.length === 3) {
    if (!first.isConstant(operands) || !last.isConstant(operands))
      fail(FIELD, "expected numbers at both ends of a double inequality. Write it as two constraints.");
    const lower = (sense === "<" ? first : last).evaluate(operands);
    const upper = (sense === "<" ? last : first).evaluate(operands);
    checkLimits(lower, upper);
    return to.addCode(sides[1], operands, lower, upper);
  }

  let code = template.difference;
  let limit = 0;
  if (last.isConstant(operands)) {
    code = first;
    limit = last.evaluate(operands);
  } else if (first.isConstant(operands)) {
    code = last;
    limit = first.evaluate(operands);
    sense = MIRRORED[sense];
  }
  const lower = sense === "<" ? -Infinity : limit;
  const upper = sense === ">" ? Infinity : limit;
  checkLimits(lower, upper);
  return to.addCode(code, operands, lower, upper);
}

const MIRRORED = { "<": ">", ">": "<", "=": "=" } as const;

function senseOf({ comparisons }: Template): Sense {
  const sense = comparisons[0]?.[0];
  const isSingle = comparisons.length === 1 && sense !== "!";
  const isDouble = comparisons.length === 2 && comparisons[1][0] === sense && "<>".includes(sense);
  if (isSingle || isDouble) return sense as Sense;
  const got = comparisons.join(" and ") || "no comparison";
  fail(FIELD, `expected a <= b, a >= b, a == b or lower <= a <= upper, but got ${got}.`);
}

function checkLimits(lower: number, upper: number): void {
  if (!(lower < Infinity)) refuse(FIELD, lower, "a number or -Infinity as the lower limit");
  if (!(upper > -Infinity)) refuse(FIELD, upper, "a number or Infinity as the upper limit");
  if (lower > upper) refuse(FIELD, lower, `a lower limit of at most the upper one, ${upper}`);
}
