// The first tab: ties the form to the map and the solver.
import { byId } from "../dom.js";
import { Landscape } from "../landscape/landscape.js";
import type { View } from "../landscape/view.js";
import { toCode } from "../problem/code.js";
import { EXAMPLES } from "../problem/examples.js";
import { Form } from "../problem/form.js";
import type { Typed } from "../problem/read.js";
import { copy, keepInUrl, loadFromUrl } from "../problem/share.js";
import { Attempt } from "./attempt.js";

/** The pause in typing after which the text is checked. */
const PAUSE_MS = 350;

export function setUpSolver(): void {
  const element = byId<HTMLFormElement>("problem");
  const examples = byId<HTMLSelectElement>("example");
  const form = new Form();
  const landscape = new Landscape((point) => {
    if (!check(true)) return;
    form.setStart(point);
    element.requestSubmit();
  });
  const attempt = new Attempt(landscape);
  let pause: number | undefined;

  function check(goesToMistake: boolean, view?: View): Typed | undefined {
    clearTimeout(pause);
    const typed = form.check(goesToMistake);
    if (typed) landscape.show(typed, view);
    else attempt.clear("not ready", "Correct the marked text.");
    return typed;
  }

  function solve(view?: View): void {
    const typed = check(true, view);
    if (typed) void attempt.solve(typed, form.options);
  }

  function loadExample(): void {
    const example = EXAMPLES[examples.selectedIndex];
    form.load(example);
    solve(example.view);
  }

  function loadLink(): boolean {
    if (!loadFromUrl(form)) return false;
    const { objective, constraints, variables } = form.contents;
    const like = EXAMPLES.find(
      (example) => example.objective === objective && example.constraints === constraints,
    );
    examples.selectedIndex = like?.variables === variables ? EXAMPLES.indexOf(like) : EXAMPLES.length;
    solve(like?.view);
    return true;
  }

  form.onEdit(() => {
    // No example is chosen now, so that choosing the same one restores it.
    examples.selectedIndex = EXAMPLES.length;
    attempt.clear("edited", "Solve to see the result.");
    clearTimeout(pause);
    pause = setTimeout(() => {
      keepInUrl(form);
      check(false);
    }, PAUSE_MS);
  });
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    keepInUrl(form);
    solve();
  });
  element.addEventListener("change", () => keepInUrl(form));
  byId("copy-link").addEventListener("click", () => {
    if (keepInUrl(form)) void copy("link", location.href);
  });
  byId("copy-code").addEventListener("click", () => {
    const typed = form.check(true);
    if (typed && element.reportValidity()) void copy("code", toCode(typed, form.options));
  });
  byId("cancel").addEventListener("click", () => attempt.cancel());
  document.addEventListener("keydown", (event) => {
    if (byId("solver").hidden) return;
    if (event.key === "Escape") attempt.cancel();
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    element.requestSubmit();
  });

  const own = Object.assign(new Option("Your own problem"), { disabled: true, hidden: true });
  examples.append(...EXAMPLES.map(({ title }) => new Option(title)), own);
  examples.addEventListener("change", loadExample);
  addEventListener("hashchange", loadLink);
  if (!loadLink()) loadExample();
}
