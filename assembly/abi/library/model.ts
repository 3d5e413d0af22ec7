// What bindings/ calls to put a problem together. Not part of the ABI.
import { Activation, Coupling } from "../../codes";
import { allocate, Ints, Vec } from "../../memory";
import { copy } from "../../linalg/vector";
import { Pattern } from "../../linalg/pattern";
import { DenseMatrix } from "../../oracle/data/dense-matrix";
import { Matrix } from "../../oracle/data/matrix";
import { RowMajorMatrix } from "../../oracle/data/row-major-matrix";
import { SparseMatrix } from "../../oracle/data/sparse-matrix";
import { Architecture } from "../../oracle/data/network";
import { Pass, Use } from "../../oracle/data/pass";
import { Program } from "../../oracle/data/program";
import { Kernel, Shape } from "../../oracle/formula/shape";
import { Split } from "../../oracle/formula/split";
import { Sums } from "../../oracle/formula/sums";
import { Colouring, Tape } from "../../oracle/formula/tape";
import { Linear, Quadratic } from "../../oracle/forms";
import { Problem } from "../../oracle/problem";
import { Spline } from "../../oracle/spline";
import { Hessian, Point } from "../../oracle/term";
import { Block } from "../../prox/block";
import { Convex, GroupNorm, Weights } from "../../prox/convex";

export { packSymmetric } from "../../linalg/symmetric";
export { allocate, bytesRefused, markArena, reserve, resetArena } from "../../memory";

export function newProblem(
  n: i32,
  m: i32,
  lower: Vec,
  upper: Vec,
  lowerLimits: Vec,
  upperLimits: Vec,
  starts: Ints,
  columns: Ints,
  isHosted: bool,
  isSmooth: bool,
  cost: f64,
): Problem {
  const pattern = new Pattern(m + 1, starts, columns);
  const problem = new Problem(
    n,
    new Convex(n, lower, upper),
    pattern,
    lowerLimits,
    upperLimits,
    new Point(n, pattern),
  );
  problem.isHosted = isHosted;
  problem.isSmooth = isSmooth;
  problem.cost = cost;
  return problem;
}

export function setSampling(problem: Problem, gradients: bool, values: bool, seed: f64): void {
  problem.hasSampledGradients = gradients;
  problem.hasSampledValues = values;
  problem.query.random.state = seed as u64;
}

export function addBlock(
  problem: Problem,
  coupling: Coupling,
  count: i32,
  members: Ints,
  size: f64,
  shift: f64,
): Block {
  const block = new Block(coupling, count, members, size, problem.convex.lower, problem.convex.upper);
  block.shift = shift;
  if (shift > 0) problem.geometry.isEntropic = true;
  problem.convex.blocks.push(block);
  return block;
}

export function addGroupNorm(problem: Problem, row: i32, weight: f64, block: Block): void {
  problem.convex.groups.push(new GroupNorm(row, weight, block));
}

export function useHostProx(problem: Problem): void {
  problem.convex.hosted = true;
}

/** The weights of W, for the host to fill in. */
export function fixGeometry(problem: Problem): Vec {
  problem.geometry.isFixed = true;
  return problem.geometry.weights;
}

export function addL1(problem: Problem, row: i32, start: i32, length: i32, weights: Vec): void {
  problem.convex.l1Terms.push(new Weights(row, start, length, weights));
}

export function addLinear(problem: Problem, row: i32, start: i32, length: i32, weights: Vec): void {
  problem.terms.push(new Linear(new Weights(row, start, length, weights)));
}

export function addSpline(
  problem: Problem,
  row: i32,
  start: i32,
  length: i32,
  weights: Vec,
  from: f64,
  to: f64,
): void {
  const w = new Weights(row, start, length, weights);
  problem.terms.push(new Spline(w, from, to));
  if (from == 0 && to == Infinity) problem.convex.ridges.push(w);
}

export function addQuadratic(
  problem: Problem,
  row: i32,
  start: i32,
  n: i32,
  packed: Vec,
  weight: f64,
  from: i32,
  to: i32,
): void {
  problem.data.forms.push(new Quadratic(row, start, n, packed, weight, from, to));
}

export function addTape(
  problem: Problem,
  size: i32,
  ops: Ints,
  a: Ints,
  b: Ints,
  values: Vec,
  roots: Ints,
  sweepStarts: Ints,
  sweeps: Ints,
): Tape {
  const tape = new Tape(problem.n, size, ops, a, b, values, roots, sweepStarts, sweeps);
  problem.terms.push(tape);
  return tape;
}

