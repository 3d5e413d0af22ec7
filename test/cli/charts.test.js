import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawChart } from "../../src/cli/chart/chart.js";
import { makeScale } from "../../src/cli/chart/scale.js";
import { prepareFit } from "../../src/cli/fitted.js";
import { findFitted } from "../../src/cli/residual.js";
import { readModel } from "../../src/io/index.js";
import { near, scratch } from "./scratch.js";

const { write, read, conex } = scratch();
const chartOf = (series, label = "y") =>
  drawChart({
    title: label,
    subtitle: label,
    x: { label },
    panels: [{ y: { label }, series: [{ label, colour: "green", ...series }] }],
  });
/** The vertices of a chart's last path. */
const verticesOf = (svg) =>
  Array.from(
    [...svg.matchAll(/<path d="([^"]*)"/g)].at(-1)[1].matchAll(/[ML]([\d.]+) ([\d.]+)/g),
    ([, x, y]) => [+x, +y],
  );

test("an axis covers its values, with distinct labels that say where they are", () => {
  const values = fc.array(fc.oneof(fc.double(), fc.integer(), fc.double({ min: 1, max: 1 + 1e-7 })), {
    maxLength: 4,
  });
  fc.assert(
    fc.property(fc.constantFrom("linear", "log"), values, (kind, values) => {
      const { ticks, share } = makeScale({ kind }, values, 6);
      expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
      expect(ticks.length).toBeGreaterThan(1);
      for (const { value, label } of ticks)
        expect(Number(label)).toBeCloseTo(value, 3 - Math.log10(Math.abs(value) || 1));
      for (const value of values) expect(Math.abs(share(value) - 0.5) > 0.5001).toBe(false);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("text stays text", () => {
  const svg = chartOf({ points: [[1, 1]], style: "dots" }, '</text><script a="b">&\x00\ud800\uffff');
  expect(svg).not.toMatch(/<script|&(?!#\d+;)|[\0\ud800\uffff]/);
  expect(svg).toContain("<title>&#60;/text&#62;&#60;script a=&#34;b&#34;&#62;&#38;\\u0000");
});

test.each(["dots", "line"])("200,000 points as %s are thinned, and the outlier is kept", (style) => {
  const points = Array.from({ length: 200_000 }, (_, k) => [k, k === 77_777 ? 100 : Math.sin(k)]);
  const heights = verticesOf(chartOf({ points, style })).map(([, y]) => y);
  expect(heights.length).toBeLessThan(3000);
  expect(Math.max(...heights) - Math.min(...heights)).toBeGreaterThan(250);
});

test.each([
  ["(a * exp(-b * t) - y)^2", "a * exp(-b * t) - 0 "],
  ["log1p(((y - max(a, t)) / s)^2)", "-( 0 - max(a, t))"],
  ["pow(z - y, 2)", "z - 0 "],
  ["exp(z) - y * z", undefined],
  ["softplus(-y * z)", undefined],
  ["(a * -y + z)^2", undefined],
  ["(1 - y) * z", undefined],
])("the fitted value in %s", (loss, fitted) => expect(findFitted(loss)).toBe(fitted));

describe("the fit", () => {
  const fitOf = (csv, options, term, x, more = { coefficients: "d" }) => {
    const objective = { kind: "meanLoss", data: "d", ...term };
    const model = { version: 1, data: { d: { file: "d.csv", target: "y", ...options } }, objective, ...more };
    return prepareFit(readModel(JSON.stringify(model), () => csv))(Float64Array.from(x));
  };

  test("of one feature is a curve, in the file's units", () => {
    const fit = fitOf(
      "t,y\n10,1\n30,5\n",
      { standardize: true, intercept: true },
      { loss: "squared" },
      [2, 3],
    );
    expect(fit).toMatchObject({ kind: "curve", input: "t", target: "y", data: [near(10, 1), near(30, 5)] });
    for (const [t, y] of fit.curve) expect(y).toBeCloseTo(3 + (2 * (t - 20)) / 10, 10);
  });

  test("of a formula of one column is its curve", () => {
    const term = { loss: "((y - a * exp(-b * t)) / s)^2", perRow: { t: "t", s: "s" } };
    const fit = fitOf("t,s,y\n0,1,3\n2,2,1\n", {}, term, [3, 0.5], { x0: { a: 1, b: 1 } });
    expect([fit.curve[0][0], fit.curve.at(-1)[0]]).toEqual([0, 2]);
    for (const [t, y] of fit.curve) expect(y).toBeCloseTo(3 * Math.exp(-t / 2), 10);
  });

  test("of several features is fitted against observed", () =>
    expect(fitOf("u,v,y\n1,2,7\n3,5,9\n", {}, { loss: "huber" }, [1, 10]).data).toEqual([
      [7, 21],
      [9, 53],
    ]));

  test("of a classifier is the scores of all its classes", () => {
    const term = { loss: "sigmoid", where: { y: "no" } };
    expect(fitOf("u,y\n1,yes\n-2,no\n", { positive: "yes" }, term, [3])).toMatchObject({
      labels: ["yes", "no"],
      scores: [3, -6],
    });
    const fit = fitOf("u,y\n1,a\n1,b\n1,c\n", { classes: true }, { loss: "softmax" }, [1, 5, 2]);
    expect(fit.scores).toEqual([-4, 3, -3]);
  });
});

test("the command draws all three, and marks what was not solved", () => {
  write("line.csv", "<t>,y\n0,1\n1,3\n2,5\n");
  write("line.json", {
    version: 1,
    data: { d: { file: "line.csv", target: "y", intercept: true } },
    coefficients: "d",
    objective: { kind: "meanLoss", loss: "squared", data: "d" },
    constraints: [{ name: "size", fn: "x[0]^2", upper: 9 }],
  });
  expect(conex("solve line.json --plot-fit fit.svg --plot-convergence steps.svg").status).toBe(0);
  expect(read("fit.svg")).toContain(">&#60;t&#62;</text>");
  expect(read("steps.svg")).toMatch(/>stationarity<[^]*>iteration</);
  conex("solve line.json --sweep size=-1,1,4 --plot-tradeoff curve.svg");
  expect(read("curve.svg")).toMatch(/>2 of 3 solved<[^]*>infeasible</);
  expect(verticesOf(read("curve.svg"))).toHaveLength(1);
});
