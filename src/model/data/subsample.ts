// The same problem on a part of its rows.
import type { Layout, MatrixLayout } from "../../../bindings/layout.js";
import { costOfEvaluation } from "../cost.js";

/** A small matrix costs little, and has no rows to spare. */
const LEAST_ROWS = 128;
/** Its multiples spread evenly modulo 1, and never fall into step with a period of the data. */
const GOLDEN = 0.6180339887498949;

/** Keeps this share of the rows, one from each run of them, so that sorted data is covered too. */
export function subsample(layout: Layout, share: number): Layout {
  const samples = new Map<MatrixLayout, [Int32Array, MatrixLayout]>();
  const passes = layout.passes.map((pass) => {
    const sample = samples.get(pass.matrix) ?? sampleOf(pass.matrix, share);
    samples.set(pass.matrix, sample);
    const [picks, matrix] = sample;
    const pick = (column: Float64Array): Float64Array => {
      const out = new Float64Array(picks.length);
      for (let r = 0; r < out.length; r++) out[r] = column[picks[r]];
      return out;
    };
    return { ...pass, matrix, labels: pass.labels && pick(pass.labels), columns: pass.columns.map(pick) };
  });
  return { ...layout, passes, cost: costOfEvaluation({ ...layout, passes }) };
}

function sampleOf(matrix: MatrixLayout, share: number): [Int32Array, MatrixLayout] {
  const { csr, values: all } = matrix;
  const rows = Math.min(matrix.rows, Math.max(LEAST_ROWS, Math.round(share * matrix.rows)));
  const [picks, starts] = [new Int32Array(rows), new Int32Array(rows + 1)];
  for (let r = 0; r < rows; r++) {
    const row = (picks[r] = ((r + ((r * GOLDEN) % 1)) * matrix.rows) / rows) | 0;
    if (csr) starts[r + 1] = starts[r] + csr.starts[row + 1] - csr.starts[row];
  }
  if (!csr) return [picks, { ...matrix, rows, picks }];
  const [values, indices] = [new Float64Array(starts[rows]), new Int32Array(starts[rows])];
  for (let r = 0, q = 0; r < rows; r++) {
    for (let p = csr.starts[picks[r]]; q < starts[r + 1]; p++, q++) {
      values[q] = all[p];
      indices[q] = csr.indices[p];
    }
  }
  return [picks, { ...matrix, rows, values, csr: { starts, indices } }];
}
