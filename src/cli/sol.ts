// The text .sol file, in which an AMPL solver answers. See D. M. Gay, "Hooking Your Solver to AMPL" (1997).
import type { Result, Status } from "../index.js";
import type { Header } from "../io/nl/header.js";
import { flipDual } from "../io/nl/read.js";
import type { Limits } from "../io/nl/segments.js";

/** The hundreds are AMPL's. 100 to 199, "solved?", is not used, since Pyomo and JuMP report it as solved. */
const SOLVE_CODES: Record<Status, number> = {
  solved: 0,
  infeasible: 200,
  unbounded: 300,
  "iteration-limit": 400,
  "time-limit": 401,
  cancelled: 402,
  stalled: 500,
  "evaluation-error": 501,
};

/** A suffix of real values on variables. */
const REAL_ON_VARIABLES = 4;

export interface Answer {
  /** With no blank line, which would end it. */
  message: string;
  result: Result;
  bounds: Limits;
  maximize: boolean;
  /** From 1. */
  objective: number;
}

export function formatSol(header: Header, { message, result, bounds, maximize, objective }: Answer): string {
  const { x, multipliers, boundMultipliers, status } = result;
  const duals = multipliers.every(Number.isFinite)
    ? multipliers.map((y) => flipDual(y, maximize))
    : new Float64Array(0);
  const [count, ...given] = header.options.length > 3 ? header.options : [3, 1, 1, 0];
  // If the second option is 3, a tolerance follows the options, and adds 2 to their count.
  const tolerance = given[1] === 3 ? [given[count] ?? 0] : [];

  // Pyomo has no default for a suffix, so a bounded variable gets an entry in both, even of 0.
  const isBounded = (j: number): boolean => bounds.lower[j] > -Infinity || bounds.upper[j] < Infinity;
  const bounded = header.wantsSuffixes ? [...x.keys()].filter(isBounded) : [];
  const suffix = (name: string, side: number): string[] => {
    const entries = bounded.map((j) => {
      const y = boundMultipliers[j];
      return `${j} ${Number.isFinite(y) && y * side > 0 ? flipDual(y, maximize) : 0}`;
    });
    if (entries.length === 0) return [];
    return [`suffix ${REAL_ON_VARIABLES} ${entries.length} ${name.length + 1} 0 0`, name, entries.join("\n")];
  };

  return [
    message,
    "",
    "Options",
    count + 2 * tolerance.length,
    ...given.slice(0, count),
    header.constraints,
    duals.length,
    header.variables,
    x.length,
    ...tolerance,
    ...(duals.length > 0 ? [duals.join("\n")] : []),
    x.join("\n"),
    `objno ${Math.max(objective - 1, 0)} ${SOLVE_CODES[status]}`,
    // These are the only names under which JuMP looks for the duals of bounds.
    ...suffix("ipopt_zL_out", -1),
    ...suffix("ipopt_zU_out", 1),
    "",
  ].join("\n");
}
