// Where the tape's Hessian can be non-zero, and a colouring that gives it in few products.
import { Op } from "../../../bindings/codes.js";
import type { ColouringLayout, TapeLayout } from "../../../bindings/layout.js";
import { Degree, degreesOf, isLinearIn } from "./degree.js";
import { makeSearch } from "./search.js";

/** The search gives up after this much work, plus so much for each node. */
const WORK_FLOOR = 2e7;
const WORK_PER_NODE = 30;
/** The most tape operations that one Hessian may take, over all colours. */
const MAX_PRODUCT_WORK = 1e9;
/** So many colours are worth it on a tape of any size. */
const ALWAYS_AFFORDABLE = 200;
/** A variable with more neighbours than this gives all its entries in its own column. */
const CROWDED = 64;

/** A symmetric pattern, by rows. */
interface Adjacency {
  starts: Int32Array;
  neighbours: Int32Array;
}

/** With the entries below the diagonal, ordered by the colour that yields them. */
export interface Colouring extends Omit<ColouringLayout, "entryPlaces"> {
  rows: Int32Array;
  columns: Int32Array;
}

/** Undefined if the Hessian is too dense to be worth having. */
export function colourHessian(n: number, tape: TapeLayout | undefined): Colouring | undefined {
  const blocks = tape ? findBlocks(n, tape) : [];
  if (!blocks) return undefined;
  const adjacency = connect(tape ? n : 0, blocks);
  const colourOf = colour(adjacency);
  const colours = colourOf.reduce((most, c) => Math.max(most, c + 1), 0);
  const isAffordable = colours <= ALWAYS_AFFORDABLE || colours * (tape?.ops.length ?? 0) <= MAX_PRODUCT_WORK;
  return isAffordable ? listEntries(adjacency, colourOf, colours) : undefined;
}

/** Pairs of variable lists, flattened: each variable of one list may interact with each of the other. */
function findBlocks(n: number, tape: TapeLayout): number[][] | undefined {
  const { ops, a, b, roots } = tape;
  const size = ops.length;
  const degrees = degreesOf(tape, size);
  const search = makeSearch(tape);
  let budget = WORK_FLOOR + WORK_PER_NODE * size;
  const variablesOf = (node: number): number[] => {
    const variables: number[] = [];
    budget -= search.from(node, (variable) => variables.push(variable)) + variables.length;
    return variables;
  };

  // Only nodes that no nonlinear function of one argument covers can add to the pattern.
  const isOpen = new Uint8Array(size);
  for (const root of roots) if (root >= 0) isOpen[root] = 1;
  const blocks: number[][] = [];
  for (let node = size - 1; node >= n; node--) {
    if (!isOpen[node] || degrees[node] < Degree.Nonlinear) continue;
    const op = ops[node];
    const isLinear = isLinearIn(op, degrees[a[node]], degrees[b[node]]);
    if (isLinear || op === Op.Mul) isOpen[a[node]] = isOpen[b[node]] = 1;
    if (isLinear) continue;
    const left = variablesOf(op === Op.Mul ? a[node] : node);
    const right = op === Op.Mul ? variablesOf(b[node]) : left;
    blocks.push(left, right);
    if ((budget -= 2 * left.length * right.length) < 0) return undefined;
  }
  return blocks;
}

function connect(n: number, blocks: number[][]): Adjacency {
  // For each variable, a linked list of the variable lists that it faces.
  const head = new Int32Array(n).fill(-1);
  const next: number[] = [];
  const faces: number[] = [];
  blocks.forEach((list, k) => {
    if (k & 1 && list === blocks[k - 1]) return;
    for (const j of list) {
      next.push(head[j]);
      head[j] = faces.push(k ^ 1) - 1;
    }
  });
  const starts = new Int32Array(n + 1);
  const neighbours: number[] = [];
  const seen = new Int32Array(n).fill(-1);
  for (let j = 0; j < n; j++) {
    for (let link = head[j]; link >= 0; link = next[link]) {
      for (const i of blocks[faces[link]]) {
        if (seen[i] !== j) neighbours.push(i);
        seen[i] = j;
      }
    }
    starts[j + 1] = neighbours.length;
  }
  return { starts, neighbours: new Int32Array(neighbours) };
}

function isCrowded({ starts }: Adjacency, j: number): boolean {
  return starts[j + 1] - starts[j] > CROWDED;
}

/** Greedy: variables within two steps differ, unless the step between is through a crowded one. */
function colour(adjacency: Adjacency): Int32Array {
  const { starts, neighbours } = adjacency;
  const n = starts.length - 1;
  const colourOf = new Int32Array(n).fill(-1);
  const barredFor = new Int32Array(n + 1).fill(-1);
  let colours = 0;
  for (let j = 0; j < n; j++) {
    if (starts[j] === starts[j + 1] || isCrowded(adjacency, j)) continue;
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      const i = neighbours[p];
      if (isCrowded(adjacency, i)) continue;
      barredFor[colourOf[i] + 1] = j;
      for (let q = starts[i]; q < starts[i + 1]; q++) barredFor[colourOf[neighbours[q]] + 1] = j;
    }
    let free = 0;
    while (barredFor[free + 1] === j) free++;
    colourOf[j] = free;
    colours = Math.max(colours, free + 1);
  }

  // A crowded variable takes a colour above all that its rows have seen, so separate blocks share colours.
  const firstUnseen = new Int32Array(n).fill(colours);
  for (let j = 0; j < n; j++) {
    if (!isCrowded(adjacency, j)) continue;
    const rows = neighbours.subarray(starts[j], starts[j + 1]);
    colourOf[j] = rows.reduce((most, i) => Math.max(most, firstUnseen[i]), firstUnseen[j]);
    firstUnseen[j] = colourOf[j] + 1;
    for (const i of rows) firstUnseen[i] = colourOf[j] + 1;
  }
  return colourOf;
}

function listEntries(adjacency: Adjacency, colourOf: Int32Array, colours: number): Colouring {
  const { starts, neighbours } = adjacency;
  // Each entry is read from one of its two columns: the crowded one, if there is one.
  const forEachEntry = (visit: (row: number, column: number) => void): void => {
    for (let i = 0; i < colourOf.length; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const j = neighbours[p];
        if (j >= i) continue;
        if (isCrowded(adjacency, i)) visit(j, i);
        else visit(i, j);
      }
    }
  };
  const entryStarts = new Int32Array(colours + 1);
  forEachEntry((_, column) => entryStarts[colourOf[column] + 1]++);
  for (let c = 0; c < colours; c++) entryStarts[c + 1] += entryStarts[c];

  const [rows, columns, entryRows] = [0, 1, 2].map(() => new Int32Array(entryStarts[colours]));
  const cursor = entryStarts.slice();
  forEachEntry((row, column) => {
    const e = cursor[colourOf[column]]++;
    rows[e] = Math.max(row, column);
    columns[e] = Math.min(row, column);
    entryRows[e] = row;
  });
  return { rows, columns, colourOf, entryStarts, entryRows };
}
