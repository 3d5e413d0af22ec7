// The form's contents as the fragment of a URL, which a browser never sends to the server.
import type { Texts } from "./read.js";

export interface Contents extends Texts {
  method: string;
  tolerance: string;
  starts: string;
}

/** Far more than anyone types, and few enough to be checked at once. */
const MAX_LENGTH = 16_000;

export class LinkError extends Error {}

export function toFragment(contents: Contents): string {
  const fragment = new URLSearchParams({ ...contents }).toString();
  if (fragment.length > MAX_LENGTH)
    throw new LinkError("This problem is too long for a link. Copy it as code.");
  return fragment;
}

/** The texts are not checked here: a mistake in them is marked in the form, as if typed. */
export function fromFragment(fragment: string): Contents {
  if (fragment.length > MAX_LENGTH)
    throw new LinkError(`The link has over ${MAX_LENGTH.toLocaleString("en")} characters.`);
  const fields = new URLSearchParams(fragment);
  const get = (name: keyof Contents, otherwise?: string): string => {
    const text = fields.get(name) ?? otherwise;
    if (text === undefined) throw new LinkError(`The link has no ${name}, and may be cut short.`);
    return text;
  };
  return {
    objective: get("objective"),
    constraints: get("constraints", ""),
    variables: get("variables"),
    method: get("method", "auto"),
    tolerance: get("tolerance", "1e-6"),
    starts: get("starts", "1"),
  };
}
