// A bundle beside the core has its own copy of the model's checks, and so of their class of error.
import { InputError } from "../index.js";
import { InputError as CopiedError } from "../model/check.js";

/** Runs code of the model's, so that what it refuses is the core's InputError. */
export function checked<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CopiedError)) throw error;
    const { field, message, position } = error;
    throw new InputError(field, message.slice(new CopiedError(field, "").message.length), position);
  }
}
