import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../../", import.meta.url);

export const readPage = (path) => readFileSync(new URL(path, ROOT), "utf8");

export const PAGES = [
  ...readdirSync(ROOT).filter((name) => name === "README.md"),
  ...readdirSync(new URL("docs", ROOT))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A page's blocks of JavaScript, less those fenced `js no-run`. */
export function samplesOf(page) {
  const text = readPage(page);
  return [...text.matchAll(/^ *```(?:js|javascript) *\n(.*?)^ *```/gms)].map((match) => ({
    page,
    line: text.slice(0, match.index).split("\n").length,
    code: match[1],
  }));
}
