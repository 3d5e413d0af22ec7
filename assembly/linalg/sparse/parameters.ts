// The tuning numbers of the sparse factorisation.

// The order.

/** A node whose diagonal is below this share of its largest entry is paired with a neighbour. */
export const WEAK_DIAGONAL: f64 = 1e-6;
/** A node is dense, and goes last, with more neighbours than the floor plus the ratio times √n. */
export const DENSE_FLOOR: f64 = 40;
export const DENSE_RATIO: f64 = 4;
/** Dissection, and an order without pairs, are tried above this work for each entry of the matrix, where they can repay their time. */
export const DISSECTION_WORK: f64 = 200;
export const UNPAIRED_WORK: f64 = 2000;
/** Without pairs, delays add to the work predicted, so it must be below this share of that with them. */
export const UNPAIRED_SHARE: f64 = 0.4;
/** Minimum degree orders a part of so few nodes as well as dissection does. */
export const SMALLEST_PART = 200;
/** Each side of a separator must outnumber it, and hold this share of the part. Shavings would only waste searches. */
export const LEAST_SIDE: f64 = 0.15;
/** Rounds of dissection. Even cuts of one to two need no more for ten million nodes. */
export const MAX_DEPTH = 30;
/** Breadth-first searches for each separator. Each starts where the last one ended. */
export const SEARCHES = 3;

// The time of a front, in multiplications of the tiled update. Fronts are merged where that saves time.

export const FRONT_COST: f64 = 300;
/** An entry of L is cleared, scaled, and read twice in each solve. */
export const FACTOR_ENTRY_COST: f64 = 16;
/** An entry of a contribution block is cleared, stacked, and added to the parent. */
export const BLOCK_ENTRY_COST: f64 = 12;
/** The blocks that wait for a front are summed early past this multiple of its size, plus a floor that fits in cache. */
export const STACK_RATIO: f64 = 4;
export const STACK_FLOOR: f64 = 5e4;

// Pivoting. A threshold u keeps the entries of L within 1 / u.

/** Pivots between tiled updates. */
export const PANEL = 32;
/** A 1 × 1 pivot that passes this threshold is taken without a look at a 2 × 2 one. */
export const GOOD_PIVOT: f64 = 0.01;
/** The threshold starts low, since delays cost more than refinement. A poor solve raises it by the factor. */
export const FIRST_THRESHOLD: f64 = 1e-6;
export const THRESHOLD_RISE: f64 = 100;
/** Too many delays lower it by this factor. Below the least, any pivot that is not rounding error will do. */
export const THRESHOLD_FALL: f64 = 1e4;
export const LEAST_THRESHOLD: f64 = 1e-15;
/** A pivot within so many roundings of the terms summed into it, and one more for each row of its front, counts as 0. */
export const ROUNDINGS = 8;
/** A 2 × 2 pivot's rounding errors off the diagonal reach later pivots only when squared, so they count for this share. */
export const INDIRECT_NOISE: f64 = 1e-8;
/** Delays may multiply the storage and the work by these, beyond a floor within which a small matrix may go dense. */
export const STORAGE_GROWTH: f64 = 3;
export const STORAGE_FLOOR: f64 = 2e5;
export const WORK_GROWTH: f64 = 10;
export const WORK_FLOOR: f64 = 4e6;

// Refinement.

/** It ends at this backward error, or once a round leaves more than the share of it. */
export const SMALL_ERROR: f64 = 1e-12;
export const SLOW_REFINEMENT: f64 = 0.5;
/** A solve that ends above this error was poor. */
export const POOR_ERROR: f64 = 1e-9;
/** A row whose terms all but vanish cannot be met relative to them, so each row counts as at least this share of the largest. */
export const LEAST_ROW: f64 = 1e-3;
