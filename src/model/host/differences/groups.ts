// Variables that no function shares can move in one call: Curtis, Powell and Reid's method.
import type { Pattern } from "../../pattern.js";

export interface Grouping {
  /** By variable: the functions that depend on it, as places in `rows`, and its colour. */
  functionsOf: number[][];
  colours: number[];
}

/** Gives each of the first n variables the least colour that its functions do not have yet. With no pattern, each has its own. */
export function colourColumns(n: number, rows: number[], pattern: Pattern | undefined): Grouping {
  const variables = [...Array(n).keys()];
  if (!pattern) return { functionsOf: Array<number[]>(n).fill([...rows.keys()]), colours: variables };
  const columnsOf = rows.map((row) => pattern.columns.subarray(pattern.starts[row], pattern.starts[row + 1]));
  const functionsOf = variables.map((): number[] => []);
  columnsOf.forEach((columns, i) => columns.forEach((j) => functionsOf[j]?.push(i)));
  const colours: number[] = [];
  /** By colour: the last variable that could not have it. */
  const barred = new Int32Array(n).fill(-1);
  for (const j of variables) {
    for (const i of functionsOf[j])
      for (const other of columnsOf[i]) if (other < j) barred[colours[other]] = j;
    colours.push(barred.findIndex((last) => last !== j));
  }
  return { functionsOf, colours };
}

/** The variables of each colour that has any. */
export function groupsOf(variables: number[], colours: number[]): number[][] {
  const groups: number[][] = [];
  for (const j of variables) (groups[colours[j]] ??= []).push(j);
  return groups.filter(Boolean);
}
