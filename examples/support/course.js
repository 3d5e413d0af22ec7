// Draws a car's path across a course from above, with its speed below, as SVG.

/** Pixels a metre, and around the course. */
const [SCALE, MARGIN] = [7, 40];
const PLOT_HEIGHT = 90;
const COLOUR = "#0b63c5";

const text = (x, y, words, more = "") => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
const curve = (points) =>
  `<polyline points="${points.map((point) => point.map((value) => value.toFixed(1))).join(" ")}" fill="none" stroke="${COLOUR}" stroke-width="2"/>`;

function map({ width, height, obstacles }, states) {
  const [X, Y] = [(x) => SCALE * x, (y) => SCALE * (height - y)];
  const eachSecond = states.filter(
    ({ time }, k) => k === 0 || k === states.length - 1 || Math.floor(time) > Math.floor(states[k - 1].time),
  );
  const car = ({ x, y, heading }) =>
    `<path d="M-9 -6L11 0L-9 6Z" transform="translate(${X(x).toFixed(1)} ${Y(y).toFixed(1)}) rotate(${((-180 * heading) / Math.PI).toFixed(1)})" fill="#fff" stroke="${COLOUR}"/>`;
  return [
    text(0, -12, `The car each second, for ${states.at(-1).time.toFixed(2)} s`, 'font-weight="bold"'),
    `<rect width="${X(width)}" height="${Y(0)}" fill="#f6f8fa" stroke="#e3e6ea"/>`,
    ...obstacles.map(
      ({ x, y, radius }) => `<circle cx="${X(x)}" cy="${Y(y)}" r="${SCALE * radius}" fill="#adb5bd"/>`,
    ),
    curve(states.map(({ x, y }) => [X(x), Y(y)])),
    ...eachSecond.map(car),
  ];
}

function speeds(width, states) {
  const [duration, top] = [
    states.at(-1).time,
    5 * Math.ceil(Math.max(...states.map(({ speed }) => speed)) / 5),
  ];
  const [X, Y] = [(time) => (width * time) / duration, (speed) => PLOT_HEIGHT * (1 - speed / top)];
  const ticks = (most, step) => Array.from({ length: Math.floor(most / step) + 1 }, (_, k) => k * step);
  return [
    text(0, -12, "Speed, m/s", 'font-weight="bold"'),
    ...ticks(top, 5).map((tick) => `<path d="M0 ${Y(tick)}H${width}" stroke="#e3e6ea"/>`),
    ...ticks(top, 5).map((tick) => text(-8, Y(tick) + 4, tick, 'text-anchor="end"')),
    ...ticks(duration, 2).map((tick) =>
      text(X(tick).toFixed(1), PLOT_HEIGHT + 17, `${tick} s`, 'text-anchor="middle"'),
    ),
    curve(states.map(({ time, speed }) => [X(time), Y(speed)])),
  ];
}

export function drawCourse(course, states) {
  const [width, below] = [SCALE * course.width, SCALE * course.height + 2 * MARGIN];
  const size = `width="${width + 2 * MARGIN}" height="${below + PLOT_HEIGHT + MARGIN}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="white"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})">${map(course, states).join("")}</g>`,
    `<g transform="translate(${MARGIN} ${below})">${speeds(width, states).join("")}</g>`,
    "</svg>\n",
  ].join("\n");
}
