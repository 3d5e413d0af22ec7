// What the types must accept and refuse. types.test.js compiles it, and nothing runs it.
import { minimize, squaredL2, sum as sumOfTerms } from "conex";
import { dot, expr, type Expression, matmul, Model, type Scalar } from "conex/expressions";

const model = new Model();
const [x, v, m] = [model.variable(), model.variable(2), model.variable(2, 2)];
const p = model.parameter([1, 2]);
const solution = model.solve();
const step = <T extends Scalar>(state: T[], push: T): T[] => expr`${state} + ${0.1} * ${push}`;

expr`${1} + ${2}` satisfies number;
expr`${x} + ${2}` satisfies Expression;
step([1, 2], 3) satisfies number[];
step(v, x) satisfies Expression[];
matmul(m, [1, 2]) satisfies Expression[];
matmul(m, m) satisfies Expression[][];
solution.value(m) satisfies number[][];
solution.multiplier(model.subjectTo`${v} <= ${p}`) satisfies number[];
minimize({ x0: [0], objective: sumOfTerms(x, squaredL2()) });

// @ts-expect-error An expression is not a number.
expr`${x} + 1` satisfies number;
// @ts-expect-error Text is not spliced in.
export const text = expr`${x} + ${"y"}`;
// @ts-expect-error A vector is no objective.
model.minimize(v);
// @ts-expect-error A matrix is not a vector.
dot(m, v);
// @ts-expect-error A vector's value is a vector.
model.set(p, 1);
// @ts-expect-error The option is `lower`.
model.variable(2, { lowr: 0 });
// @ts-expect-error A scalar has one bound.
model.variable({ lower: [0, 0] });
