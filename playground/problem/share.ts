// The ways a problem leaves and enters the page: its URL, and the clipboard.
import { byId } from "../dom.js";
import type { Form } from "./form.js";
import { fromFragment, LinkError, toFragment } from "./link.js";

function tell(message: string, isFault: boolean = false): void {
  byId("notice").textContent = message;
  byId("notice").className = isFault ? "error" : "hint";
  byId("uncopied").hidden = true;
}

/** Writes the form to the URL, with no new entry in the history. Returns whether it fits there. */
export function keepInUrl(form: Form): boolean {
  let fragment = "";
  try {
    fragment = toFragment(form.contents);
    if (location.hash === `#${fragment}`) return true;
    tell("");
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    tell(error.message, true);
  }
  try {
    history.replaceState(null, "", `#${fragment}`);
  } catch {
    // Some browsers throw when the URL changes many times a second. The next change catches up.
  }
  return fragment !== "";
}

/** Fills the form from the URL. Returns whether there was a problem to read. */
export function loadFromUrl(form: Form): boolean {
  if (location.hash === "") return false;
  try {
    form.contents = fromFragment(location.hash.slice(1));
    tell("");
    return true;
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    tell(`${error.message} It was not loaded.`, true);
    return false;
  }
}

/** Where the clipboard is refused, as on a page without HTTPS, the text is shown and selected instead. */
export async function copy(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    tell(`Copied the ${what}.`);
  } catch {
    tell(`The browser refused the clipboard. Copy the ${what} from here.`);
    const shown = Object.assign(byId("uncopied"), { textContent: text, hidden: false });
    getSelection()?.selectAllChildren(shown);
  }
}
