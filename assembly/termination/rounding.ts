import { Order } from "../codes";
import { Vec, zeros } from "../memory";
import { fill, larger, smaller } from "../linalg/vector";
import { Random } from "../math/random";
import { Certificate } from "./certificate";
import { JITTER, JITTER_ROUNDS } from "./parameters";

/**
 * For a method that can go no further: the residuals less the gradient's measured rounding error.
 * That allowance is capped by the tolerance times the objective's variation, so a kink earns nothing.
 * And a violation within the tolerance is not multiplied by a multiplier, which degeneracy makes huge.
 */
@final
export class Rounding {
  private readonly gradient: Vec;
  private readonly random: Random = new Random(2);

  constructor(private readonly certificate: Certificate) {
    this.gradient = zeros(certificate.iterate.problem.n);
  }

  /** Returns the largest residual. */
  certify(): f64 {
    const certificate = this.certificate;
    const iterate = certificate.iterate;
    const problem = iterate.problem;
    const trial = iterate.trial;
    const noise = certificate.gradientError;
    for (let round = 0; round < JITTER_ROUNDS; round++) {
      for (let j = 0; j < problem.n; j++)
        trial.x[j] = iterate.point.x[j] * (1 + JITTER * (2 * this.random.next() - 1));
      problem.convex.project(trial.x, trial.x);
      if (!problem.evaluate(trial, Order.Gradients)) continue;
      problem.lagrangianGradient(this.gradient, trial, iterate.y);
      for (let j = 0; j < problem.n; j++)
        noise[j] = larger(noise[j], 2 * abs(this.gradient[j] - certificate.gradient[j]));
    }
    let size: f64 = 0;
    for (let i = 0; i <= problem.m; i++) size += abs(iterate.y[i] * iterate.point.hosted[i]);
    for (let j = 0; j < problem.n; j++) {
      const h = problem.differenceSteps[j];
      if (h > 0) noise[j] = larger(noise[j], (2 * f64.EPSILON * size) / h);
      noise[j] = -smaller(noise[j], (certificate.tolerance * certificate.variation[0]) / iterate.sizeOf(j));
    }
    certificate.isLenient = true;
    const error = certificate.measure();
    certificate.isLenient = false;
    fill(noise, 0, problem.n);
    return error;
  }
}
