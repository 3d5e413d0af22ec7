// What the core lends to conex/fit, without exporting it. That bundle copies this file.
import type { acquireCore } from "../bindings/core.js";
import type { compiledModel } from "./model/compile.js";
import type { readSettings } from "./solve/settings.js";

/** A property of `minimize`. */
export const INNER = Symbol.for("conex.inner");

export interface Inner {
  acquireCore: typeof acquireCore;
  compiledModel: typeof compiledModel;
  readSettings: typeof readSettings;
}
