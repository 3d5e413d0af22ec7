export type Point = readonly [x: number, y: number];

/** The square of the plane that the map shows. */
export interface View {
  centre: Point;
  radius: number;
}

/** The side of the map, in the units of its drawing. */
export const SIDE = 1000;

export function toMap({ centre, radius }: View, [x, y]: Point): Point {
  return [(SIDE / 2) * (1 + (x - centre[0]) / radius), (SIDE / 2) * (1 - (y - centre[1]) / radius)];
}

export function fromMap({ centre, radius }: View, [u, v]: Point): Point {
  return [centre[0] + radius * ((2 * u) / SIDE - 1), centre[1] - radius * ((2 * v) / SIDE - 1)];
}

export function shows({ centre, radius }: View, point: Point): boolean {
  return point.every((value, j) => Math.abs(value - centre[j]) <= radius);
}

/** The view, kept to radii at which its pixels are distinct, finite numbers. */
export function viewAt(centre: Point, radius: number): View {
  const least = 1e-9 * Math.max(1, ...centre.map(Math.abs));
  return { centre, radius: Math.min(Math.max(radius, least), 1e300) };
}

export function viewAround(points: readonly Point[]): View {
  const [[left, right], [bottom, top]] = [0, 1].map((j) => {
    const values = points.map((point) => point[j]);
    return [Math.min(...values), Math.max(...values)];
  });
  const centre = [left / 2 + right / 2, bottom / 2 + top / 2] as const;
  return viewAt(centre, 0.7 * Math.max(right - left, top - bottom) || Math.max(2, ...centre.map(Math.abs)));
}

/** The point with no more digits than the view can tell apart. */
export function rounded({ radius }: View, [x, y]: Point): Point {
  const digits = Math.max(0, Math.ceil(Math.log10(100 / radius)));
  return [Number(x.toFixed(digits)), Number(y.toFixed(digits))];
}

/** SVG path data for a line through points of the map. */
export function through(points: readonly Point[]): string {
  return points.map(([u, v], k) => `${k === 0 ? "M" : "L"}${u.toFixed(1)} ${v.toFixed(1)}`).join("");
}
