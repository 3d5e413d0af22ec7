import type { Options } from "conex";
import type { Typed } from "./read.js";

/** A JavaScript module that solves the problem. Whatever was typed is within string literals. */
export function toCode({ objective, constraints, variables }: Typed, options: Options): string {
  const finite = (side: "start" | "lower" | "upper"): string | undefined =>
    literal(variables.filter((v) => Number.isFinite(v[side])).map((v) => [v.name, v[side]]));
  const bounds = literal([
    ["lower", finite("lower")],
    ["upper", finite("upper")],
  ]);
  const list = constraints.map((text) => `      ${JSON.stringify(text)},`);
  return [
    'import { minimize, summarize } from "conex";',
    "",
    "const result = minimize(",
    "  {",
    `    x0: ${finite("start")},`,
    ...(bounds ? [`    bounds: ${bounds},`] : []),
    `    objective: ${JSON.stringify(objective)},`,
    ...(list.length > 0 ? ["    constraints: [", ...list, "    ],"] : []),
    "  },",
    `  ${literal(Object.entries(options).map(([name, value]) => [name, JSON.stringify(value)]))},`,
    ");",
    "console.log(summarize(result));",
    "",
  ].join("\n");
}

/** An object literal of the entries that have a value, or nothing if none has. */
function literal(entries: [name: string, code: string | number | undefined][]): string | undefined {
  const key = (name: string): string => (/^[a-z]\w*$/i.test(name) ? name : `[${JSON.stringify(name)}]`);
  const fields = entries.flatMap(([name, code]) => (code === undefined ? [] : `${key(name)}: ${code}`));
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : undefined;
}
