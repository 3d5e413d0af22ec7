import { fail, show } from "../errors.js";
import { checkFields, COUNT, FLAG, listOf, oneOf, type Rule } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import type { DecimalMark } from "./cell.js";
import { findUsualMark, noteThousands, Table } from "./csv-columns.js";
import {
  assemble,
  encodeCategories,
  encodeNumbers,
  featureNames,
  noteFills,
  withFills,
} from "./csv-features.js";
import { findLayout, type LayoutOptions } from "./csv-layout.js";
import { afterLines } from "./csv-split.js";
import { type ColumnOptions, select, type Selection, selectLike } from "./csv-select.js";
import { DATA_RULES, type DataOptions, type Dataset, makeDataset, type Parsed } from "./dataset.js";
import { type Missing, MISSING } from "./missing.js";
import { type CsvSchema, schemaOf } from "./schema.js";

export interface CsvOptions extends DataOptions, ColumnOptions, LayoutOptions {
  /** Default: found from the cells. */
  decimal?: DecimalMark;
  /** Drops the rows that lack a value, or fills it. A row with no target is dropped either way. Default: refuses them. */
  missing?: Missing;
}

const COLUMN: Rule = [
  "a column's name or its position from 1",
  (v) => typeof v === "string" || Number.isInteger(v),
];

export const CSV_RULES: Record<keyof CsvOptions, Rule> = {
  target: COLUMN,
  features: listOf(COLUMN),
  ignore: listOf(COLUMN),
  categorical: listOf(COLUMN),
  missing: MISSING,
  ...DATA_RULES,
  delimiter: ["one character, not a quote", (value) => typeof value === "string" && /^[^"\r\n]$/.test(value)],
  decimal: oneOf(".", ","),
  header: FLAG,
  skipLines: COUNT,
};

/** Reads a table of delimited text into a dense matrix. */
export function readCsv(source: Source, options: CsvOptions = {}): Dataset {
  checkFields("options", options, CSV_RULES);
  const known = schemaOf(options, "csv");
  const like = known && withMissing(known, options.missing);
  const { missing, intercept } = like ?? options;
  const notes: string[] = [];
  const table = openTable(decode(source, notes, options.encoding), options, like, notes);
  const selection = like ? selectLike(table, like, options, notes) : select(table, options, notes);
  const { target, features, categorical } = selection;
  const decimal = settleMark(table, selection, like, notes);
  if (missing !== undefined)
    table.dropIncomplete([...(missing === "drop" ? features : []), ...(target ? [target] : [])], notes);

  const encoded = features.map((column, j) => {
    const source = like?.columns[j] ?? { name: column.name };
    return categorical.has(column)
      ? encodeCategories(column, source, missing !== undefined, notes)
      : encodeNumbers(column, source, like ? source.fill !== undefined : missing !== undefined);
  });
  if (like || missing !== undefined) noteFills(encoded, missing, notes);

  const { names, width, delimiter } = table.layout;
  const encode: Parsed["encode"] = (training) => {
    const columns = withFills(encoded, missing, training);
    return {
      data: assemble(encoded, columns, table.rowNumbers.length, intercept),
      features: featureNames(columns, intercept),
      schema: like ?? {
        format: "csv",
        columns,
        ...(!names && { width }),
        ...(missing !== undefined && { missing }),
        ...(decimal && { decimal, delimiter }),
      },
    };
  };
  const find: Parsed["find"] = (field, name) => {
    const column = table.find(field, name);
    noteThousands([column], notes);
    return column;
  };
  const rowNumbers = table.rowNumbers.view;
  return makeDataset({ encode, rowNumbers, notes, target, find }, options, like);
}

/** New rows may be dropped or filled with a number, but have no say in a mean or a median. */
function withMissing(like: CsvSchema, missing: Missing | undefined): CsvSchema {
  if (missing === undefined || missing === like.missing) return like;
  if (missing === "drop") return { ...like, missing };
  if (typeof missing === "string")
    fail(
      "options.missing",
      `like holds no ${missing}s. Expected "drop" or a number, but got ${show(missing)}.`,
    );
  const columns = like.columns.map((column) => (column.categories ? column : { ...column, fill: missing }));
  return { ...like, columns, missing };
}

function openTable(whole: string, options: CsvOptions, like: CsvSchema | undefined, notes: string[]): Table {
  const text = whole.slice(afterLines(whole, options.skipLines ?? 0));
  const named = like?.columns.map(({ name }) => name) ?? [
    options.target,
    options.features,
    options.categorical,
  ];
  const wanted = [named, options.ignore].flat(2).filter((name) => typeof name === "string");
  const header = options.header ?? (like && like.width === undefined);
  return new Table(text, findLayout(text, { ...options, header }, wanted, notes), options);
}

/** Sets the mark of the columns that show none. Returns the file's, if it was given or shown. */
function settleMark(
  { sheet, layout: { delimiter } }: Table,
  { target, features, categorical }: Selection,
  like: CsvSchema | undefined,
  notes: string[],
): DecimalMark | undefined {
  const used = [...features.filter((column) => !categorical.has(column)), ...(target ? [target] : [])];
  const shown = new Set<DecimalMark>();
  const hint = like?.delimiter === delimiter ? like.decimal : undefined;
  sheet.usualMark = findUsualMark(used, delimiter, shown, hint);
  sheet.isMarkGuessed = shown.size === 0 && !hint;
  noteThousands(used, notes);
  return sheet.givenMark ?? (shown.size > 0 ? sheet.usualMark : undefined);
}
