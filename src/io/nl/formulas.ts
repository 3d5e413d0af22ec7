// Writes a program out as formulas, for those who read the problem that readNl returns.
import { Op } from "../../../bindings/codes.js";
import type { Program } from "./program.js";

/** Deeper parts become definitions, which keeps every formula well within the parser's nesting limit. */
const MAX_DEPTH = 50;

/** How tightly a formula holds together. */
enum Rank {
  Comparison,
  Sum,
  Product,
  Power,
  Atom,
}

const INFIX: Partial<Record<Op, [sign: string, rank: Rank]>> = {
  [Op.Less]: ["<", Rank.Comparison],
  [Op.LessEqual]: ["<=", Rank.Comparison],
  [Op.Equal]: ["==", Rank.Comparison],
  [Op.Add]: ["+", Rank.Sum],
  [Op.Sub]: ["-", Rank.Sum],
  [Op.Mul]: ["*", Rank.Product],
  [Op.Div]: ["/", Rank.Product],
  [Op.Pow]: ["^", Rank.Power],
};

interface Formula {
  text: string;
  rank: Rank;
  /** Of its brackets. */
  depth: number;
}

const atom = (text: string, depth: number = 0): Formula => ({ text, rank: Rank.Atom, depth });
const atLeast = (rank: Rank, formula: Formula): Formula =>
  formula.rank >= rank ? formula : atom(`(${formula.text})`, formula.depth + 1);

function literal(value: number): string {
  if (!Number.isFinite(value)) return `(${Math.sign(value)}/0)`;
  return value < 0 ? `(${value})` : String(value);
}

function write(op: Op, a: Formula, b: Formula): Formula {
  const infix = INFIX[op];
  if (infix) {
    const [sign, rank] = infix;
    const left = atLeast(rank === Rank.Sum || rank === Rank.Product ? rank : rank + 1, a);
    const right = atLeast(rank + 1, b);
    return { text: left.text + sign + right.text, rank, depth: Math.max(left.depth, right.depth) };
  }
  const depth = Math.max(a.depth, b.depth) + 1;
  if (op === Op.Neg) return atom(`(-${atLeast(Rank.Power, a).text})`, depth + 1);
  if (op === Op.When) return atom(`if(${a.text},${b.text},0)`, depth);
  return atom(`${Op[op].toLowerCase()}(${op < Op.Add ? a.text : `${a.text},${b.text}`})`, depth);
}

/** How often the roots use each operation, counted up to 2. */
function countUses({ n, size, ops, a, b }: Program, roots: readonly number[]): Uint8Array {
  const uses = new Uint8Array(size);
  const use = (place: number): void => {
    if (place >= n && uses[place] < 2) uses[place]++;
  };
  roots.forEach(use);
  for (let place = size - 1; place >= n; place--) {
    if (uses[place] === 0) continue;
    use(a[place]);
    if (ops[place] >= Op.Add) use(b[place]);
  }
  return uses;
}

/** A formula for each root. Parts that are shared or deep are definitions, named from `prefix`, each after those it uses. */
export function writeFormulas(
  program: Program,
  roots: readonly number[],
  prefix: string,
): { formulas: string[]; definitions: Record<string, string> } {
  const { n, size, ops, a, b, numbers } = program;
  const uses = countUses(program, roots);
  const written = new Array<Formula | undefined>(size);
  const take = (place: number): Formula => {
    if (place < n) return atom(place < 0 ? literal(numbers[~place]) : `x[${place}]`);
    const formula = written[place] as Formula;
    if (uses[place] === 1) written[place] = undefined;
    return formula;
  };
  // Outside brackets, a comparison would be taken for a limit.
  const whole = (formula: Formula): string => atLeast(Rank.Sum, formula).text;

  const definitions: Record<string, string> = {};
  for (let place = n, count = 0; place < size; place++) {
    if (uses[place] === 0) continue;
    const left = take(a[place]);
    let formula = write(ops[place], left, ops[place] < Op.Add ? left : take(b[place]));
    if (uses[place] > 1 || formula.depth >= MAX_DEPTH) {
      const name = prefix + count++;
      definitions[name] = whole(formula);
      formula = atom(name);
    }
    written[place] = formula;
  }
  return { formulas: roots.map((root) => whole(take(root))), definitions };
}
