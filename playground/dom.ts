// Text reaches the page only as text nodes, never as markup.

export function byId<T extends Element = HTMLElement>(id: string): T {
  const found = document.querySelector<T>(`#${id}`);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function svg(tag: string, attributes: Record<string, string>, text: string = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.textContent = text;
  return assign(element, attributes);
}

export function assign<T extends Element>(element: T, attributes: Record<string, string>): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** A row whose first cell is its heading. */
export function row([first, ...rest]: (Node | string)[]): HTMLTableRowElement {
  return html("tr", assign(html("th", first), { scope: "row" }), ...rest.map((cell) => html("td", cell)));
}

export function table(headings: string[], rows: HTMLTableRowElement[]): HTMLTableElement {
  const head = html("tr", ...headings.map((text) => assign(html("th", text), { scope: "col" })));
  return html("table", html("thead", head), html("tbody", ...rows));
}

/** Enables the button that stops a job while it runs. A disabled button would drop the focus, so that moves to `start`. */
export function setRunning(start: HTMLButtonElement, stop: HTMLButtonElement, isRunning: boolean): void {
  if (!isRunning && document.activeElement === stop) start.focus();
  stop.disabled = !isRunning;
}
