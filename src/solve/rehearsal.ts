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

/** For a smooth problem with very many rows: the model and the settings that go on from the answer on a sample. */
export function* rehearse(model: Model, settings: Settings): Task<[Model, Settings]> {
  const { layout } = model;
  const rows = layout.passes.reduce((total, { matrix }) => total + matrix.rows, 0);
  const share = Math.max(ROWS_PER_VARIABLE * layout.n, LEAST_ROWS, LEAST_SHARE * rows) / rows;
  if (
    share > MOST_SHARE ||
    !layout.isSmooth ||
    layout.hasCallbacks ||
    chooseMethod(model, settings) !== "metric"
  )
    return [model, settings];
  const [{ isExact, price }] = listHessians(model);
  const limit = Math.min(settings.maxIterations, settings.maxEvaluations ?? Infinity, settings.maxPasses);
  if (!(isExact || price) || limit < LOW_LIMIT) return [model, settings];

  // Few passes over all rows will follow, so a copy in the module would not pay.
  const inPlace = new Map<MatrixLayout, MatrixLayout>();
  for (const { matrix } of layout.passes) {
    // A caller may fill its array anew while it awaits.
    const mayChange = settings.isAsync && matrix.values.buffer instanceof ArrayBuffer;
    if (!inPlace.has(matrix))
      inPlace.set(matrix, {
        ...matrix,
        values: mayChange ? matrix.values.slice() : matrix.values,
        isReadInPlace: true,
      });
  }
  const passes = layout.passes.map((pass) => ({ ...pass, matrix: inPlace.get(pass.matrix) as MatrixLayout }));
  model = model.with({ layout: { ...layout, passes } });
  if (settings.x0 !== model.variables.x0) return [model, settings];

  const { result } = yield* runToEnd(model.with({ layout: subsample(layout, share) }), {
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
