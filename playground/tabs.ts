import { byId } from "./dom.js";

/** The tabs pattern of WAI-ARIA: one stop for Tab, and arrow keys within. The chosen tab gets a "select" event. */
export function setUpTabs(): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];

  function select(chosen: HTMLElement): void {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
    }
    chosen.focus();
    chosen.dispatchEvent(new Event("select"));
  }

  tabs.forEach((tab, k) => {
    const targets: Record<string, number> = { ArrowLeft: k - 1, ArrowRight: k + 1, Home: 0, End: -1 };
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", (event) => {
      const target = tabs.at(targets[event.key] % tabs.length);
      if (!(event.key in targets) || !target) return;
      event.preventDefault();
      select(target);
    });
  });
}
