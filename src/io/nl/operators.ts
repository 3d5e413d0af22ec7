// The operators of a .nl file, by opcode, as formulas. Every formula made here is an atom: a name, a call or bracketed.

export interface Operator {
  /** Undefined where the file gives the count. */
  arity?: number;
  /** Whether it uses an operand more than once, so that the operands should be named first. */
  repeats?: boolean;
  write(operands: string[]): string;
}

const infix = (sign: string): Operator => ({ arity: 2, write: ([a, b]) => `(${a}${sign}${b})` });
const call = (name: string, arity: number = 1): Operator => ({
  arity,
  write: (all) => `${name}(${all.join()})`,
});
const extreme = (name: string): Operator => ({
  write: (all) => (all.length > 1 ? `${name}(${all.join()})` : all[0]),
});
const repeating = (write: (a: string, b: string) => string): Operator => ({
  arity: 2,
  repeats: true,
  write: ([a, b]) => write(a, b),
});

const count = (conditions: string[]): string => `(${conditions.map((a) => `(${a}!=0)`).join("+")})`;
const some = (conditions: string[]): string => `(${count(conditions)}>0)`;
const every = (conditions: string[]): string => `(${count(conditions)}==${conditions.length})`;
const truncate = (a: string): string => `(sign(${a})*floor(abs(${a})))`;

const FUNCTIONS_FROM_37 =
  "tanh tan sqrt sinh sin log10 log exp cosh cos atanh atan2 atan asinh asin acosh acos";

export const OPERATORS: Partial<Record<number, Operator>> = {
  0: infix("+"),
  1: infix("-"),
  2: infix("*"),
  3: infix("/"),
  4: repeating((a, b) => `(${a}-${b}*${truncate(`${a}/${b}`)})`), // mod
  5: infix("^"),
  6: { arity: 2, write: ([a, b]) => `max(${a}-${b},0)` }, // less
  11: extreme("min"),
  12: extreme("max"),
  13: call("floor"),
  14: call("ceil"),
  15: call("abs"),
  16: { arity: 1, write: ([a]) => `(-${a})` },
  20: { arity: 2, write: some },
  21: { arity: 2, write: every },
  22: infix("<"),
  23: infix("<="),
  24: infix("=="),
  28: infix(">="),
  29: infix(">"),
  30: infix("!="),
  34: { arity: 1, write: ([a]) => `(${a}==0)` },
  35: call("if", 3),
  ...Object.fromEntries(
    FUNCTIONS_FROM_37.split(" ").map((name, k) => [37 + k, call(name, name === "atan2" ? 2 : 1)]),
  ),
  54: { write: (terms) => `(${terms.join("+")})` },
  55: repeating((a, b) => truncate(`${a}/${b}`)), // div
  57: repeating((a, places) => `(sign(${a})*floor(abs(${a})*10^${places}+0.5)/10^${places})`), // round
  58: repeating((a, places) => `(${truncate(`${a}*10^${places}`)}/10^${places})`), // trunc
  59: { write: count },
  70: { write: every },
  71: { write: some },
  72: call("if", 3), // ==> … else
  73: { arity: 2, write: (both) => `(${count(both)}!=1)` }, // <==>
};

export const PIECEWISE_LINEAR = 64;

/** The operands are slope, breakpoint, slope, …, slope, and then the argument. The value at 0 is 0. */
export const PIECEWISE: Operator = {
  repeats: true,
  write(operands) {
    const x = operands[operands.length - 1];
    const terms = [`${operands[0]}*${x}`];
    for (let k = 1; k + 2 < operands.length; k += 2) {
      const [before, at, after] = operands.slice(k - 1, k + 2);
      terms.push(`(${after}-${before})*(max(${x}-${at},0)-max(-${at},0))`);
    }
    return `(${terms.join("+")})`;
  },
};

export const UNSUPPORTED: Partial<Record<number, string>> = {
  56: "precision",
  60: "numberof",
  61: "numberof",
  62: "atleast",
  63: "atmost",
  65: "if-then-else on strings",
  66: "exactly",
  67: "!atleast",
  68: "!atmost",
  69: "!exactly",
  74: "alldiff",
};
