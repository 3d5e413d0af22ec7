// What --plot-fit draws: the rows of the model's first data term, beside what the answer makes of them.
import { extent, range } from "d3-array";
import { compile, evaluate, type Options, type Problem } from "../index.js";
import type { Dataset } from "../io/data/dataset.js";
import { fail, show } from "../io/errors.js";
import { dataTerms, type Origin, originOf } from "../io/model/terms.js";
import { computeScores } from "../io/predict/scores.js";
import type { Fit } from "./chart/fit.js";
import type { Point } from "./chart/marks.js";
import type { Loaded } from "./load.js";
import { findFitted, NAME } from "./residual.js";

const FLAG = "--plot-fit";
const REGRESSION_LOSSES = ["squared", "huber", "cauchy", "absolute", "quantile"];
const CLASS_LOSSES = ["logistic", "sigmoid", "hinge", "softmax"];
/** About one for every two pixels. */
const CURVE_POINTS = 300;
/** A formula is evaluated a row at a time, so a large data set is sampled. */
const MAX_FORMULA_ROWS = 5000;
/** A sparse matrix with more columns is not searched for a lone varying one. */
const MAX_SPARSE_COLUMNS = 4;

type Matrix = Dataset["data"];
type Columns = Record<string, ArrayLike<number>>;
type Parameters = Options["parameters"];
type MakeFit = (x: Float64Array, parameters: Parameters) => Fit;

interface DataTerm {
  loss: string;
  targets?: ArrayLike<number> | number;
  perRow?: Columns;
  offset?: number;
  classes?: number;
  hidden?: number[];
  activation?: "tanh" | "relu";
}

/** Refuses now, before the solve, a model that has no fit to draw. */
export function prepareFit({ problem, data = {} }: Loaded): MakeFit {
  const given = dataTerms(problem).find(originOf);
  const origin = (given && originOf(given)) ?? fail(FLAG, "the model has no loss on a data file.");
  const term = given as unknown as DataTerm;
  const whole = data[origin.given.data as string];
  const column = typeof origin.given.targets === "string" ? origin.given.targets : undefined;
  const target = column ?? whole.schema.target?.name ?? "target";
  const schema = column === undefined ? whole.schema.target : undefined;
  const lack = (): never => fail(FLAG, `the data set ${show(origin.given.data)} has no "target" to draw.`);

  const hasClasses = Boolean(term.classes ?? schema?.classes ?? schema?.positive);
  if (!hasClasses && !CLASS_LOSSES.includes(term.loss)) {
    const observed = typeof term.targets === "object" ? term.targets : (origin.rows.targets ?? lack());
    return prepareRegression(problem, term, origin, Array.from(observed), target);
  }

  // A classifier's terms often take one class each, so all the rows are drawn.
  const targets = Array.from(column === undefined ? (whole.targets ?? lack()) : whole.column(column));
  const positive = schema?.positive?.join(", ");
  const others = schema?.classes?.filter((label) => !schema.positive?.includes(label)).join(", ");
  const labels = targets.map((y) =>
    positive === undefined ? String(schema?.classes?.[y] ?? y) : y > 0 ? positive : others || "others",
  );
  const { classes = 1 } = term;
  return (x) => {
    const all = scoresOf(whole.data, x, term);
    const lead = (own: number, row: number): number => {
      const scores = all.subarray(row * classes, (row + 1) * classes);
      return scores[own] - scores.reduce((most, z, k) => (k === own ? most : Math.max(most, z)), -Infinity);
    };
    const [score, scores] =
      classes > 1 ? ["own class's score less the best other's", targets.map(lead)] : ["score", [...all]];
    return { kind: "classes", rows: labels.length, target, score, labels, scores };
  };
}

function scoresOf(matrix: Matrix, x: Float64Array, term: DataTerm): Float64Array {
  return computeScores(matrix, x.subarray(term.offset ?? 0), term);
}

