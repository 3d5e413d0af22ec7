// What one cell holds, judged alone.
import { parseDecimal } from "../text/lines.js";

export type DecimalMark = "." | ",";

export enum Kind {
  /** A number with no mark. */
  Plain,
  /** A number that shows the decimal mark to be a point, as 1.5 and 1,234,567 do. */
  Point,
  Comma,
  /** Such as 1.234, which is a thousand times more where the decimal mark is a comma. */
  MaybePoint,
  MaybeComma,
  Text,
}

const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d*)?$/;
const MISSING = /^(?:|[?.-]|na|nan|null|#?n\/a|#[a-z/0]+[!?])$/i;
/** A true minus sign, or full-width digits. */
const WIDE = /^[−＋－０-９]/;
const BOOLEAN = /^(?:true|false)$/i;

/** Whether it is empty, or is how spreadsheets, R and pandas write "no value". */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

export function parseCell(cell: string): [kind: Kind, value: number] {
  const plain = parseDecimal(cell);
  if (Number.isFinite(plain))
    return [!cell.includes(".") ? Kind.Plain : EITHER.test(cell) ? Kind.MaybePoint : Kind.Point, plain];
  if (BOOLEAN.test(cell)) return [Kind.Plain, cell.length === 4 ? 1 : 0];
  if (WIDE.test(cell)) return parseCell(cell.normalize("NFKC").replaceAll("−", "-"));

  const withComma = parseDecimal(cell.replace(",", "."));
  if (Number.isFinite(withComma)) return [EITHER.test(cell) ? Kind.MaybeComma : Kind.Comma, withComma];

  const [, whole, separator, fraction = ""] = (cell.length < 40 && GROUPED.exec(cell)) || [];
  if (whole === undefined) return [Kind.Text, NaN];
  const mark = fraction[0] ?? { ",": ".", ".": "," }[separator];
  const value = Number(`${whole.replaceAll(separator, "")}.${fraction.slice(1)}`);
  return [mark === "." ? Kind.Point : mark === "," ? Kind.Comma : Kind.Plain, value];
}

export function isNumber(cell: string): boolean {
  return parseCell(cell)[0] !== Kind.Text;
}

/** Whether this text cannot be meant as a number, as $5, 5% and dates may be. */
export function isWords(text: string): boolean {
  return !/^\P{L}*\p{Nd}/u.test(text);
}

const DIGITS = String.raw`(?:\d[\d.,'’\s]{0,30}|[.,]\d+)(?:e[+-]?\d+)?`;
const SIGN = String.raw`[+\-−–]?\s?`;
const CURRENCY = String.raw`(?:[A-Z]{0,3}\p{Sc}|(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL|[kK]r|Fr|Rs|Rp)\.?)`;
const UNIT = String.raw`(?:\p{Sc}|[%‰°]\p{L}?|[.,]?[-–]|(?!st|nd|rd|th)\p{L}{1,4}[²³.]?(?:/\p{L}{1,3}[²³]?)?)`;
const AMOUNT = new RegExp(`^[('=]?"?${SIGN}(?:${CURRENCY}\\s?\\(?${SIGN})?${DIGITS}(${UNIT})?[)"]?$`, "u");

/** Such as $3 million or 3.5 dollars, whereas 5 stars may be a label. */
const LONG_AMOUNT = /^[+-]?(?:\p{Sc}\s?\d[\d.,]*|\d+[.,]\d+)\s?(\p{L}+)$/u;

/** If this text is a number with a currency, a unit or other trimmings, such as $3.00, 5% or (12), its unit or "". */
export function unitOf(text: string): string | undefined {
  const match = AMOUNT.exec(text);
  return match ? (match[1] ?? "") : LONG_AMOUNT.exec(text)?.[1];
}

const MONTH = String.raw`(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\p{L}{0,6}\.?`;
const TIME = String.raw`(?:\d{1,3}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[ap]\.?m\.?)?|\d\d?\s?[ap]m)(?:\s?(?:z|utc|gmt|[a-z]{1,3}t))?(?:\s?[+-]\d\d(?::?\d\d)?)?`;
const DAY = [
  String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?[-/.] ?\d\d?[-/.] ?(?:\d\d){1,2}`,
  String.raw`\d\d?\.\d\d?\.`,
  String.raw`[12]\d{3}(?:[-/]\d\d?|[- ]?[qwm]\d\d?)`,
  String.raw`\d\d?[-/][12]\d{3}`,
  String.raw`\d{1,4}(?:st|nd|rd|th|\.)?[-/ ]?${MONTH}(?:[-/, ]{0,2}\d{1,4})?`,
  String.raw`${MONTH}[-/ ]\d{1,4}(?:,? \d{4})?`,
  String.raw`\d{4}年\d\d?月(?:\d\d?日)?`,
  String.raw`\d{8}t\d{4,6}z?`,
].join("|");
const DATE = new RegExp(`^(?:(?:${DAY})(?:(?:t|,? +)${TIME})?|${TIME})$`, "iu");

/** Whether this text is a date, a time, or both. */
export function isDate(text: string): boolean {
  return DATE.test(text);
}
