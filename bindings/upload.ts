// Copies a layout into the module.
import { BLOCK, Coupling } from "./codes.js";
import type { Core } from "./core.js";
import type { Pointer } from "../build/module.js";
import type {
  Constants,
  HessianLayout,
  KernelLayout,
  Layout,
  Setup,
  SplitLayout,
  TapeLayout,
} from "./layout.js";
import { uploadPasses, uploadQuadratics, type Window } from "./upload-data.js";

/** The problem and the parts of its formulas, which are 0 if absent. */
export interface Uploaded extends Record<"problem" | "split" | "tape", Pointer> {
  /** For each use of a parameter in a formula: its index in the heap, and its number. */
  parameters: [number, number][];
  windows: Window[];
}

export function upload(core: Core, layout: Layout, setup: Setup): Uploaded {
  const { wasm } = core;
  core.reserve(bytesOf(core, layout));
  const problem = wasm.newProblem(
    layout.n,
    layout.m,
    core.floats(layout.lower),
    core.floats(layout.upper),
    core.floats(layout.lowerLimits),
    core.floats(layout.upperLimits),
    core.ints(layout.starts),
    core.ints(layout.columns),
    layout.hasCallbacks,
    layout.isSmooth,
    layout.cost,
  );
  wasm.setSampling(problem, layout.sampled.gradients, layout.sampled.values, setup.seed);
  uploadConvex(core, problem, layout, setup);
  uploadForms(core, problem, layout);
  uploadQuadratics(core, problem, layout);
  const windows = uploadPasses(core, problem, layout, setup);
  const parameters: Uploaded["parameters"] = [];
  const place = (constants: Constants, offset: number = 0): Pointer => {
    const pointer = core.constants(constants, setup.parameters, offset);
    for (const [k, number] of constants.parameters) parameters.push([(pointer >>> 3) + offset + k, number]);
    return pointer;
  };
  const { tape, split } = layout;
  return {
    problem,
    tape: tape ? uploadTape(core, problem, tape, place(tape.constants)) : 0,
    split: split ? uploadSplit(core, problem, split, place(split.constants, split.firstConstant)) : 0,
    parameters,
    windows,
  };
}

/** Brings a problem of formulas, uploaded before, to another solve's setup. */
export function update({ wasm, heap }: Core, { sampled }: Layout, uploaded: Uploaded, setup: Setup): void {
  for (const [index, number] of uploaded.parameters) heap[index] = setup.parameters[number];
  wasm.setSampling(uploaded.problem, sampled.gradients, sampled.values, setup.seed);
}

export function uploadHessian(
  core: Core,
  { problem, split, tape }: Uploaded,
  hessian: HessianLayout,
  isDense: boolean,
): void {
  const { wasm } = core;
  const { rows, columns, curvatures, squares } = hessian;
  wasm.enableHessian(
    problem,
    isDense,
    hessian.isLeastSquares,
    rows.length,
    core.ints(rows),
    core.ints(columns),
    core.zeros(rows.length),
  );
  if (tape) {
    wasm.colourTape(
      tape,
      hessian.entryStarts.length - 1,
      core.ints(hessian.colourOf),
      core.ints(hessian.entryStarts),
      core.ints(hessian.entryRows),
      core.ints(hessian.entryPlaces),
    );
    if (squares.length > 0) wasm.markSquares(tape, squares.length, core.ints(squares));
  }
  if (!split) return;
  const starts = core.ints(hessian.starts);
  const registers = allocateRegisters(
    core,
    curvatures.map(({ kernel }) => kernel),
  );
  curvatures.forEach(({ kernel, pairs }, shape) => {
    uploadKernel(core, split, shape, kernel, registers);
    wasm.placeShapeHessian(problem, split, shape, pairs.length / 2, core.ints(pairs), starts);
  });
}

/** The bulk of what a solve needs, so that memory grows once and a refusal states the whole size. */
function bytesOf(core: Core, { n, m, columns, passes, quadratics }: Layout): number {
  let floats = 20 * (n + m) + 3 * columns.length;
  for (const matrix of new Set(passes.map((pass) => pass.matrix))) {
    if (matrix.csr) floats += 1.5 * matrix.values.length;
    else if (!matrix.isReadInPlace && !core.loan?.addressOf(matrix.values))
      floats += matrix.rows * matrix.columns;
  }
  for (const pass of passes) floats += pass.columns.length * pass.matrix.rows;
  for (const matrix of new Set(quadratics.map((form) => form.matrix))) floats += matrix.rows ** 2 / 2;
  return 8 * floats;
}

function uploadConvex(core: Core, problem: Pointer, layout: Layout, setup: Setup): void {
  const { wasm } = core;
  for (const { coupling, members, size, uses } of layout.blocks) {
    const shift = coupling === Coupling.Simplex ? (setup.entropyShift * size) / members.length : 0;
    const block = wasm.addBlock(problem, coupling, members.length, core.ints(members), size, shift);
    for (const { row, weight } of uses) wasm.addGroupNorm(problem, row, weight, block);
  }
  for (const { row, start, values } of layout.l1)
    wasm.addL1(problem, row, start, values.length, core.floats(values));
  if (layout.hasOwnProx) wasm.useHostProx(problem);
  if (setup.diagonal) core.view(wasm.fixGeometry(problem), layout.n).set(setup.diagonal);
}

function uploadForms(core: Core, problem: Pointer, layout: Layout): void {
  const { wasm } = core;
  for (const { row, start, values } of layout.linear)
    wasm.addLinear(problem, row, start, values.length, core.floats(values));
  for (const { row, start, values, from, to } of layout.splines) {
    wasm.addSpline(problem, row, start, values.length, core.floats(values), from, to);
  }
}

function uploadTape(core: Core, problem: Pointer, tape: TapeLayout, values: Pointer): Pointer {
  return core.wasm.addTape(
    problem,
    tape.ops.length,
    core.ints(tape.ops),
    core.ints(tape.a),
    core.ints(tape.b),
    values,
    core.ints(tape.roots),
    core.ints(tape.sweepStarts),
    core.ints(tape.sweeps),
  );
}

function uploadSplit(core: Core, problem: Pointer, layout: SplitLayout, values: Pointer): Pointer {
  const { sums, shapes, firstConstant, constants } = layout;
  const split = core.wasm.addSplit(
    problem,
    firstConstant + constants.values.length,
    values,
    sums.rows.length,
    core.ints(sums.rows),
    core.floats(sums.weights),
    core.ints(sums.starts),
    core.ints(sums.sources),
    core.floats(sums.factors),
  );
  const registers = allocateRegisters(
    core,
    shapes.flatMap(({ kernels }) => kernels),
  );
  shapes.forEach(({ first, count, variables, width, leaves, kernels }, shape) => {
    core.wasm.addShape(problem, split, first, count, variables, width, core.ints(leaves));
    for (const kernel of kernels) uploadKernel(core, split, shape, kernel, registers);
  });
  return split;
}

/** Kernels run one at a time, so they share their registers. */
function allocateRegisters(core: Core, kernels: KernelLayout[]): Pointer {
  return core.zeros(BLOCK * kernels.reduce((most, { registers }) => Math.max(most, registers), 0));
}

function uploadKernel(
  core: Core,
  split: Pointer,
  shape: number,
  { code, outputs, constants }: KernelLayout,
  registers: Pointer,
): void {
  core.wasm.addKernel(
    split,
    shape,
    code.length / 4,
    core.ints(code),
    core.ints(outputs),
    constants.length,
    core.floats(constants),
    registers,
  );
}
