/** An address in the module's memory. Above 2 GiB it reaches JavaScript negative. */
export type Pointer = number;

type P = Pointer;
/** Booleans go in as they are, and come out as 0 or 1. */
type Flag = 0 | 1;

/** assembly/exports/model.ts */
interface ModelExports {
  allocate(bytes: number): P;
  reserve(bytes: number): Flag;
  bytesRefused(): number;
  resetArena(): void;
  newProblem(
    n: number,
    m: number,
    lower: P,
    upper: P,
    lowerLimits: P,
    upperLimits: P,
    starts: P,
    columns: P,
    isHosted: boolean,
    cost: number,
  ): P;
  seedProblem(problem: P, seed: number): void;
  addBlock(problem: P, coupling: number, count: number, members: P, size: number, shift: number): P;
  addGroupNorm(problem: P, row: number, weight: number, block: P): void;
  useHostProx(problem: P): void;
  fixGeometry(problem: P): P;
  addL1(problem: P, row: number, start: number, length: number, weights: P): void;
  addLinear(problem: P, row: number, start: number, length: number, weights: P): void;
  addSpline(
    problem: P,
    row: number,
    start: number,
    length: number,
    weights: P,
    from: number,
    to: number,
  ): void;
  packSymmetric(Q: P, n: number): P;
  addQuadratic(problem: P, row: number, start: number, n: number, packed: P, weight: number): void;
  addProximal(problem: P, weights: P, mu: P, centre: P): void;
  addTape(problem: P, size: number, ops: P, a: P, b: P, values: P, roots: P, sweepStarts: P, sweeps: P): P;
  colourTape(tape: P, colours: number, colourOf: P, entryStarts: P, entryRows: P): void;
  newDenseMatrix(rows: number, columns: number): P;
  setPanel(matrix: P, first: number, source: P): Flag;
  newSparseMatrix(rows: number, columns: number, starts: P, indices: P, values: P): P;
  addPass(
    problem: P,
    matrix: P,
    start: number,
    classes: number,
    labels: P,
    batch: number,
    losses: number,
    extraCount: number,
    extras: P,
    constantCount: number,
    constants: P,
    registers: number,
  ): P;
  addPassColumn(pass: P, column: P): void;
  addPassUse(pass: P, loss: number, row: number, weight: number): void;
  addPassProgram(pass: P, length: number, code: P, outputs: P): void;
  addPassShare(problem: P, pass: P): void;
  enableHessian(problem: P, isDense: boolean, count: number, rows: P, columns: P, entries: P): void;
  updateHessian(problem: P, point: P, y: P): void;
  hessianTimes(problem: P, out: P, v: P): void;
  evaluate(problem: P, point: P, order: number, sampled: boolean): void;
  refine(problem: P, point: P, order: number): void;
  reopen(problem: P, point: P): void;
  complete(problem: P): Flag;
  project(problem: P, x: P): void;
  lagrangianGradient(problem: P, out: P, point: P, y: P): void;
  distance(problem: P, scratch: P, x: P, centre: P): number;
  pendingPoint(problem: P): P;
  hostStep(problem: P): number;
  evaluations(problem: P): number;
  rowsRead(problem: P): number;
  pointX(point: P): P;
  pointValues(point: P): P;
  pointHosted(point: P): P;
  pointJacobian(point: P): P;
  pointOrder(point: P): number;
}

/** assembly/exports/solve.ts */
interface SolveExports {
  newIterate(problem: P): P;
  iteratePoint(iterate: P): P;
  iterateTrial(iterate: P): P;
  iterateY(iterate: P): P;
  iterateUnit(iterate: P): P;
  iterateSlope(iterate: P): P;
  acceptTrial(iterate: P): void;
  chooseUnits(iterate: P, isAutomatic: boolean): void;
  violationAt(iterate: P, point: P): number;
  growUnits(iterate: P): void;
  measureSlopes(iterate: P): void;

