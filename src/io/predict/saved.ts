// A result as JSON, with all that it takes to score new rows. docs/predict.md describes it.
import type { Problem, Result } from "../../index.js";
import type { Dataset } from "../data/dataset.js";
import { escapeControls, fail, unexpected } from "../errors.js";
import { isObject } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import { readVersioned } from "../text/json.js";
import { findPredictors } from "./predictor.js";

const VERSION = 2;

/** Only these fields have been checked. */
export type Saved = Record<string, unknown> & { version: number; x: number[] };

/**
 * A result as JSON text, for `predict` and for the command's --warm-start.
 * `model` is what `readModel` or `readNl` returned, or your problem with the data set, or sets, of its terms.
 */
export function serializeResult(
  result: Result,
  model: { problem: Problem; data?: Dataset | Record<string, Dataset>; maximize?: boolean },
): string {
  if (!isObject(result) || !result.x) unexpected("result", "what minimize returned", result);
  if (!isObject(model) || !isObject(model.problem))
    unexpected("model", "{ problem, data }, as readModel returns", model);
  const { problem, data = {}, maximize = false } = model;
  const datasets = isDataset(data) ? { data } : data;
  if (!isObject(datasets) || !Object.values(datasets).every(isDataset))
    unexpected("model.data", "what readCsv or readLibsvm returned, or several of those by name", data);
  const summaries = Object.entries(datasets).map(([name, dataset]) => {
    const { data, features, classes, standardization, schema } = dataset;
    return [name, { rows: data.rows, features, classes, standardization, schema }];
  });
  const saved = {
    version: VERSION,
    ...result,
    history: undefined,
    inner: undefined,
    maximize,
    ...(summaries.length > 0 && {
      data: Object.fromEntries(summaries),
      predictors: findPredictors(problem, datasets),
    }),
  };
  const json = JSON.stringify(saved, (_, value) => (value instanceof Float64Array ? [...value] : value), 2);
  return `${escapeControls(json)}\n`;
}

function isDataset(value: unknown): value is Dataset {
  return isObject(value) && typeof value.where === "function";
}

/** Takes the text or the bytes of a saved result of any version so far, or what JSON.parse made of them. */
export function readSaved(source: Source | object): Saved {
  const isParsed = isObject(source) && !("byteLength" in source);
  const saved = isParsed ? source : parse(decode(source as Source));
  if (!isObject(saved)) unexpected("file", "a JSON object", saved);
  const { version, x } = saved;
  if (saved.sweep !== undefined)
    fail(
      "file",
      'it holds a sweep. Solve at one value and save that, or take one "result" from its "points".',
    );
  if (typeof version === "number" && version > VERSION)
    fail("version", `it is ${version}, and this release reads up to ${VERSION}. Use a newer conex.`);
  if (version !== 1 && version !== VERSION)
    unexpected("version", `1 or ${VERSION}, as --output and serializeResult write`, version);
  if (!Array.isArray(x) || !x.every(Number.isFinite))
    unexpected("x", "the numbers of a result saved by --output", x);
  return saved as Saved;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The slower reader allows comments, and finds where a fault is.
    return readVersioned(text, /"version"\s*:\s*1\b/.test(text) ? 1 : VERSION);
  }
}
