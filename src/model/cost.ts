// Rough costs in multiplications, for choosing a method. They depend on the problem alone, never on a clock.
import { Op } from "../../bindings/codes.js";
import {
  entriesOf,
  type HessianLayout,
  type Layout,
  type PassLayout,
  type SplitLayout,
} from "../../bindings/layout.js";
import { weightsOfLayers } from "./data/network.js";

const PER_TAPE_NODE = 30;
/** A sparse entry costs several dense ones, which go two at a time with no index. */
const PER_SPARSE_ENTRY = 4;
/** An exponential, a logarithm or the like. */
const PER_FUNCTION = 12;

/** A number that is fetched from, or added to, a place that an index gives. */
const PER_INDEXED = 2;

function costOfProgram(code: number[]): number {
  let cost = 0;
  for (let k = 0; k < code.length; k += 4)
    cost +=
      (code[k] >= Op.Exp && code[k] <= Op.Atanh) || code[k] === Op.SinCos || code[k] === Op.Decay
        ? PER_FUNCTION
        : 1.5;
  return cost;
}

function costOfProduct({ matrix }: PassLayout): number {
  return entriesOf(matrix) * (matrix.csr ? PER_SPARSE_ENTRY : 1);
}

/** One way forward, and one back for each loss. Past the first layer, the way back takes two products. */
function costOfPass(pass: PassLayout): number {
  const { classes, losses, matrix, network } = pass;
  const sizes = network?.sizes.slice(1) ?? [classes];
  const units = sizes.reduce((total, size) => total + size, 0);
  const perRow =
    costOfProgram(pass.programs[1].code) +
    PER_FUNCTION * (units - 1) +
    weightsOfLayers(sizes) * (1 + 2 * losses);
  return costOfProduct(pass) * sizes[0] * (1 + losses) + perRow * matrix.rows;
}

function costOfSplit({ sums, shapes }: SplitLayout): number {
  let cost = 3 * PER_INDEXED * (sums.rows.length + sums.sources.length);
  for (const { count, width, variables, kernels } of shapes)
    cost += count * (costOfProgram(kernels[1].code) + PER_INDEXED * (width + variables));
  return cost;
}

export function costOfEvaluation({ n, columns, split, tape, passes, quadratics }: Layout): number {
  let cost =
    500 +
    10 * n +
    4 * columns.length +
    PER_TAPE_NODE * ((tape?.ops.length ?? 0) + (tape?.sweeps.length ?? 0));
  if (split) cost += costOfSplit(split);
  for (const pass of passes) cost += costOfPass(pass);
  for (const { matrix } of quadratics) cost += matrix.rows ** 2;
  return cost;
}

/** What the Hessian adds to an evaluation. */
export function costOfHessian({ split, tape, passes, quadratics }: Layout, hessian: HessianLayout): number {
  let cost = PER_TAPE_NODE * (tape?.ops.length ?? 0) * hessian.entryStarts.length;
  split?.shapes.forEach(({ count, kernels }, k) => {
    const { kernel, pairs } = hessian.curvatures[k];
    cost +=
      count *
      (costOfProgram(kernel.code) - costOfProgram(kernels[1].code) + (PER_INDEXED * pairs.length) / 2);
  });
  for (const pass of passes) {
    const perRow = entriesOf(pass.matrix) / pass.matrix.rows;
    cost +=
      (costOfProduct(pass) * (perRow + 2) * pass.classes * (pass.classes + 1)) / 4 +
      (costOfProgram(pass.programs[2].code) * pass.matrix.rows) / 2;
  }
  for (const { matrix } of quadratics) cost += matrix.rows ** 2;
  return cost;
}
