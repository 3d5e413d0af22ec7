// Takes sums and scales apart. They may nest to any depth, so nothing here recurses.
import { checkList, checkNumber, checkRecord, FINITE, InputError, isRecord } from "./check.js";

/** The most terms in one function, with its sums and scales counted too. */
const MAX_TERMS = 10_000_000;

/** Calls `visit` on each term that is neither a sum nor a scale, with the product of the factors above it. */
export function forEachTerm(
  root: string,
  given: unknown,
  visit: (field: string, term: unknown, weight: number) => void,
): void {
  if (!isRecord(given) || given.kind === undefined) return visit(root, given, 1);
  checkSize(root, given);
  const inside = (field: string, step: string): string => (field.length > 200 ? `${root}...` : field) + step;
  const stack: [string, unknown, number][] = [[root, given, 1]];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const [field, fn, weight] = top;
    if (isRecord(fn) && fn.kind === "sum") {
      checkRecord(field, fn, ["kind", "terms"]);
      const terms = checkList(`${field}.terms`, fn.terms, "an array of functions");
      for (let t = terms.length - 1; t >= 0; t--)
        stack.push([inside(field, `.terms[${t}]`), terms[t], weight]);
    } else if (isRecord(fn) && fn.kind === "scale") {
      checkRecord(field, fn, ["kind", "factor", "term"]);
      const product = weight * checkNumber(`${field}.factor`, fn.factor, FINITE);
      if (!Number.isFinite(product))
        throw new InputError(`${field}.factor`, "its product with the factors around it is not finite.");
      stack.push([inside(field, ".term"), fn.term, product]);
    } else visit(field, fn, weight);
  }
}

function partsOf(fn: unknown): readonly unknown[] | undefined {
  if (!isRecord(fn)) return undefined;
  return fn.kind === "scale"
    ? [fn.term]
    : fn.kind === "sum" && Array.isArray(fn.terms)
      ? fn.terms
      : undefined;
}

/** Reads each part once however often it is used, so a sum that doubles 60 times is refused at once. */
function checkSize(field: string, given: unknown): void {
  /** 0 while a part is being read. */
  const sizes = new Map<unknown, number>();
  const path = [{ fn: undefined as unknown, parts: [given] as readonly unknown[], next: 0, size: 0 }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    if (top.size > MAX_TERMS) throw new InputError(field, `it has more than ${MAX_TERMS} terms.`);
    if (top.next === top.parts.length) {
      sizes.set(path.pop()?.fn, top.size);
      continue;
    }
    const fn = top.parts[top.next];
    const parts = partsOf(fn);
    const size = parts ? sizes.get(fn) : 1;
    if (size === 0) throw new InputError(field, "it has a sum or a scale that contains itself.");
    if (size !== undefined) {
      top.size += size;
      top.next++;
    } else if (parts) {
      sizes.set(fn, 0);
      path.push({ fn, parts, next: 0, size: 1 });
    }
  }
}
