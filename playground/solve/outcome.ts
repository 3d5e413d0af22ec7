// The card that says how a solve is going, and how it ended.
import type { Iteration, Result } from "conex";
import { assign, byId, html, row, table } from "../dom.js";

function number(value: number): string {
  const short = Number(value.toPrecision(7));
  const size = Math.abs(short);
  return size === 0 || (size >= 1e-4 && size < 1e7) ? String(short) : short.toExponential(3);
}

const count = (n: number, thing: string): string => `${n.toLocaleString("en")} ${thing}${n === 1 ? "" : "s"}`;

export function showStatus(status: string, message: string): void {
  assign(byId("status"), { "data-status": status }).textContent = status;
  byId("message").textContent = message;
  byId("work").textContent = "";
  byId("tables").replaceChildren();
}

export function showProgress({ iteration, method }: Iteration): void {
  byId("work").textContent = `${count(iteration, "iteration")} of ${method}`;
}

export function showResult(result: Result): void {
  const { variables = {}, boundMultipliers, constraintNames, constraintValues, multipliers } = result;
  showStatus(result.status, result.message);
  byId("work").textContent =
    `${count(result.iterations, "iteration")} of ${result.method}, ${Math.ceil(result.timeMs)} ms`;

  const hasBounds = boundMultipliers.some(Boolean);
  const variableRows = Object.entries(variables).map(([name, value], j) =>
    row([name, number(value), ...(hasBounds ? [number(boundMultipliers[j])] : [])]),
  );
  const constraintRows = constraintNames.map((name, i) => {
    const heading = result.violated.includes(i) ? html("span", name, " ", html("em", "violated")) : name;
    return row([heading, number(constraintValues[i]), number(multipliers[i])]);
  });
  byId("tables").replaceChildren(
    html("dl", html("dt", "Objective"), html("dd", number(result.objective))),
    table(["Variable", "Value", ...(hasBounds ? ["Multiplier"] : [])], variableRows),
    constraintRows.length > 0 ? table(["Constraint", "Value", "Multiplier"], constraintRows) : "",
  );
}
