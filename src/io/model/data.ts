// The data sets of a model file, and the terms that name them.
import { CSV_RULES, type CsvOptions, readCsv } from "../data/csv.js";
import type { Dataset } from "../data/dataset.js";
import { LIBSVM_RULES, readLibsvm } from "../data/libsvm.js";
import { fail, inFile, showAll, unexpected } from "../errors.js";
import { checkFields, isObject, oneOf, TEXT } from "../fields.js";
import type { Source } from "../text/decode.js";
import { networkCoefficients } from "./network.js";
import { type Given, withOrigin } from "./terms.js";

const BUILTIN_LOSSES = [
  "squared",
  "huber",
  "cauchy",
  "absolute",
  "quantile",
  "logistic",
  "sigmoid",
  "hinge",
  "softmax",
];
const LIBSVM_NAME = /\.(?:svm|libsvm|svmlight)(?:\.gz)?$/i;

const givenOptions = new WeakMap<Dataset, Given>();

/** Its `like` may name one of the `earlier` data sets. */
export function readDataset(
  field: string,
  given: unknown,
  open: (file: string) => Source,
  earlier: Map<string, Dataset>,
): Dataset {
  if (!isObject(given)) unexpected(field, 'an object such as { "file": "train.csv" }', given);
  const { file, format, ...options } = given;
  if (typeof file !== "string") unexpected(`${field}.file`, "a file's name", file);
  const like = earlier.get(given.like as string);
  if (like) options.like = like;
  else if (given.like !== undefined)
    unexpected(
      `${field}.like`,
      `an earlier name under "data" (${showAll([...earlier.keys()]) || "there are none"})`,
      given.like,
    );
  const isLibsvm =
    (format ?? like?.schema.format ?? (LIBSVM_NAME.test(file) ? "libsvm" : "csv")) === "libsvm";
  checkFields(field, given, {
    file: TEXT,
    format: oneOf("csv", "libsvm"),
    ...(isLibsvm ? LIBSVM_RULES : CSV_RULES),
    like: TEXT,
  });
  const source = open(file);
  const dataset = inFile(file, () => (isLibsvm ? readLibsvm : readCsv)(source, options));
  givenOptions.set(dataset, options);
  return dataset;
}

export function isReadLike(dataset: Dataset, other: Dataset): boolean {
  return givenOptions.get(dataset)?.like === other;
}

/** Reads another file as a data set's own was read, with the same options for its layout. */
export function readLike(source: Source, like: Dataset): Dataset {
  const { encoding, delimiter, decimal, header, skipLines }: CsvOptions = givenOptions.get(like) ?? {};
  return like.schema.format === "libsvm"
    ? readLibsvm(source, { like, encoding })
    : readCsv(source, { like, encoding, delimiter, decimal, header, skipLines });
}

/** Replaces the names of data sets and columns in terms by their numbers. */
export class DataBinder {
  /** Terms on the same rows get the same arrays, so that the solver makes one pass for them all. */
  private readonly subsets = new Map<string, Dataset>();
  /** The rows of weights that the terms on each data set need. */
  private readonly classCounts = new Map<unknown, number>();
  /** The first term on each data set with a network whose weights start at the first variable. */
  private readonly networks = new Map<unknown, { field: string; term: Given }>();

  constructor(private readonly datasets: Record<string, Dataset>) {}

  private find(field: string, name: unknown): Dataset {
    if (typeof name === "string" && Object.hasOwn(this.datasets, name)) return this.datasets[name];
    unexpected(
      field,
      `a name under "data" (${showAll(Object.keys(this.datasets)) || "there are none"})`,
      name,
    );
  }

  /** Whatever is not understood here is left for `minimize` to refuse. */
  bind(field: string, fn: unknown): unknown {
    if (!isObject(fn)) return fn;
    if (fn.kind === undefined) fail(field, 'expected a formula, or a term with a "kind".');
    if (fn.kind === "sum" && Array.isArray(fn.terms))
      return { ...fn, terms: fn.terms.map((term, k) => this.bind(`${field}.terms[${k}]`, term)) };
    if (fn.kind === "scale") return { ...fn, term: this.bind(`${field}.term`, fn.term) };
    if (fn.kind === "quadratic" && typeof fn.matrix === "string")
      return { ...fn, matrix: this.find(`${field}.matrix`, fn.matrix).data };
    return typeof fn.data === "string" ? this.bindLoss(field, fn) : fn;
  }

  private bindLoss(field: string, given: Given): Given {
    const { where, ...term } = given;
    const whole = this.find(`${field}.data`, term.data);
    const key = JSON.stringify([term.data, where]);
    const rows =
      this.subsets.get(key) ??
      (where === undefined ? whole : inFile(field, () => whole.where(where as never)));
    this.subsets.set(key, rows);
    const numbers = (value: unknown): unknown =>
      typeof value === "string" ? inFile(field, () => rows.column(value)) : value;
    const classes = term.classes ?? (term.loss === "softmax" ? whole.classes?.length : undefined);
    if (typeof classes === "number") this.classCounts.set(term.data, classes);
    const targets = numbers(term.targets) ?? rows.targets;
    // A built-in loss would take a constant, and fit the forgotten target as one more feature.
    if (targets === undefined && BUILTIN_LOSSES.includes(term.loss as string))
      fail(field, 'the loss needs targets. Give the data set a "target" column, or the term "targets".');
    const bound = {
      ...term,
      data: rows.data,
      classes,
      targets,
      weights: numbers(term.weights),
      perRow: isObject(term.perRow)
        ? Object.fromEntries(Object.entries(term.perRow).map(([name, value]) => [name, numbers(value)]))
        : term.perRow,
    };
    if (term.hidden !== undefined && !term.offset && !this.networks.has(term.data))
      this.networks.set(term.data, { field, term: bound });
    return withOrigin(bound, { field, given, rows });
  }

  /** The name and the start of each weight that the terms bound so far need for a data set. */
  coefficients(name: unknown): [name: string, start: number][] {
    const { data, features, classes } = this.find("coefficients", name);
    // An object would put keys that are whole numbers out of order.
    const names = Array.from({ length: data.columns }, (_, j) =>
      (features?.[j] ?? `${j + 1}`).replace(/^\d+$/, "w$&"),
    );
    const count = this.classCounts.get(name);
    if (
      count !== undefined &&
      !(Number.isInteger(count) && count <= Math.max(data.rows, classes?.length ?? 0))
    )
      unexpected("classes", `a whole number of at most ${data.rows}, the number of rows`, count);
    const network = this.networks.get(name);
    if (network) return networkCoefficients(network.field, network.term, names);
    const all =
      count === undefined
        ? names
        : Array.from({ length: count }, (_, k) =>
            names.map((feature) => `${classes?.[k] ?? k}:${feature}`),
          ).flat();
    return all.map((each) => [each, 0]);
  }
}
