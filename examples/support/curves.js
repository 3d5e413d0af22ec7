// Draws measures of training runs against passes over the data, as SVG.

const [WIDTH, HEIGHT] = [380, 290];
const [LEFT, RIGHT, TOP, BOTTOM] = [55, 360, 60, 245];
const COLOURS = ["#0b63c5", "#d9480f"];

const text = (x, y, words, more = "") => `<text x="${x}" y="${y}" ${more}>${words}</text>`;

/** Round numbers from 0 to just past `most`. */
function ticksUpTo(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * [1, 2, 5, 10].find((factor) => 5 * factor * power >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, k) => Number((k * step).toPrecision(3)));
}

function panel(curves, key, title) {
  const [across, up] = ["passes", key].map((name) =>
    ticksUpTo(Math.max(...curves.flat().map((point) => point[name])) || 1),
  );
  const X = (passes) => Math.round(LEFT + ((RIGHT - LEFT) * passes) / across.at(-1));
  const Y = (value) => Math.round(BOTTOM + ((TOP - BOTTOM) * value) / up.at(-1));
  return [
    text(LEFT, TOP - 12, title, 'font-weight="bold"'),
    text((LEFT + RIGHT) / 2, BOTTOM + 34, "Passes over the data", 'text-anchor="middle"'),
    ...across.map((tick) => text(X(tick), BOTTOM + 17, tick, 'text-anchor="middle"')),
    ...up.map((tick) => text(LEFT - 8, Y(tick) + 4, tick, 'text-anchor="end"')),
    ...up.map((tick) => `<path d="M${LEFT} ${Y(tick)}H${RIGHT}" stroke="#e3e6ea"/>`),
    ...curves.flatMap((curve, k) => {
      const points = curve.map((point) => [X(point.passes), Y(point[key])]);
      return [
        `<polyline points="${points.join(" ")}" fill="none" stroke="${COLOURS[k]}" stroke-width="2"/>`,
        ...points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS[k]}"/>`),
      ];
    }),
  ].join("");
}

/** `curves` has each trainer's points by its name. `titles` has a panel's title by the field of the points that it shows. */
export function drawCurves(curves, titles) {
  const panels = Object.entries(titles).map(([key, title]) => panel(Object.values(curves), key, title));
  const size = `width="${WIDTH * panels.length}" height="${HEIGHT}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="white"/>`,
    ...Object.keys(curves).map((name, k) => text(LEFT + 90 * k, 22, `● ${name}`, `fill="${COLOURS[k]}"`)),
    ...panels.map((parts, k) => `<g transform="translate(${k * WIDTH})">${parts}</g>`),
    "</svg>\n",
  ].join("\n");
}
