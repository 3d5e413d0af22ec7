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
