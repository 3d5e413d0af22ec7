import { evaluate, InputError, minimize, squaredL2, sum as sumOfTerms } from "conex";
import { dot, expr, matmul, Model, norm, sum, sumSquares } from "conex/expressions";
import { minimizeInWorker } from "conex/worker";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectClose, times } from "../model/naive.js";

describe("values", () => {
  const CASES = [
    [(a, b) => expr`-${a}^2 + ${b} / 3 - pi`, (a, b) => -(a ** 2) + b / 3 - Math.PI],
    [(a, b) => expr`${a} * sin(${b}) ** ${3}`, (a, b) => a * Math.sin(b) ** 3],
    [(a, b) => expr`if(${a} < ${b}, ${a}, exp(${b}))`, (a, b) => (a < b ? a : Math.exp(b))],
    [(a, b) => expr`(${a} >= ${b}) + max(${a}, ${b}, 1)`, (a, b) => Number(a >= b) + Math.max(a, b, 1)],
    [(a, b) => sum(expr`${[a, b]} * ${[2, a]} + ${b}`), (a, b) => 2 * a + a * b + 2 * b],
    [(a, b) => sumSquares([[a], [b], [2]]), (a, b) => a * a + b * b + 4],
    [(a, b) => dot(new Float64Array([2, 0, -1]), [a, a, b]), (a, b) => 2 * a - b],
    [(a, b) => norm([a, b, 1]), (a, b) => Math.hypot(a, b, 1)],
    [(a, b) => norm([a, b], 1), (a, b) => Math.abs(a) + Math.abs(b)],
    [(a, b) => norm([a, b], Infinity), (a, b) => Math.max(Math.abs(a), Math.abs(b))],
  ];

  test.each(CASES)("%s agrees with plain JavaScript, on numbers and in the solver", (written, plain) => {
    const number = fc.integer({ min: -300, max: 300 }).map((k) => k / 100);
    const property = fc.property(number, number, (a, b) => {
      expectClose(written(a, b), plain(a, b), 1e-12);
      const model = new Model();
      model.minimize(written(model.variable({ start: a }), model.parameter(b)));
      expectClose(evaluate(model.problem()).objective, plain(a, b), 1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test("matrix products have the shapes of their factors", () => {
    const a = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    expect(matmul(a, [1, 0, -1])).toEqual([-2, -2]);
    expect(matmul([1, -1], a)).toEqual([-3, -3, -3]);
    expect(matmul(a, [[1], [1], [2]])).toEqual([[9], [21]]);
  });

  test("a running total of 200,000 terms and a part doubled 200 times both compile", () => {
    const model = new Model();
    const x = model.variable({ start: 1 });
    let [total, doubled] = [0, x];
    for (let k = 0; k < 200_000; k++) total = expr`${total} + ${x}`;
    for (let k = 0; k < 200; k++) doubled = expr`${doubled} + ${doubled}`;
    model.minimize(total);
    model.subjectTo`${doubled} >= 0`;
    const { objective, constraintValues } = evaluate(model.problem());
    expect([objective, ...constraintValues]).toEqual([200_000, 2 ** 200]);
  });

  test("thousands of constraints keep their order among named ones, whether or not the list is read", () => {
    const model = new Model();
    const x = model.variable({ start: 2 });
    for (let k = 0; k < 2500; k++) {
      if (k === 1500) model.subjectTo({ fn: expr`${k} * ${x}`, upper: k, name: "named" });
      else model.subjectTo`${k} * ${x} <= ${k}`;
    }
    const [unread, read, replaced] = times(3, () => model.problem());
    model.subjectTo`${x} >= 0`;
    expect(read.constraints.map(({ upper }) => upper)).toEqual(times(2500, (k) => k));
    read.constraints.pop();
    replaced.constraints = ["x[0] <= 1"];
    expect([...evaluate(unread).constraintValues]).toEqual(times(2500, (k) => 2 * k));
    expect([...evaluate(read).constraintValues]).toEqual(times(2499, (k) => 2 * k));
    expect([...evaluate(replaced).constraintValues]).toEqual([2]);
  });

  test("constraints keep their names, limits and operands of every kind, whether or not the list is read", () => {
    const model = new Model();
    const x = model.variable(2, { start: [2, 3] });
    const [p, product] = [model.parameter(5), expr`${x[0]} * ${x[1]}`];
    const KINDS = [
      [(k) => model.subjectTo`${-k} <= ${x[1]} + ${k} * ${p} <= ${k}^2 + 9`, (k) => 3 + 5 * k],
      [(k) => model.subjectTo`${k} <= ${product} - ${x[k % 2]}`, (k) => 4 - (k % 2)],
      [(k) => model.subjectTo`${p} == ${product} + ${k}`, (k) => -1 - k],
      [(k) => model.subjectTo({ fn: x[0], upper: k }), () => 2],
      [(k) => model.subjectTo`${k} >= ${x[0]}`, () => 2],
    ];
    times(1200, (k) => KINDS[k % 5][0](k));
    const read = model.problem();
    expect(read.constraints.slice(5, 10).map(({ lower, upper }) => [lower, upper])).toEqual([
      [-5, 34],
      [6, Infinity],
      [0, 0],
      [undefined, 8],
      [-Infinity, 9],
    ]);
    for (const problem of [model.problem(), read]) {
      expect([...evaluate(problem).constraintValues]).toEqual(times(1200, (k) => KINDS[k % 5][1](k)));
      const { constraintNames } = minimize(problem, { maxIterations: 1 });
      expect(constraintNames).toEqual(times(1200, (k) => `constraints[${k}]`));
    }
  });

  test("a vector of constraints that is refused partway adds none", () => {
    const model = new Model();
    const x = model.variable(3, { start: [1, 2, 3] });
    const refused = () => model.subjectTo`7 * ${x} <= ${[0, 0, NaN]}`;
    expect(refused).toThrow(InputError);
    model.subjectTo`${x[2]} <= 0`;
    expect(refused).toThrow(InputError);
    expect(model.subjectTo`-${x} <= 0`.map(({ index }) => index)).toEqual([1, 2, 3]);
    expect([...evaluate(model.problem()).constraintValues]).toEqual([3, -1, -2, -3]);
  });

  test("bounds and starts spread over rows, and the usual start is within the bounds", () => {
    const model = new Model();
    model.variable(2, 2, { lower: [1, -1], upper: 5 });
    model.variable(2, 1, { start: [[7], [8]] });
    model.variable({ upper: -3 });
    const { x0, bounds } = model.problem();
    expect([...x0]).toEqual([1, 0, 1, 0, 7, 8, -3]);
    expect([...bounds.lower]).toEqual([1, -1, 1, -1, -Infinity, -Infinity, -Infinity]);
    expect([...bounds.upper]).toEqual([5, 5, 5, 5, Infinity, Infinity, -3]);
  });
});

describe("solving", () => {
  /** The most of x + y in a disc of radius r is r √2, at x = y = r / √2, with the multiplier 1 / (r √2). */
  function disc() {
    const model = new Model();
    const point = model.variable(2);
    const radius = model.parameter(1);
    const inside = model.subjectTo`${sumSquares(point)} <= ${radius}^2`;
    model.maximize(sum(point));
    const check = (solution, r) => {
      expect(solution.status).toBe("solved");
      expectClose(solution.objective, r * Math.SQRT2, 1e-6);
      expectClose(solution.value(point), [r / Math.SQRT2, r / Math.SQRT2], 1e-5);
      expectClose(solution.multiplier(inside), 1 / (r * Math.SQRT2), 1e-5);
      expect(solution.value(radius)).toBe(r);
    };
    return { model, point, radius, check };
  }

  test("each solution keeps the parameters that it was solved with", async () => {
    const { model, radius, check } = disc();
    const seen = [];
    const first = model.solve({ onIteration: ({ objective }) => seen.push(objective) });
    model.set(radius, 3);
    const second = model.solveAsync({ warmStart: first });
    model.set(radius, 5);
    check(await second, 3);
    check(first, 1);
    expectClose([seen.at(-1), first.history.at(-1).objective], [Math.SQRT2, Math.SQRT2], 1e-5);
  });

  test("a constraint added after a solve counts in the next", () => {
    const { model, point } = disc();
    model.solve();
    model.subjectTo`${point[0]} <= 0.6`;
    expectClose(model.solve().value(point), [0.6, 0.8], 1e-5);
  });

  test("a model goes to a worker, with a solution as its warm start", async () => {
    const { model, radius, check } = disc();
    const warmStart = model.solve();
    model.set(radius, 2);
    check(model.solution(await minimizeInWorker(model.problem(), { warmStart })), 2);
  });

  test.each(["minimize", "maximize"])(
    "%s: multipliers have the declared shape, and their limits' signs",
    (sense) => {
      const model = new Model();
      const x = model.variable(2, 2);
      const y = model.variable(4, { lower: [-9, -9, -9, 1] });
      const wanted = [
        [3, -4],
        [0, 2],
      ];
      const box = model.subjectTo`1 >= ${x} >= ${-1}`;
      const rest = [model.subjectTo`2 <= ${y[0]}`, model.subjectTo`-3 == ${y[1]}`];
      rest.push(model.subjectTo({ fn: y[2], upper: -4, name: "cap" }));
      model[
        sense
      ]`${sense === "minimize" ? 1 : -1} * (${sumSquares(expr`${x} - ${wanted}`)} + ${sumSquares(y)})`;
      const solution = model.solve();
      expectClose(solution.value(x)[0], [1, -1], 1e-5);
      expectClose(solution.multiplier(box)[0], [4, -6], 1e-5);
      expectClose(solution.multiplier(box)[1], [0, 2], 1e-5);
      expectClose(solution.multiplier(rest), [-4, 6, 8], 1e-5);
      expectClose(solution.multiplier(y), [0, 0, 0, -2], 1e-5);
      expect(solution.constraintNames).toEqual([...times(6, (k) => `constraints[${k}]`), "cap"]);
    },
  );

  test("expressions stand in a plain problem, beside terms and formulas", async () => {
    const [a, b] = new Model().variable(2);
    const problem = {
      x0: [0, 0],
      objective: sumOfTerms(squaredL2(1), expr`-4 * ${a}`, "-2 * x[1]"),
      constraints: [{ fn: expr`${a} + ${b}`, upper: 1 }],
    };
    expectClose(minimize(problem).x, [1, 0], 1e-5);
    expectClose((await minimizeInWorker(problem)).x, [1, 0], 1e-5);
  });

  test("with no objective it solves equations", () => {
    const model = new Model();
    const x = model.variable({ start: 1 });
    model.subjectTo`${x}^3 == 8`;
    expectClose(model.solve().value(x), 2, 1e-5);
  });
});

describe("slips", () => {
  const model = new Model();
  const x = model.variable(3);
  const p = model.parameter([1, 2]);
  const foreign = new Model().variable();
  const solution = model.solve();

  test.each([
    [() => expr`sine(${x[0]})`, /Did you mean "sin"/],
    [() => expr`dt * ${x[0]}`, /"dt" is unknown. Splice it in/],
    [() => expr`x[0] + ${x[1]}`, /no indices/],
    [() => expr`2${x[0]}`, /expected an operator/],
    [() => expr`${x[0]} + ${x[3]}`, /got undefined/],
    [() => expr`${x[0]} + ${NaN}`, /got NaN/],
    [() => expr`${x} + ${p}`, /a vector of length 3, but got a vector of length 2/],
    [() => expr`${[x, x]} + ${p}`, /a 2 by 3 matrix, but got a vector/],
    [() => expr`norm(${x})`, /entry by entry/],
    [() => expr`${x[0]} <= 1`, /subjectTo/],
    [() => expr("1 + 2"), /a template/],
    [() => x[0] + 1, /Write expr/],
    [() => Math.sin(x[0]), /Write expr/],
    [() => dot(x, p), /length 3, but got a vector of length 2/],
    [() => matmul([x], p), /3 columns, but the second has 2 rows/],
    [() => norm(x, 3), /1, 2 or Infinity/],
    [() => model.subjectTo`${x[0]}`, /no comparison/],
    [() => model.subjectTo`${x[0]} != 1`, /got !=/],
    [() => model.subjectTo`${p[0]} <= ${x[0]} <= 1`, /two constraints/],
    [() => model.subjectTo`${[0, 0, 2]} <= ${x} <= 1`, /at most the upper one/],
    [() => model.minimize`${x}^2`, /one function/],
    [() => model.variable(2, { lowr: 0 }), /Did you mean "lower"/],
    [() => model.variable(2, { start: [1] }), /variable.start: expected an array of length 2/],
    [() => model.variable(1.5), /whole number/],
    [() => model.set(p, [1, 2, 3]), /length 2, but got a vector of length 3/],
    [() => model.set(p, [5, NaN]), /finite/],
    [() => model.set(x[0], 1), /model.parameter/],
    [() => model.solve({ parameters: {} }), /model.set/],
    [() => solution.multiplier(p), /subjectTo returned/],
    [() => minimize({ x0: [0], objective: x[2] }), /uses x\[2\]/],
    [() => minimize({ x0: [0], objective: p[0] }), /model.problem/],
    [() => expr`${x[0]} + ${foreign}`, /two models/],
    [() => model.subjectTo`${foreign} <= 1`, /two models/],
    [() => model.minimize(sumOfTerms(foreign, 1)), /two models/],
    [() => solution.value(foreign), /two models/],
    [() => minimize({ x0: [0], objective: sumOfTerms(x[0], foreign) }), /two models/],
  ])("%s is refused, and changes nothing", (slip, message) => {
    expect(slip).toThrow(InputError);
    expect(slip).toThrow(message);
    const after = model.solve();
    expect([after.x.length, after.multipliers.length, after.value(p)]).toEqual([3, 0, [1, 2]]);
  });
});
