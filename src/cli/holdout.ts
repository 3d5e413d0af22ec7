// --holdout SHARE|FILE: the objective and the constraints on rows that the solve did not see.
import { compile, evaluate, type Options, type Result } from "../index.js";
import { fail, inFile } from "../io/errors.js";
import type { ModelFile } from "../io/index.js";
import { dataTerms, originOf } from "../io/model/terms.js";
import { parseDecimal } from "../io/text/lines.js";
import { readFile } from "./files.js";
import type { Loaded } from "./load.js";
import { formatNumber, formatTable } from "./terminal.js";

const FLAG = "--holdout";

export interface HeldOut {
  /** By data set. */
  rows: Record<string, number>;
  objective: number;
  /** One for each constraint. */
  constraintValues: number[];
  /** The indices of the constraints that read held-out rows. */
  constraints: number[];
}

export type Judge = (x: Float64Array, parameters: Options["parameters"]) => HeldOut;

/** Returns the model on its training rows. `given` may start with a data set's name and "=". */
export async function prepareHoldout(
  model: Loaded,
  given: string,
  seed: number | undefined,
): Promise<{ model: Loaded; judge: Judge }> {
  const datasets = model.data ?? fail(FLAG, "a .nl file has no rows to hold out.");
  const data = Object.keys(datasets).find((name) => given.startsWith(`${name}=`));
  const text = data === undefined ? given : given.slice(data.length + 1);
  const share = text.endsWith("%") ? parseDecimal(text.slice(0, -1)) / 100 : parseDecimal(text);
  const files = Number.isNaN(share) ? [text] : [];
  const rows = files.length > 0 ? readFile(text) : share;
  const { holdOut } = await import("../io/index.js");
  const { training, heldOut } = inFile(files[0] ?? FLAG, () =>
    holdOut(model as ModelFile, rows, { seed, data }),
  );

  const { problem } = heldOut;
  const constraints = (problem.constraints ?? []).flatMap((constraint, i) => {
    const terms = dataTerms({ x0: [], constraints: [constraint] });
    return terms.some((term) => Object.hasOwn(heldOut.data, originOf(term)?.given.data as string)) ? [i] : [];
  });
  const counts = Object.entries(heldOut.data).map(([name, { data }]) => [name, data.rows]);
  const compiled = inFile(model.path, () => compile(problem));
  return {
    model: {
      ...model,
      ...training,
      inputs: [...model.inputs, ...files],
      notes: [...training.notes, ...heldOut.notes],
    },
    judge(x, parameters) {
      const { objective, constraintValues } = evaluate(compiled, x, { parameters });
      return {
        rows: Object.fromEntries(counts),
        objective,
        constraintValues: [...constraintValues],
        constraints,
      };
    },
  };
}

/** A saved result keeps the fields that it is given. */
export function withHeldOut(result: Result, heldOut?: HeldOut): Result & { heldOut?: HeldOut } {
  return { ...result, heldOut };
}

export function summarizeHeldOut(result: Result, heldOut: HeldOut, { data = {} }: Loaded): string {
  const counts = Object.entries(heldOut.rows).map(([name, rows]) => [
    `rows of ${name}`,
    `${data[name].data.rows}`,
    `${rows}`,
  ]);
  const line = (name: string, ...values: number[]): string[] => [
    name,
    ...values.map((value) => formatNumber(value)),
  ];
  return formatTable(
    [
      ["", "training", "held out"],
      ...counts,
      line("objective", result.objective, heldOut.objective),
      ...heldOut.constraints.map((i) =>
        line(result.constraintNames[i], result.constraintValues[i], heldOut.constraintValues[i]),
      ),
    ],
    [0],
  );
}
