import { byId, html } from "../dom.js";
import type { Mistake } from "./read.js";

/** A text area over an invisible copy of its text. The copy sets its height, rules its lines and marks a mistake. */
export class Editor {
  readonly input: HTMLTextAreaElement;
  private readonly mirror: HTMLElement;
  private readonly error: HTMLElement;

  constructor(id: string) {
    this.input = byId(id);
    this.mirror = byId(`${id}-mirror`);
    this.error = byId(`${id}-error`);
    this.input.addEventListener("input", () => this.reflect());
  }

  get text(): string {
    return this.input.value;
  }

  set text(text: string) {
    this.input.value = text;
    this.mark(undefined);
  }

  mark(mistake: Mistake | undefined): void {
    this.error.textContent = mistake?.message ?? "";
    this.input.setAttribute("aria-invalid", String(mistake !== undefined));
    this.reflect(mistake);
  }

  private reflect(mistake?: Mistake): void {
    let offset = 0;
    const lines = this.text.split("\n").map((text) => {
      const [from, to] = mistake ? [mistake.from - offset, mistake.to - offset] : [-1, -1];
      offset += text.length + 1;
      if (from < 0 || from > text.length) return html("div", text);
      return html("div", text.slice(0, from), html("mark", text.slice(from, to)), text.slice(to));
    });
    this.mirror.replaceChildren(...lines);
  }
}
