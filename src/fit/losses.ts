// ρ(r), for a residual r in units of y's error. Each is r² near 0.

export interface Loss {
  isRobust: boolean;
  value(r: number): number;
  /** ψ = ρ′ / 2, and ψ′. */
  pull(r: number): number;
  stiffness(r: number): number;
}

export const LOSSES = {
  squared: (): Loss => ({ isRobust: false, value: (r) => r * r, pull: (r) => r, stiffness: () => 1 }),
  huber: (width: number): Loss => ({
    isRobust: true,
    value: (r) => (Math.abs(r) <= width ? r * r : width * (2 * Math.abs(r) - width)),
    pull: (r) => Math.min(Math.max(r, -width), width),
    stiffness: (r) => Number(Math.abs(r) <= width),
  }),
  cauchy: (width: number): Loss => ({
    isRobust: true,
    value: (r) => width * width * Math.log1p((r / width) ** 2),
    pull: (r) => r / (1 + (r / width) ** 2),
    stiffness: (r) => (1 - (r / width) ** 2) / (1 + (r / width) ** 2) ** 2,
  }),
};