export function addSplit(
  problem: Problem,
  sourceCount: i32,
  values: Vec,
  sumCount: i32,
  rows: Ints,
  weights: Vec,
  starts: Ints,
  sources: Ints,
  factors: Vec,
): Split {
  const sums = new Sums(sumCount, rows, weights, starts, sources, factors);
  const split = new Split(problem.n, sourceCount, values, sums, problem.pattern);
  problem.terms.push(split);
  return split;
}

export function addShape(
  problem: Problem,
  split: Split,
  first: i32,
  count: i32,
  variables: i32,
  width: i32,
  leaves: Ints,
): void {
  split.shapes.push(new Shape(first, count, variables, width, leaves, split.uses, problem.pattern));
}

/** Call it for each order in turn. */
export function addKernel(
  split: Split,
  shape: i32,
  length: i32,
  code: Ints,
  outputs: Ints,
  constantCount: i32,
  constants: Vec,
  registers: Vec,
): void {
  const program = new Program(length, code, outputs);
  split.shapes[shape].kernels.push(new Kernel(program, constantCount, constants, registers));
}

export function newDenseMatrix(rows: i32, columns: i32): DenseMatrix {
  return new DenseMatrix(rows, columns, changetype<Vec>(allocate(8 * f64(rows) * f64(columns))));
}

export function setRounds(problem: Problem, rounds: i32): void {
  problem.data.rounds = rounds;
}

export function setPanel(matrix: DenseMatrix, first: i32, source: Vec): bool {
  return matrix.setPanel(first, source);
}

/** `values` holds `window` blocks at a time. */
export function newRowMajorMatrix(rows: i32, columns: i32, values: Vec, window: i32, squares: Vec): Matrix {
  const matrix = new RowMajorMatrix(rows, columns, values);
  matrix.window = window;
  copy(matrix.squares, squares, columns);
  return matrix;
}

export function newSparseMatrix(rows: i32, columns: i32, starts: Ints, indices: Ints, values: Vec): Matrix {
  return new SparseMatrix(rows, columns, starts, indices, values);
}

export function addPass(
  problem: Problem,
  matrix: Matrix,
  start: i32,
  classes: i32,
  labels: Vec,
  batch: i32,
  losses: i32,
  extraCount: i32,
  extras: Ints,
  constantCount: i32,
  constants: Vec,
  registers: i32,
): Pass {
  const pass = new Pass(
    matrix,
    start,
    classes,
    batch,
    losses,
    extraCount,
    extras,
    constantCount,
    constants,
    registers,
  );
  pass.labels = labels;
  problem.data.passes.push(pass);
  return pass;
}

/** Call it before any share is added. */
export function setPassNetwork(pass: Pass, depth: i32, sizes: Ints, activation: Activation): void {
  pass.architecture = new Architecture(depth, sizes, activation);
}

export function addPassColumn(pass: Pass, column: Vec): void {
  pass.columns.push(column);
}

export function addPassUse(pass: Pass, loss: i32, row: i32, weight: f64): void {
  pass.uses.push(new Use(loss, row, weight));
}

export function addPassProgram(pass: Pass, length: i32, code: Ints, outputs: Ints): void {
  pass.programs.push(new Program(length, code, outputs));
}

export function addPassShare(problem: Problem, pass: Pass): void {
  problem.data.addShare(pass);
}

export function enableHessian(
  problem: Problem,
  isDense: bool,
  isLeastSquares: bool,
  count: i32,
  rows: Ints,
  columns: Ints,
  entries: Vec,
): void {
  const H = (problem.query.hessian = new Hessian(problem.n, problem.m + 1, isDense));
  H.isLeastSquares = isLeastSquares;
  H.count = count;
  H.rows = rows;
  H.columns = columns;
  H.entries = entries;
}

export function colourTape(
  tape: Tape,
  colours: i32,
  colourOf: Ints,
  entryStarts: Ints,
  entryRows: Ints,
  entryPlaces: Ints,
): void {
  tape.enableHessian(new Colouring(colours, colourOf, entryStarts, entryRows, entryPlaces));
}

/** The objective has squares at these nodes, for Gauss-Newton curvature. */
export function markSquares(tape: Tape, count: i32, nodes: Ints): void {
  tape.markSquaredResiduals(count, nodes);
}

/** `starts` has where each row's entries of the Hessian start. */
export function placeShapeHessian(
  problem: Problem,
  split: Split,
  shape: i32,
  pairCount: i32,
  pairs: Ints,
  starts: Ints,
): void {
  const below = new Pattern(problem.n, starts, problem.query.hessian.columns);
  split.shapes[shape].enableHessian(pairCount, pairs, below);
}
