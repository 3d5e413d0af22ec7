import { Order } from "../../codes";
import { larger, smaller } from "../../linalg/vector";
import { Random } from "../../math/random";
import { Certificate } from "../certificate";
import { CORNER_DIRECTIONS, CORNER_SLOPE, DIFFERENCE } from "../parameters";

/**
 * min(a, b) at a = b = 0 is flat along both axes, so no gradient shows its slope. This tries very
 * short steps in all variables at once, and says whether one lowers the Lagrangian to first order.
 */
export function findsCorner(certificate: Certificate, random: Random): bool {
  const iterate = certificate.iterate;
  const least = certificate.leastGain();
  for (let k = 0; k < CORNER_DIRECTIONS; k++) {
    let fall: f64 = 0;
    for (let j = 0; j < iterate.problem.n; j++) {
      const step = iterate.inwards(
        j,
        DIFFERENCE * smaller(iterate.lengthOf(j), 1) * (k == 0 ? 1 : random.signed()),
      );
      iterate.trial.x[j] = iterate.point.x[j] + step;
      fall = larger(fall, CORNER_SLOPE * certificate.units.gradient[j] * abs(step));
    }
    if (iterate.tryTrial(Order.Values) && iterate.lagrangianRise() < -larger(fall, least)) return true;
  }
  return false;
}
