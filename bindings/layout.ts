// A problem as flat arrays, ready to copy into the module. Row 0 is the objective.
import type { Activation, Coupling } from "./codes.js";

export interface Weights {
  row: number;
  start: number;
  values: Float64Array;
}

export interface MatrixLayout {
  rows: number;
  columns: number;
  values: Float64Array | Float32Array;
  /** Absent for a dense, row-major matrix. */
  csr?: { starts: Int32Array; indices: Int32Array };
  /** If only some of the dense rows in `values` count: their numbers. */
  picks?: Int32Array;
  /** Whether dense rows stay in the user's array, and pass through a small window of the module's memory. */
  isReadInPlace?: boolean;
  /** Throws an error that names an entry that is not finite, if there is one. */
  check(): void;
  /** The same, where the module has found one. */
  refuse(): never;
}

/** Numbers, of which some stand for parameters: [place in `values`, number of the parameter]. */
export interface Constants {
  values: Float64Array;
  parameters: [number, number][];
}

export interface TapeLayout {
  ops: Int32Array;
  a: Int32Array;
  b: Int32Array;
  constants: Constants;
  roots: Int32Array;
  sweepStarts: Int32Array;
  sweeps: Int32Array;
}

/** See `Kernel` and `Shape` in assembly/oracle/formula/shape.ts. */
export interface KernelLayout {
  code: number[];
  outputs: number[];
  constants: number[];
  registers: number;
}

export interface ShapeLayout {
  first: number;
  count: number;
  variables: number;
  width: number;
  leaves: Int32Array;
  /** For values, and for gradients. */
  kernels: KernelLayout[];
}

/** See `Sums` in assembly/oracle/formula/sums.ts. */
export interface SumsLayout {
  rows: Int32Array;
  weights: Float64Array;
  starts: Int32Array;
  sources: Int32Array;
  factors: Float64Array;
}

/** The sources are the variables, then each shape's elements, and from `firstConstant` on the constants. */
export interface SplitLayout {
  sums: SumsLayout;
  shapes: ShapeLayout[];
  firstConstant: number;
  constants: Constants;
}

/** See `Colouring` in assembly/oracle/formula/tape.ts. */
export interface ColouringLayout {
  colourOf: Int32Array;
  entryStarts: Int32Array;
  entryRows: Int32Array;
  entryPlaces: Int32Array;
}

export interface HessianLayout extends ColouringLayout {
  /** The formulas' entries below the diagonal, row after row, and where each row's start. */
  rows: Int32Array;
  columns: Int32Array;
  starts: Int32Array;
  /** By shape. */
  curvatures: { kernel: KernelLayout; pairs: number[] }[];
  /** Whether the objective is a sum of squares with a nonlinear residual, and the tape's nodes of such squares. */
  isLeastSquares: boolean;
  squares: number[];
}

/** See `Architecture` in assembly/oracle/data/network.ts. */
export interface NetworkLayout {
  /** The data's columns, the units of each hidden layer, and the scores. */
  sizes: number[];
  activation: Activation;
}

/** See `Pass` in assembly/oracle/data/pass.ts. */
export function entriesOf({ rows, columns, values, csr }: MatrixLayout): number {
  return csr ? values.length : rows * columns;
}

export interface PassLayout {
  matrix: MatrixLayout;
  start: number;
  classes: number;
  network: NetworkLayout | undefined;
  labels: Float64Array | undefined;
  batch: number;
  losses: number;
  uses: { loss: number; row: number; weight: number }[];
  columns: Float64Array[];
  extras: number[];
  constants: Constants;
  registers: number;
  programs: { code: number[]; outputs: number[] }[];
}

export interface BlockLayout {
  coupling: Coupling;
  members: Int32Array;
  /** A simplex's total or a ball's radius. */
  size: number;
  /** For a group: the functions that hold its norm. */
  uses: { row: number; weight: number }[];
}

export interface Layout {
  n: number;
  m: number;
  lower: Float64Array;
  upper: Float64Array;
  lowerLimits: Float64Array;
  upperLimits: Float64Array;
  /** The Jacobian's CSR pattern. */
  starts: Int32Array;
  columns: Int32Array;
  blocks: BlockLayout[];
  l1: Weights[];
  linear: Weights[];
  splines: (Weights & { from: number; to: number })[];
  quadratics: { row: number; start: number; matrix: MatrixLayout; weight: number }[];
  /** Formulas are the sum of these two parts. */
  split?: SplitLayout;
  tape: TapeLayout | undefined;
  passes: PassLayout[];
  hasCallbacks: boolean;
  hasOwnProx: boolean;
  /** False if a formula or a loss has a kink. Kinks that the prox takes do not count. */
  isSmooth: boolean;
  /** Whether any gradient is sampled, and whether any constraint's value is. */
  sampled: { gradients: boolean; values: boolean };
  /** One evaluation, in rough multiplications. */
  cost: number;
}

/** What may differ between solves of one layout. */
export interface Setup {
  parameters: Float64Array;
  seed: number;
  /** δ of the shifted entropy on simplices, or 0. */
  entropyShift: number;
  diagonal: Float64Array | undefined;
}
