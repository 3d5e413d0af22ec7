// Robust design: the lightest rectangular beam that bears its load in each of 500 sampled scenarios.
// The loads, in kN, act 2 m from the support; the strength is in MPa, and the section in cm.
import { minimize, summarize } from "conex";
import { seeded, times } from "./data/random.js";

const { normal } = seeded(2);
export const scenarios = times(500, () => ({
  down: 10 + 2 * normal(),
  sideways: 3 + normal(),
  strength: 250 + 15 * normal(),
}));

export const result = minimize({
  x0: { width: 5, height: 5 },
  bounds: { lower: 1, upper: 30 },
  // The bending stress from a load of 1 kN in each direction.
  definitions: { perDown: "12000 / (width * height^2)", perSideways: "12000 / (width^2 * height)" },
  objective: "width * height",
  constraints: scenarios.map(({ down, sideways, strength }, k) => ({
    fn: `abs(${down}) * perDown + abs(${sideways}) * perSideways <= ${strength}`,
    name: `scenario ${k}`,
  })),
});
console.log(summarize(result));
