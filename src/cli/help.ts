import { createRequire } from "node:module";
import { type Dialect, SETTINGS, spell } from "./settings.js";

export enum Exit {
  Success = 0,
  NotSolved = 1,
  BadInput = 2,
  Failure = 3,
  Interrupted = 130,
}

// This file runs as part of dist/cli.js.
export const VERSION = `conex ${createRequire(import.meta.url)("../package.json").version}`;

function optionsHelp(dialect: Dialect): string {
  return SETTINGS.map(({ flag, alias, value, help }) => {
    const usage = spell(flag, dialect) + (dialect === "ampl" ? `=${value ?? 1}` : ` ${value ?? ""}`);
    return `  ${usage.padEnd(24)}${help}${dialect === "ampl" && alias ? `; also ${alias}` : ""}`;
  }).join("\n");
}

export const AMPL_HELP = `${optionsHelp("ampl")}

Of Ipopt's options, these are mapped, and the rest are passed over with a note:
  max_cpu_time, max_wall_time                   time_limit
  constr_viol_tol, dual_inf_tol, compl_inf_tol  tighten the tolerance
  print_level                                   5 or more is log=1
  warm_start_init_point                         "no" ignores the dual start values
  option_file_name                              a file of further options`;

export const HELP = `Usage:
  conex solve FILE [options]        solve a JSON model file or an AMPL .nl file
  conex predict RESULT FILE         score new rows with a saved result (see conex predict --help)
  conex STUB -AMPL [key=value ...]  act as a solver for AMPL, Pyomo or JuMP (conex -= lists the keys)

Options of solve:
  --json                  print the result as JSON, in place of the summary
  -o, --output FILE       save the result as JSON
  --warm-start FILE       start from a saved result
  --set NAME=X            change a parameter of the model; may be repeated
  --holdout SHARE|FILE    also report on held-out rows: a share such as 0.25, or another data file
  --sweep NAME=VALUES     solve for each value of a parameter, or of a constraint's limit:
                          A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log
  --csv FILE              save a sweep's table as CSV
  --plot-tradeoff FILE    draw a sweep's objective as SVG
  --plot-convergence FILE draw the objective and the residuals by iteration as SVG
  --plot-fit FILE         draw a fit over its data as SVG
${optionsHelp("flags")}
  -q, --quiet             show no progress or notes
  -h, --help              show this
  -v, --version           show the version

Ctrl-C ends the solve and reports the best point so far.
Exit codes: 0 solved, 1 not solved, 2 bad input, 3 a fault in conex, 130 interrupted.`;
