const [LEFT, WIDTH, ROW, TOP] = [120, 620, 34, 56];
const COLOURS = ["#0b63c5", "#d9480f", "#6f42c1", "#2b8a3e", "#b08900", "#c2255c", "#868e96"];

/** A dot plot of milliseconds on a log axis. `times[row][series]` may be undefined. */
export function timeChart(rows, series, times) {
  const powers = times.flat().filter(Boolean).map(Math.log10);
  const least = Math.floor(Math.min(...powers));
  const most = Math.max(least + 1, Math.ceil(Math.max(...powers)));
  const x = (ms) => (LEFT + (WIDTH * (Math.log10(ms) - least)) / (most - least)).toFixed(1);
  const bottom = TOP + ROW * rows.length;
  const text = (left, top, words, anchor) =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}">${words}</text>`;
  const line = (x1, y1, x2, y2) => `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="#e3e6ea"/>`;
  const dot = (left, top, s) =>
    `<circle cx="${left}" cy="${top}" r="${s === 0 ? 7 : 5}" fill="${COLOURS[s]}" fill-opacity="0.9"/>`;

  const parts = series.flatMap((name, s) => [
    dot(24 + 108 * s, 22, s),
    text(36 + 108 * s, 26, name, "start"),
  ]);
  for (let power = least; power <= most; power++) {
    const label = power < 3 ? `${10 ** power} ms` : `${10 ** (power - 3)} s`;
    parts.push(
      line(x(10 ** power), TOP - 8, x(10 ** power), bottom),
      text(x(10 ** power), bottom + 18, label, "middle"),
    );
  }
  rows.forEach((name, r) => {
    const y = TOP + ROW * (r + 0.4);
    parts.push(line(LEFT, y, LEFT + WIDTH, y), text(LEFT - 12, y + 4, name, "end"));
    parts.push(...times[r].flatMap((ms, s) => (ms ? [dot(x(ms), y, s)] : [])));
  });
  const size = `viewBox="0 0 ${LEFT + WIDTH + 40} ${bottom + 32}" font-family="sans-serif" font-size="13"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}>\n<rect width="100%" height="100%" fill="#fff"/>\n${parts.join("\n")}\n</svg>\n`;
}
