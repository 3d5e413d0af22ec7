// The tuning numbers of CSA's adaptive steps. Theory steps use none of them.

/** Subproblems grow slowly, since each restart also shrinks the radius, which is where accuracy comes from. */
export const FIRST_STEPS: f64 = 50;
export const STEPS_GROWTH: f64 = 1.3;
/** How fast the radius may follow the centre's last move. Too small a radius costs more than too large a one. */
export const RADIUS_FALL: f64 = 2;
export const RADIUS_RISE: f64 = 4;
/** An equality counts as met within this share of a step, since no step lands on it exactly. */
export const EQUALITY_BAND: f64 = 0.1;
/** The most by which Polyak's rule may lengthen a step, where a violated constraint is nearly flat. */
export const MAX_POLYAK: f64 = 100;
