import { Care, Kkt } from "../../codes";
import { Vec, zeros } from "../../memory";
import { Random } from "../../math/random";
import { Method } from "../../method/method";
import { Certificate } from "../certificate";
import { findsCorner } from "./corner";
import { CurvatureProbe, Finding } from "./curvature";
import { findsLongSlope } from "./long-slope";
import { measureInfluence, PlateauProbe } from "./plateau";

/** Looks for a way on from a point where the first-order test sees none. */
@final
export class Probes {
  private curvature: CurvatureProbe | null = null;
  private plateau: PlateauProbe | null = null;
  private readonly firstInfluence: Vec;
  private readonly work: Vec;
  private readonly random: Random = new Random(4);

  constructor(
    readonly certificate: Certificate,
    private readonly isWanted: bool,
  ) {
    this.work = zeros(2, certificate.iterate.problem.n);
    this.firstInfluence = zeros(certificate.iterate.problem.n);
  }

  noteStart(): void {
    measureInfluence(this.firstInfluence, this.certificate.iterate);
  }

  /** Whether the last search was at a point where the functions have stopped depending on a variable. */
  @host get isOnPlateau(): bool {
    const plateau = this.plateau;
    return plateau != null && plateau.hasDeadVariable;
  }

  /** Their memory is taken only once it is needed. */
  allocate(): void {
    if (this.curvature) return;
    const curvature = new CurvatureProbe(this.certificate);
    this.curvature = curvature;
    this.plateau = new PlateauProbe(this.certificate, curvature.isFlat, this.firstInfluence);
  }

  search(method: Method): Finding {
    const problem = method.problem;
    if (!this.isWanted || problem.hasSampledGradients || problem.convex.hosted) return Finding.Minimum;
    this.allocate();
    const isFeasible = this.certificate.residuals[Kkt.Feasibility] <= this.certificate.tolerance;
    if (!isFeasible && findsLongSlope(method.iterate, this.work, this.work.from(problem.n)))
      return Finding.Lower;
    problem.takeDifferences(Care.Rough);
    const finding = (this.curvature as CurvatureProbe).search(method);
    problem.takeDifferences(Care.Usual);
    const mayHaveKinks = problem.isHosted || !problem.isSmooth;
    if (finding == Finding.Lower || (this.plateau as PlateauProbe).search()) return Finding.Lower;
    return mayHaveKinks && findsCorner(this.certificate, this.random) ? Finding.Lower : finding;
  }
}
