// SVG elements, and their colours on a light or a dark page.
import { printable } from "../../model/check.js";

/** Light, then dark. The series take Okabe and Ito's hues, which most colour-blind readers can tell apart. */
const COLOURS = {
  paper: ["#ffffff", "#14181d"],
  ink: ["#1f2328", "#e6edf3"],
  muted: ["#59636e", "#9aa4af"],
  grid: ["#e4e7eb", "#2b323a"],
  red: ["#c62828", "#ff7b72"],
  blue: ["#0072b2", "#56b4e9"],
  orange: ["#d97706", "#f0a830"],
  green: ["#009e73", "#3ecfa0"],
  purple: ["#b5579a", "#e095c8"],
  sky: ["#56b4e9", "#b6dcff"],
  olive: ["#8a8000", "#f0e442"],
};

export type Colour = keyof typeof COLOURS;
export const SERIES_COLOURS: readonly Colour[] = ["blue", "orange", "green", "purple", "sky", "olive"];
export const FONT_SIZE = 13;

type Attributes = Record<string, string | number>;

/** Text as XML, in which it can be nothing but text. */
function escape(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

export const pixels = (value: number): number => Math.round(10 * value) / 10;

function open(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? pixels(value) : escape(value)}"`,
  );
  return `<${name}${pairs.join("")}`;
}

/** A viewer with no CSS shows the attribute's light colour. */
function paint(property: "fill" | "stroke", colour: Colour): Attributes {
  return { class: `${property}-${colour}`, [property]: COLOURS[colour][0] };
}

export function path(d: string, colour: Colour, width: number, more: Attributes = {}): string {
  if (d === "") return "";
  return `${open("path", { d, fill: "none", ...paint("stroke", colour), "stroke-width": width, ...more })}/>\n`;
}

export function text(content: string, x: number, y: number, colour: Colour, more: Attributes = {}): string {
  return `${open("text", { x, y, ...paint("fill", colour), ...more })}>${escape(content)}</text>\n`;
}

/** A little over the width in common sans-serif fonts, since the viewer's font is not known. */
export function widthOf(content: string, size: number = FONT_SIZE): number {
  const ems = (c: string): number =>
    /[^\0-\u052f]|[MWmw@%]/u.test(c) ? 1 : /[\p{Lu}&#<>=+]/u.test(c) ? 0.8 : 0.62;
  return size * [...printable(content)].reduce((sum, c) => sum + ems(c), 0);
}

export function shorten(content: string, width: number, size: number = FONT_SIZE): string {
  if (widthOf(content, size) <= width) return content;
  const kept = [...content].slice(0, width);
  while (kept.length > 0 && widthOf(`${kept.join("")}…`, size) > width) kept.pop();
  return `${kept.join("")}…`;
}

export function document(title: string, width: number, height: number, body: string): string {
  const dark = Object.entries(COLOURS)
    .flatMap(([name, [, shade]]) => ["fill", "stroke"].map((key) => `.${key}-${name}{${key}:${shade}}`))
    .join("");
  const root = open("svg", {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "font-family": "system-ui, sans-serif",
    "font-size": FONT_SIZE,
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  });
  return (
    `${root}>\n<title>${escape(title)}</title>\n<style>@media (prefers-color-scheme:dark){${dark}}</style>\n` +
    `${open("rect", { width, height, ...paint("fill", "paper") })}/>\n${body}</svg>\n`
  );
}
