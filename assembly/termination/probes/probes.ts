import { Care } from "../../codes";
import { Vec, zeros } from "../../memory";
import { Random } from "../../math/random";
import { Method } from "../../method/method";
import { Certificate } from "../certificate";
import { findsCorner } from "./corner";
import { CurvatureProbe, Finding } from "./curvature";
import { LongSlopeProbe } from "./long-slope";
import { PlateauProbe } from "./plateau";

/** Looks for a way on from a point where the first-order test sees none. */
@final
export class Probes {
  private curvature: CurvatureProbe | null = null;
  private longSlope: LongSlopeProbe | null = null;
  private plateau: PlateauProbe | null = null;
  private readonly firstInfluence: Vec;
  private readonly random: Random = new Random(4);

  constructor(
    readonly certificate: Certificate,
    private readonly isWanted: bool,
  ) {
    this.firstInfluence = zeros(certificate.iterate.problem.n);
  }

  noteStart(): void {
    this.certificate.iterate.measureInfluence(this.firstInfluence);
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
    this.longSlope = new LongSlopeProbe(this.certificate, curvature.isFlat);
    this.plateau = new PlateauProbe(this.certificate, curvature.isFlat, this.firstInfluence);
  }

  search(method: Method, isSolved: bool): Finding {
    const problem = method.problem;
    if (!this.isWanted || problem.hasSampledGradients || problem.convex.hosted) return Finding.Minimum;
    const plateau = this.plateau;
    if (plateau) plateau.hasDeadVariable = false;
    if (isSolved && !problem.isHosted && method.provesMinimum()) return Finding.Minimum;
    this.allocate();
    problem.takeDifferences(Care.Rough);
    const finding = (this.curvature as CurvatureProbe).search(method);
    problem.takeDifferences(Care.Usual);
    const mayHaveKinks = problem.isHosted || !problem.isSmooth;
    if (
      finding == Finding.Lower ||
      (this.longSlope as LongSlopeProbe).search() ||
      (this.plateau as PlateauProbe).search()
    )
      return Finding.Lower;
    return mayHaveKinks && findsCorner(this.certificate, this.random) ? Finding.Lower : finding;
  }
}