  newCertificate(iterate: P): P;
  certificateFigures(certificate: P): P;
  certificateViolations(certificate: P): P;
  certificateBounds(certificate: P): P;
  certificateMoved(certificate: P): P;
  certificateVariation(certificate: P): P;
  certificateGradientDoubt(certificate: P): P;
  certificateValueDoubt(certificate: P): P;
  certificateObserve(certificate: P, point: P): void;
  certificateUnit(certificate: P, row: number, limit: number): number;
  certificateBegin(certificate: P): void;
  certificateFinish(certificate: P, isLenient: boolean): void;
  certificateRemedy(certificate: P): number;

  newAdaptiveConex(iterate: P, mu: P, isConvex: boolean, isAccelerated: boolean): P;
  newSampledConex(iterate: P, mu: P): P;
  newTheoryConex(iterate: P, mu: P, alpha: number, Lp: number, L: number, M: number): P;
  newAdaptiveCsa(iterate: P, mu: P): P;
  newTheoryCsa(iterate: P, mu: P, alphaP: number, alphaPsi: number, Lw: number, ratio: number): P;
  innerSample(solver: P, gradients: boolean, values: boolean): void;
  innerBegin(solver: P, T: number, B: number): void;
  innerRetreat(solver: P): void;
  innerAdvance(solver: P): number;
  innerSteps(solver: P): number;
  innerWeight(solver: P): number;
  innerMean(solver: P): P;
  innerMeanY(solver: P): P;
  innerBinds(solver: P): Flag;

  newDenseModel(iterate: P, isExact: boolean): P;
  newLowRankModel(iterate: P, memory: number): P;
  newSparseModel(iterate: P, memory: number): P;
  newMetric(iterate: P, certificate: P, model: P): P;
  metricFigures(metric: P): P;
  metricRestart(metric: P): void;
  metricPrepare(metric: P, mu: number, mayAnchor: boolean): number;
  metricBegin(metric: P, B: number, tolerance: number): void;
  metricBeginCorrection(metric: P): void;
  metricProceed(metric: P): Flag;
  metricAssess(metric: P): void;
  metricAdopt(metric: P): void;
  metricPlace(metric: P, alpha: number, staysInside: boolean): void;
  metricRise(metric: P): number;
  metricAllowance(metric: P): number;
  metricMoveMultipliers(metric: P, alpha: number): void;
  metricAccept(metric: P): void;

  newSaddle(iterate: P, certificate: P): P;
  saddleBegin(saddle: P, tolerance: number): number;
  saddlePlaceBase(saddle: P): Flag;
  saddleTakeBase(saddle: P, point: P): void;
  saddlePlaceProbe(saddle: P): void;
  saddleAdvance(saddle: P, isExact: boolean): number;
  saddlePlaceEscape(saddle: P, length: number): void;
  saddleRise(saddle: P): number;
  newWeak(iterate: P, certificate: P): P;
  weakPlace(weak: P): number;
  weakAdopt(weak: P): void;
}

/** assembly/exports/kernels.ts */
interface KernelExports {
  dot(x: P, y: P, n: number): number;
  sum(x: P, n: number): number;
  accumulate(out: P, a: number, x: P, n: number): void;
  average(mean: P, share: number, x: P, n: number): void;
  addDots(out: P, A: P, count: number, stride: number, v: P, length: number): void;
  addRows(out: P, A: P, count: number, stride: number, w: P, length: number): void;
  addProducts(
    C: P,
    ldc: number,
    alpha: number,
    A: P,
    rows: number,
    lda: number,
    B: P,
    columns: number,
    ldb: number,
    length: number,
    lower: boolean,
  ): void;
  cholesky(A: P, n: number, diagonal: P, floor: number): Flag;
  vectorExp(out: P, x: P, n: number): void;
  vectorLog(out: P, x: P, n: number, plusOne: boolean): void;
  proxBox(out: P, x: P, g: P, step: P, l1: P, lower: P, upper: P, n: number): void;
  proxStep(problem: P, out: P, x: P, g: P, step: P, y: P): void;
  extrapolate(s: P, F: P, previous: P, theta: number, m: number): void;
  projectDual(out: P, y: P, s: P, tau: number, floor: P, B: number, m: number): number;
}

export interface Exports extends ModelExports, SolveExports, KernelExports {
  memory: WebAssembly.Memory;
}
