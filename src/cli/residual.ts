// Finds the fitted value in a loss formula, such as a * exp(-b * t) in "(a * exp(-b * t) - y)^2".

/** A name in a formula, but not the e of 1e5. */
export const NAME = /(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*/gu;

/** The formula that the loss takes from y, or y from, if it has such a difference in brackets. */
export function findFitted(loss: string): string | undefined {
  const at = [...loss.matchAll(NAME)].find(([name]) => name === "y")?.index;
  if (at === undefined) return undefined;
  const reach = (step: number, inwards: string, outwards: string): number => {
    let [i, depth] = [at, 0];
    for (; i >= 0 && i < loss.length && (depth > 0 || (loss[i] !== outwards && loss[i] !== ",")); i += step)
      depth += Number(loss[i] === inwards) - Number(loss[i] === outwards);
    return i;
  };
  const [start, end] = [reach(-1, ")", "("), reach(1, "(", ")")];
  const [before, after] = [loss.slice(start + 1, at).trim(), loss.slice(at + 1, end).trim()];
  const isTerm = /^(?:[+-]?|.*[^\s*/^+-]\s*[+-])$/s.test(before) && /^(?:$|[+-])/.test(after);
  const rest = `${before} 0 ${after}`;
  const names: string[] = rest.match(NAME) ?? [];
  if (start < 0 || !isTerm || names.length === 0 || names.includes("y")) return undefined;
  return before.endsWith("-") ? rest : `-(${rest})`;
}
