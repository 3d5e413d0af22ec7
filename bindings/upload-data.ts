// Brings the terms that read large arrays into the module, split for its threads.
import { BLOCK } from "./codes.js";
import type { Core } from "./core.js";
import type { Pointer } from "../build/module.js";
import { entriesOf, type Layout, type MatrixLayout, type PassLayout, type Setup } from "./layout.js";

/** Several tasks for each thread even out their loads, but a task must be worth handing over. */
const TASKS_PER_THREAD = 4;
const LEAST_TASK = 1e5;
/** The entries of the rows that are handed over at a time, for each thread. They stay in a core's own cache. */
const WINDOW = 2 ** 15;
/** The rows that show the columns' sizes, where no copy is made. */
const SIZING_ROWS = 2000;

/** The place that `length` entries of a matrix are copied to, in each round of a pass. */
export interface Window extends Pick<MatrixLayout, "values"> {
  pointer: Pointer;
  length: number;
}

function countTasks({ loan }: Core, { cost }: Layout): number {
  return loan && loan.count > 1 ? Math.min(TASKS_PER_THREAD * loan.count, cost / LEAST_TASK) : 1;
}

function isOutside({ loan }: Core, { isReadInPlace, csr, values }: MatrixLayout): boolean {
  return isReadInPlace === true && !csr && !loan?.addressOf(values);
}

export function uploadQuadratics(core: Core, problem: Pointer, layout: Layout): void {
  const { wasm } = core;
  const { quadratics } = layout;
  if (quadratics.length === 0) return;
  const staging = wasm.allocate(
    8 * quadratics.reduce((most, form) => Math.max(most, form.matrix.rows), 0) ** 2,
  );
  const packed = new Map<MatrixLayout, Pointer>();
  for (const { row, start, matrix, weight } of quadratics) {
    const n = matrix.rows;
    const triangle = once(packed, matrix, () => {
      core.heap.set(matrix.values, staging >>> 3);
      return wasm.packSymmetric(staging, n) || matrix.refuse();
    });
    // Strips of equal area.
    const strips = Math.ceil((countTasks(core, layout) * n * n) / layout.cost);
    const limit = (k: number): number => 4 * Math.ceil((n / 4) * Math.sqrt(k / strips));
    for (let k = 0; k < strips; k++)
      wasm.addQuadratic(problem, row, start, n, triangle, weight, limit(k), limit(k + 1));
  }
}

export function uploadPasses(core: Core, problem: Pointer, layout: Layout, setup: Setup): Window[] {
  const { wasm } = core;
  const copies = new Map<MatrixLayout | Float64Array, Pointer>();
  const column = (values: Float64Array): Pointer => once(copies, values, () => core.floats(values));
  const workOf = ({ matrix, network }: PassLayout): number => entriesOf(matrix) * (network?.sizes[1] ?? 1);
  const work = layout.passes.reduce((total, pass) => total + workOf(pass), 0);
  const tasks = countTasks(core, layout);
  const windows: Window[] = [];
  const outside = new Set(
    layout.passes.map(({ matrix }) => matrix).filter((matrix) => isOutside(core, matrix)),
  );
  const entries = [...outside].reduce((most, { values }) => Math.max(most, values.length), 0);
  const rounds = Math.ceil(entries / (WINDOW * (core.loan?.count ?? 1)));
  if (rounds > 1) wasm.setRounds(problem, rounds);
  const place = (matrix: MatrixLayout): Pointer => {
    const { rows, columns, values, csr } = matrix;
    if (csr)
      return wasm.newSparseMatrix(
        rows,
        columns,
        core.ints(csr.starts),
        core.ints(csr.indices),
        core.floats(values),
      );
    let address = layout.sampled.gradients || matrix.picks ? undefined : core.loan?.addressOf(values);
    let blocks = Math.ceil(rows / BLOCK);
    if (outside.has(matrix) && rounds > 1) {
      blocks = Math.ceil(blocks / rounds);
      const length = blocks * BLOCK * columns;
      windows.push({ values, length, pointer: (address = wasm.allocate(8 * length)) });
    }
    return address
      ? wasm.newRowMajorMatrix(rows, columns, address, blocks, core.floats(estimateSquares(matrix)))
      : copyPanels(core, matrix);
  };
  for (const pass of layout.passes) {
    const matrix = once(copies, pass.matrix, () => place(pass.matrix));
    const pointer = wasm.addPass(
      problem,
      matrix,
      pass.start,
      pass.classes,
      pass.labels ? column(pass.labels) : 0,
      pass.batch,
      pass.losses,
      pass.extras.length,
      core.ints(pass.extras),
      pass.constants.values.length,
      core.constants(pass.constants, setup.parameters),
      pass.registers,
    );
    const { network } = pass;
    if (network)
      wasm.setPassNetwork(pointer, network.sizes.length - 2, core.ints(network.sizes), network.activation);
    for (const values of pass.columns) wasm.addPassColumn(pointer, column(values));
    for (const { loss, row, weight } of pass.uses) wasm.addPassUse(pointer, loss, row, weight);
    for (const { code, outputs } of pass.programs)
      wasm.addPassProgram(pointer, code.length / 4, core.ints(code), core.ints(outputs));
    const shares = Math.min(Math.round((tasks * workOf(pass)) / (work || 1)), pass.matrix.rows / BLOCK);
    for (let k = 0; k < Math.max(shares, 1); k++) wasm.addPassShare(problem, pointer);
  }
  return windows;
}

/** One panel at a time passes through a small buffer, so the module holds the data only once. */
function copyPanels(core: Core, matrix: MatrixLayout): Pointer {
  const { rows, columns, values, picks } = matrix;
  const pointer = core.wasm.newDenseMatrix(rows, columns);
  const staging = core.wasm.allocate(8 * Math.min(BLOCK, rows) * columns);
  const heap = core.heap;
  for (let first = 0; first < rows; first += BLOCK) {
    if (!picks) heap.set(values.subarray(first * columns, (first + BLOCK) * columns), staging >>> 3);
    else
      for (let r = first, q = staging >>> 3; r < Math.min(first + BLOCK, rows); r++)
        for (let p = picks[r] * columns, end = p + columns; p < end;) heap[q++] = values[p++];
    if (!core.wasm.setPanel(pointer, first, staging)) matrix.refuse();
  }
  return pointer;
}

function estimateSquares({ rows, columns, values }: MatrixLayout): Float64Array {
  const squares = new Float64Array(columns);
  const stride = Math.max(1, rows / SIZING_ROWS);
  for (let row = 0; row < rows; row += stride)
    for (let j = 0, p = Math.floor(row) * columns; j < columns; j++, p++)
      squares[j] += stride * values[p] * values[p];
  return squares;
}

function once<Key>(cache: Map<Key, Pointer>, key: Key, make: () => Pointer): Pointer {
  const pointer = cache.get(key) ?? make();
  cache.set(key, pointer);
  return pointer;
}
