/** What five equally spaced values of a function say about it, where the centre's is 0. */
export interface Shape {
  /** The change over one step, to second and to fourth order. */
  change: number;
  fineChange: number;
  /** The second, third and fourth differences. */
  bend: number;
  third: number;
  fourth: number;
}

/** The multiples of the step at which a variable is sampled. A gradient needs only the first two. */
export function offsets(isCentral: boolean): readonly number[] {
  return isCentral ? CENTRAL : ONE_SIDED;
}

const CENTRAL = [1, -1, 2, -2];
const ONE_SIDED = [1, 2, 3, 4];

export function bendOf(isCentral: boolean, a: number, b: number): number {
  return isCentral ? a + b : b - 2 * a;
}

/** a to d are the values at `offsets`, less that at the centre. */
export function shapeOf(isCentral: boolean, a: number, b: number, c: number, d: number): Shape {
  const change = isCentral ? (a - b) / 2 : 2 * a - b / 2;
  const bend = bendOf(isCentral, a, b);
  const third = isCentral ? (c - d) / 2 - (a - b) : c - 3 * b + 3 * a;
  const fourth = isCentral ? c + d - 4 * bend : d - 4 * c + 6 * b - 4 * a;
  return {
    change,
    fineChange: change + (isCentral ? -third / 6 : third / 3 - fourth / 4),
    bend,
    third,
    fourth,
  };
}
