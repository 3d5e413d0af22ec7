// Most steps go to finding the answer's neighbourhood, which a sample of the rows shows as well as all of them do.
import type { MatrixLayout } from "../../bindings/layout.js";
import { subsample } from "../model/data/subsample.js";
import type { Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { listHessians } from "./choose-hessian.js";
import { chooseMethod } from "./choose-method.js";
import { curvatureAt } from "./curvature.js";
import type { Settings } from "./settings.js";
import { runToEnd } from "./with-run.js";

/** A Hessian from this many rows for each variable is right to about a tenth. */
const ROWS_PER_VARIABLE = 100;
const LEAST_ROWS = 2000;
/** A sample must cost at most this share of all rows to be worth a solve. Below the other share, it could be better for free. */
const MOST_SHARE = 1 / 6;
const LEAST_SHARE = 1 / 24;
/** The sample's own error is about this large. */
const TOLERANCE = 1e-3;
/** It is given up once it has cost this many passes over all rows, which a solve with a low limit cannot spare. */
const MOST_PASSES = 12;
const LOW_LIMIT = 50;

/** The share of the rows that would do for a sample, or 0 if the solve is not one that a sample can cut short. */
function shareOfSample(model: Model, settings: Settings): number {
  const { n, passes, isSmooth, hasCallbacks } = model.layout;
  const rows = passes.reduce((total, { matrix }) => total + matrix.rows, 0);
  const share = Math.max(ROWS_PER_VARIABLE * n, LEAST_ROWS, LEAST_SHARE * rows) / rows;
  if (share > MOST_SHARE || !isSmooth || hasCallbacks || chooseMethod(model, settings) !== "metric") return 0;
  const [{ isExact, price }] = listHessians(model);
  const limit = Math.min(settings.maxIterations, settings.maxEvaluations ?? Infinity, settings.maxPasses);
  return (isExact || price) && limit >= LOW_LIMIT && settings.starts === 1 ? share : 0;
}

/** Where few passes will follow, a copy of the rows in the module would not pay. */
function readInPlace(model: Model, isAsync: boolean): Model {
  const { layout } = model;
  const matrices = new Map<MatrixLayout, MatrixLayout>();
  const passes = layout.passes.map((pass) => {
    const { values } = pass.matrix;
    // A caller may fill its array anew while it awaits.
    const mayChange = isAsync && values.buffer instanceof ArrayBuffer;
    const matrix = matrices.get(pass.matrix) ?? {
      ...pass.matrix,
      values: mayChange ? values.slice() : values,
      isReadInPlace: true,
    };
    matrices.set(pass.matrix, matrix);
    return { ...pass, matrix };
  });
  return model.with({ layout: { ...layout, passes } });
}

/** For a smooth problem with very many rows: the model and the settings that go on from the answer on a sample. */
export function* rehearse(given: Model, settings: Settings): Task<[Model, Settings]> {
  const share = shareOfSample(given, settings);
  const { isWarm } = settings;
  // A start such as all zeros says nothing. Any other may be better than the sample's answer.
  if (share === 0 || (!isWarm && new Set(settings.x0).size > Math.min(2, given.layout.n - 1)))
    return [given, settings];
  const model = readInPlace(given, settings.isAsync);
  if (isWarm) return [model, settings];

  const { result } = yield* runToEnd(given.with({ layout: subsample(given.layout, share) }), {
    ...settings,
    tolerance: TOLERANCE,
    maxPasses: MOST_PASSES / share,
    starts: 1,
    log: undefined,
    onIteration: undefined,
    stage: { handsOver: () => true, isRehearsal: true },
  });
  if (result.status !== "solved") return [model, settings];
  return [
    model,
    {
      ...settings,
      x0: result.x,
      y0: result.multipliers,
      H0: curvatureAt(result.x),
      rehearsal: share * result.passes,
    },
  ];
}
