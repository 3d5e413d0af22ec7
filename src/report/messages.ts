// Why a solve ended, and what to try.
import type { PointView } from "../../bindings/engine.js";
import { printable } from "../model/check.js";
import { findJumps } from "../model/kinks/jumps.js";
import type { Model } from "../model/model.js";
import type { Run } from "../solve/run.js";
import type { Result } from "../solve/types.js";

const MOST_LISTED = 5;

/** What is not finite at a start. */
export function describeFault({ labels, layout, variables }: Model, { values, jacobian }: PointView): string {
  const name = (row: number): string =>
    row === 0 ? "The objective" : `The constraint ${printable(labels[row])}`;
  const advice = "Choose an x0 where it is defined, or add bounds that keep x there.";
  const row = values.findIndex((value) => !Number.isFinite(value));
  const names = layout.hasCallbacks ? [...variables.names.keys()].slice(0, 2).map(printable).join(", ") : "";
  const slip = names && ` A callback gets x as an array: write ([${names}]) => …, not ({ ${names} }) => ….`;
  if (row >= 0) return `${name(row)} is ${values[row]} at the start. ${advice}${slip}`;
  const p = jacobian.findIndex((value) => !Number.isFinite(value));
  const owner = layout.starts.findIndex((start) => start > p) - 1;
  return `${name(owner)} has the derivative ${jacobian[p]} in x[${layout.columns[p]}] at the start. ${advice}`;
}

/** The noise that finite differences found, as a sentence to add; or nothing. */
export function describeNoise({ host, model }: Run): string {
  const found = host.noisy
    .slice(0, MOST_LISTED)
    .map(
      ({ row, deviation }) =>
        `${deviation.toExponential(0)} in ${row === 0 ? "the objective" : printable(model.labels[row])}`,
    );
  return found.length > 0 ? ` Noise or rounding of about ${found.join(", and ")} limits the accuracy.` : "";
}

export function describeWrongGradient(field: string): string {
  return `The derivatives that ${printable(field)} gives disagree with its values, so nothing is certified. Write each to \`out\`, and find the wrong ones with checkDerivatives.`;
}

export function usualMessage(
  { status, kkt, violated, constraintNames }: Result,
  { settings, model, host }: Pick<Run, "settings" | "model" | "host">,
): string {
  if (status === "solved") {
    const confidence = kkt.confidence
      ? `, with ${100 * kkt.confidence}% confidence if the means of ${host.sampler.size} samples are normal, which an event too rare to have been drawn would break`
      : "";
    return `The KKT conditions hold to ${settings.tolerance}${confidence}.`;
  }
  if (status === "unbounded")
    return "The objective falls without limit over feasible points. Look for a missing bound or a wrong sign.";
  const listed =
    violated
      .slice(0, MOST_LISTED)
      .map((i) => printable(constraintNames[i]))
      .join(", ") + (violated.length > MOST_LISTED ? ` and ${violated.length - MOST_LISTED} more` : "");
  if (status === "infeasible") {
    return `No feasible point was found: x locally minimises the violation, and violates ${listed}. The verdict is local, so another x0 or more starts may succeed.`;
  }
  const jumps = findJumps(model)
    .slice(0, MOST_LISTED)
    .map(({ row, name }) => `${name} in ${row === 0 ? "the objective" : printable(model.labels[row])}`);
  const advice =
    jumps.length > 0
      ? `Slopes do not show a jump, as from ${jumps.join(", and ")}. Write it with abs, min or max if it is continuous, or else solve each side apart.`
      : !model.layout.isSmooth
        ? "At a kink or a jump no gradient vanishes, so x may be optimal all the same. A smooth form can be certified."
        : model.callbacks.functions.some((fn) => fn.gradient)
          ? "Test the gradients with checkDerivatives, loosen the tolerance, or try another x0."
          : "Loosen the tolerance, look for a kink in the functions, or try another x0.";
  const state = violated.length > 0 ? `x violates ${listed}` : "x is feasible but not certified";
  return `No further progress could be made: ${state}. ${advice}`;
}
