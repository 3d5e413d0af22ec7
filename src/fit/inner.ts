import { minimize } from "../index.js";
import { INNER, type Inner } from "../inner.js";

export const { acquireCore, compiledModel, readSettings } = (
  minimize as unknown as Record<typeof INNER, Inner>
)[INNER];
