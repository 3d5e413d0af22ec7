import {
  FEW_CONSTRAINTS,
  LOW_RANK_PAIRS,
  MAX_DENSE,
  Progress,
  Signal,
  SPARSE_PAIRS,
  Storage,
  Verdict,
} from "../../codes";
import { reserve, Vec } from "../../memory";
import { copy } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Method } from "../../method/method";
import { Problem } from "../../oracle/problem";
import { QuasiNewtonConex } from "../../paper/conex/quasi-newton";
import { SampledConex } from "../../paper/conex/sampled";
import { AdaptiveCsa } from "../../paper/csa/adaptive";
import { Solver } from "../../solver/solver";
import { Sqp } from "../../sqp/sqp";
import { converge } from "../../termination/converge";
import { MethodCode, Outcome, Report, Status } from "./codes";
import { bytesOfProbes, bytesOfSqp } from "./room";

/** The tolerance until `conex_solve` gives one. It only sizes SQP's slack. */
const DEFAULT_TOLERANCE: f64 = 1e-6;

export enum Stage {
  Created,
  /** A subproblem or a whole solve is open, and has not asked for anything yet. */
  Begun,
  AwaitingHost,
  SubproblemEnded,
  SolveEnded,
}

function storageFor(n: i32, m: i32, hasTermsInConstraints: bool): Storage {
  if (hasTermsInConstraints) return Storage.LowRank;
  return n <= MAX_DENSE ? Storage.Dense : m <= FEW_CONSTRAINTS ? Storage.LowRank : Storage.Sparse;
}

/** What a handle stands for: a problem whose functions are all the host's, and its solver. */
@final
export class Solve {
  stage: Stage = Stage.Created;
  private readonly solver: Solver;
  private readonly iterate: Iterate;
  private method: Method | null = null;
  private hasStarted: bool = false;
  /** What is open: a subproblem with T and B, or a whole solve with its last evaluation. */
  private isWhole: bool = false;
  private T: f64 = 0;
  private B: f64 = 0;
  private lastEvaluation: f64 = 0;
  private isSpent: bool = false;

  constructor(
    readonly problem: Problem,
    private readonly code: MethodCode,
    x0: Vec,
  ) {
    problem.isHosted = true;
    problem.hasSampledGradients = problem.hasSampledValues = code == MethodCode.SampledConex;
    const solver = new Solver(problem, DEFAULT_TOLERANCE, false, false, problem.hasSampledGradients);
    const iterate = solver.certificate.iterate;
    this.solver = solver;
    this.iterate = iterate;
    copy(iterate.point.x, x0, problem.n);
    if (code == MethodCode.Conex) this.method = new QuasiNewtonConex(iterate, true);
    else if (code == MethodCode.Csa) this.method = new AdaptiveCsa(iterate);
    else if (code == MethodCode.SampledConex) this.method = new SampledConex(iterate, 0, false);
  }

  get hasFixedTerms(): bool {
    return this.code == MethodCode.Sqp && this.method != null;
  }

  /** SQP's storage depends on the l1 terms, so it is made at the first opening. False if it would not fit. */
  private makeSqp(): bool {
    const problem = this.problem;
    const terms = problem.convex.l1Terms;
    let hasTermsInConstraints = false;
    for (let k = 0; k < terms.length; k++) if (terms[k].row > 0) hasTermsInConstraints = true;
    const storage = storageFor(problem.n, problem.m, hasTermsInConstraints);
    const pairs = storage == Storage.Dense ? 0 : storage == Storage.LowRank ? LOW_RANK_PAIRS : SPARSE_PAIRS;
    if (!reserve(bytesOfSqp(problem, storage, pairs))) return false;
    this.method = new Sqp(this.solver.certificate, storage, false, pairs, 0, false);
    return true;
  }

  openSubproblem(T: f64, B: f64): Status {
    if (!this.method && !this.makeSqp()) return Status.OutOfMemory;
    this.isWhole = false;
    this.T = T;
    this.B = B;
    this.stage = Stage.Begun;
    return Status.Ok;
  }

  openSolve(tolerance: f64, evaluations: f64): Status {
    if (!this.method && !this.makeSqp()) return Status.OutOfMemory;
    if (!reserve(bytesOfProbes(this.problem))) return Status.OutOfMemory;
    this.solver.probes.allocate();
    this.solver.certificate.tolerance = tolerance;
    this.solver.aim(tolerance, tolerance);
    this.isWhole = true;
    this.lastEvaluation = this.problem.evaluations + evaluations;
    this.stage = Stage.Begun;
    return Status.Ok;
  }

  /** The host gives values and gradients together, so only a request for values returns to it. */
  advance(x: Vec, values: Vec, jacobian: Vec): Status {
    const problem = this.problem;
    const query = problem.query;
    if (this.stage == Stage.AwaitingHost) {
      copy(query.point.hosted, values, problem.m + 1);
      problem.coroutine.resume();
    }
    let status = this.run();
    for (
      let signal = problem.coroutine.takeSignal();
      signal != Signal.Done;
      signal = problem.coroutine.takeSignal()
    ) {
      if (signal == Signal.Values) {
        copy(x, query.point.x, problem.n);
        this.stage = Stage.AwaitingHost;
        return query.sampled ? Status.Sample : Status.Evaluate;
      }
      if (signal == Signal.Gradients) copy(query.point.jacobian, jacobian, problem.pattern.size);
      problem.coroutine.resume();
      status = this.run();
    }
    this.stage =
      status == Status.NotFinite ? Stage.Created : this.isWhole ? Stage.SolveEnded : Stage.SubproblemEnded;
    return status;
  }

  private run(): Status {
    const method = this.method as Method;
    if (this.isWhole) {
      if (!this.solver.start(true, false)) return Status.NotFinite;
      this.isSpent = converge(method, this.solver, this.lastEvaluation) == Verdict.None;
      return Status.Ok;
    }
    if (!this.hasStarted && !this.start()) return Status.NotFinite;
    const progress = method.advance(this.T, this.B);
    return progress == Progress.Stuck || progress == Progress.Interrupted ? Status.Stalled : Status.Ok;
  }

  /** A host that runs its own loop gets no probes around its start. */
  private start(): bool {
    const iterate = this.iterate;
    this.problem.convex.project(iterate.point.x, iterate.point.x);
    if (!iterate.evaluate()) return false;
    iterate.chooseScales(true);
    this.solver.certificate.measure();
    (this.method as Method).begin();
    return (this.hasStarted = true);
  }

  certify(x: Vec, y: Vec, report: Vec): void {
    const certificate = this.solver.certificate;
    certificate.measure();
    copy(x, this.iterate.point.x, this.problem.n);
    copy(y, this.iterate.y.from(1), this.problem.m);
    copy(report, certificate.residuals, Report.Binds);
    report[Report.Binds] = f64((this.method as Method).isBinding);
  }

  result(x: Vec, y: Vec, report: Vec): Outcome {
    const incumbent = this.solver.incumbent;
    const verdict = incumbent.standing;
    copy(x, incumbent.answer.x, this.problem.n);
    copy(y, incumbent.answer.y.from(1), this.problem.m);
    copy(report, incumbent.answer.residuals, Report.Binds);
    if (verdict == Verdict.Solved) return Outcome.Solved;
    if (verdict == Verdict.Infeasible) return Outcome.Infeasible;
    if (verdict == Verdict.Unbounded) return Outcome.Unbounded;
    return this.isSpent ? Outcome.EvaluationLimit : Outcome.Stalled;
  }
}