function prepareRegression(
  problem: Problem,
  term: DataTerm,
  origin: Origin,
  observed: number[],
  target: string,
): MakeFit {
  const { data, features, standardization } = origin.rows;
  const found = REGRESSION_LOSSES.includes(term.loss) ? "z" : findFitted(term.loss);
  const formula = found === undefined || /^(?:z\s*- 0 |-\( 0 -\s*z\))$/.test(found) ? "z" : found;
  if (found === undefined && !term.loss.match(NAME)?.includes("z"))
    fail(
      FLAG,
      'the loss shows no fitted value. Write it with a difference in brackets, as in "(a * t - y)^2".',
    );
  const names = new Set(formula.match(NAME));
  const perRow = Object.entries(term.perRow ?? {}).filter(([name]) => names.has(name));
  const columnOf = (name: string): string => {
    const column = (origin.given.perRow as Record<string, unknown>)[name];
    return typeof column === "string" ? column : name;
  };
  const inputs = [
    ...perRow
      .filter(([, values]) => varies(values))
      .map(([name, values]) => ({ name: columnOf(name), values, j: -1 })),
    ...(names.has("z") ? varyingFeatures(data) : []).map((each) => ({
      ...each,
      name: features?.[each.j] ?? `feature ${each.j + 1}`,
    })),
  ];

  return (x, parameters) => {
    const fittedAt = (matrix: Matrix, columns: Columns): ((row: number) => number) => {
      const z = names.has("z") ? scoresOf(matrix, x, term) : [];
      return formula === "z"
        ? (row) => z[row]
        : compileRows(problem, formula, { z, ...columns }, x, parameters);
    };
    const { rows } = data;
    if (found === undefined || inputs.length !== 1 || inputs[0].values.length === 0) {
      const fitted = fittedAt(data, Object.fromEntries(perRow));
      const stride = formula === "z" ? 1 : Math.ceil(rows / MAX_FORMULA_ROWS);
      const pairs = range(0, rows, stride).map((row): Point => [observed[row], fitted(row)]);
      return { kind: "pairs", rows, target, fitted: found === undefined ? "score" : "fitted", data: pairs };
    }

    // The curve's rows are the first row, with the one input running over its range.
    const [{ name, values, j }] = inputs;
    const [least, most] = extent(Array.from(values)) as number[];
    const grid = range(CURVE_POINTS).map((k) => least + ((most - least) * k) / (CURVE_POINTS - 1));
    const first = names.has("z") ? range(data.columns).map((k) => entryOf(data, 0, k)) : [];
    const entries = Float64Array.from(grid.flatMap((at) => first.map((value, k) => (k === j ? at : value))));
    const fitted = fittedAt(
      { rows: CURVE_POINTS, columns: first.length, values: entries },
      Object.fromEntries(perRow.map(([key, own]) => [key, own === values ? grid : grid.map(() => own[0])])),
    );
    const unscaled = (at: number): number =>
      at * (standardization?.scales[j] ?? 1) + (standardization?.means[j] ?? 0);
    return {
      kind: "curve",
      rows,
      target,
      input: name,
      data: observed.map((y, row): Point => [unscaled(values[row]), y]),
      curve: grid.map((at, k): Point => [unscaled(at), fitted(k)]),
    };
  };
}

function varies(values: ArrayLike<number>): boolean {
  return Array.from(values).some((value) => value !== values[0]);
}

function entryOf(matrix: Matrix, row: number, j: number): number {
  if (!("indices" in matrix)) return matrix.values[row * matrix.columns + j];
  const { rowStarts, indices, values } = matrix;
  const place = indices.subarray(rowStarts[row], rowStarts[row + 1]).indexOf(j);
  return place < 0 ? 0 : values[rowStarts[row] + place];
}

/** At most two, which is enough to rule out a curve. A wide sparse matrix gives one with no values, to the same end. */
function varyingFeatures(matrix: Matrix): { j: number; values: number[] }[] {
  if ("indices" in matrix && matrix.columns > MAX_SPARSE_COLUMNS) return [{ j: 0, values: [] }];
  const found: { j: number; values: number[] }[] = [];
  for (let j = 0; j < matrix.columns && found.length < 2; j++) {
    const values = range(matrix.rows).map((row) => entryOf(matrix, row, j));
    if (varies(values)) found.push({ j, values });
  }
  return found;
}

/** The formula at x, for any row of the columns. They become parameters, under names that nothing else has. */
function compileRows(
  problem: Problem,
  formula: string,
  columns: Columns,
  x: Float64Array,
  changed: Parameters,
): (row: number) => number {
  const { x0, definitions, parameters } = problem;
  const taken = Object.keys({ ...x0, ...definitions, ...parameters });
  let prefix = "row_";
  while (taken.some((name) => name.startsWith(prefix))) prefix = `_${prefix}`;
  const valuesAt = (row: number): Parameters =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [prefix + name, values[row] || 0]));
  const compiled = compile({
    x0,
    definitions,
    parameters: { ...parameters, ...changed, ...valuesAt(0) },
    objective: formula.replace(NAME, (name) => (Object.hasOwn(columns, name) ? prefix + name : name)),
  });
  return (row) => evaluate(compiled, x, { parameters: valuesAt(row) }).objective;
}
