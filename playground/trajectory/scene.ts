export interface Point {
  x: number;
  y: number;
}

/** Anything that can be dragged. */
export interface Disc extends Point {
  radius: number;
}

export interface Scene {
  start: Disc;
  target: Disc;
  obstacles: Disc[];
}

/** The far corner of the field. The other is the origin, at the top left. */
export const FIELD: Point = { x: 12, y: 8 };

export function firstScene(): Scene {
  return {
    start: { x: 0.9, y: 6.6, radius: 0.35 },
    target: { x: 11, y: 1.6, radius: 0.35 },
    obstacles: [
      { x: 3.3, y: 6, radius: 1.15 },
      { x: 6, y: 3.5, radius: 1.25 },
      { x: 9.2, y: 3.1, radius: 0.9 },
    ],
  };
}

/** Moves a disc as near to a point as it may go: within the field, and with the start outside every obstacle. */
export function move(scene: Scene, disc: Disc, to: Point): void {
  const { start, obstacles } = scene;
  const avoided = disc === start ? obstacles : obstacles.includes(disc) ? [start] : [];
  const gap = (point: Point, other: Disc): number =>
    Math.hypot(point.x - other.x, point.y - other.y) - disc.radius - other.radius;

  let point = to;
  for (const other of avoided) {
    const depth = Math.max(0, -gap(point, other));
    const angle = Math.atan2(point.y - other.y, point.x - other.x);
    point = { x: point.x + depth * Math.cos(angle), y: point.y + depth * Math.sin(angle) };
  }
  const inside = (axis: keyof Point): number =>
    Math.min(Math.max(point[axis], start.radius), FIELD[axis] - start.radius);
  point = { x: inside("x"), y: inside("y") };
  if (avoided.every((other) => gap(point, other) > -1e-9)) Object.assign(disc, point);
}
