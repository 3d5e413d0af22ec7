// What bindings/ calls to run the solvers. Not part of the ABI.
import { Signal } from "../codes";
import { Vec } from "../memory";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";
import { Certificate } from "../solver/certificate";
import { AdaptiveConex } from "../solver/conex/adaptive";
import { Conex } from "../solver/conex/conex";
import { SampledConex } from "../solver/conex/sampled";
import { TheoryConex } from "../solver/conex/theory";
import { AdaptiveCsa } from "../solver/csa/adaptive";
import { TheoryCsa } from "../solver/csa/theory";
import { InnerSolver } from "../solver/inner";
import { Iterate } from "../solver/iterate";
import { DenseModel } from "../solver/metric/dense";
import { LowRankModel } from "../solver/metric/low-rank";
import { Metric } from "../solver/metric/metric";
import { Model } from "../solver/metric/model";
import { SparseModel } from "../solver/metric/sparse";
import { Saddle } from "../solver/saddle";
import { WeakVariables } from "../solver/weak";

export function newIterate(problem: Problem): Iterate {
  return new Iterate(problem);
}
export function iteratePoint(iterate: Iterate): Point {
  return iterate.point;
}
export function iterateTrial(iterate: Iterate): Point {
  return iterate.trial;
}
export function iterateY(iterate: Iterate): Vec {
  return iterate.y;
}
export function iterateUnit(iterate: Iterate): Vec {
  return iterate.unit;
}
export function iterateSlope(iterate: Iterate): Vec {
  return iterate.slope;
}
export function acceptTrial(iterate: Iterate): void {
  iterate.acceptTrial();
}
export function chooseUnits(iterate: Iterate, isAutomatic: bool): void {
  iterate.chooseUnits(isAutomatic);
}
export function violationAt(iterate: Iterate, point: Point): f64 {
  return iterate.violationAt(point);
}
export function growUnits(iterate: Iterate): void {
  iterate.growUnits();
}
export function measureSlopes(iterate: Iterate): void {
  iterate.measureSlopes();
}

export function newCertificate(iterate: Iterate): Certificate {
  return new Certificate(iterate);
}
export function certificateFigures(c: Certificate): Vec {
  return c.figures;
}
export function certificateViolations(c: Certificate): Vec {
  return c.violations;
}
export function certificateBounds(c: Certificate): Vec {
  return c.boundMultipliers;
}
export function certificateMoved(c: Certificate): Vec {
  return c.moved;
}
export function certificateVariation(c: Certificate): Vec {
  return c.variation;
}
export function certificateGradientDoubt(c: Certificate): Vec {
  return c.gradientDoubt;
}
export function certificateValueDoubt(c: Certificate): Vec {
  return c.valueDoubt;
}
export function certificateObserve(c: Certificate, point: Point): void {
  c.observe(point);
}
export function certificateUnit(c: Certificate, row: i32, limit: f64): f64 {
  return c.unitOf(row, limit);
}
export function certificateBegin(c: Certificate): void {
  c.begin();
}
export function certificateFinish(c: Certificate, isLenient: bool): void {
  c.isLenient = isLenient;
  c.finish();
}
export function certificateRemedy(c: Certificate): f64 {
  return c.remedy();
}

export function newAdaptiveConex(iterate: Iterate, mu: Vec, isConvex: bool, isAccelerated: bool): Conex {
  const conex = new AdaptiveConex(iterate, mu);
  conex.isConvex = isConvex;
  conex.isAccelerated = isAccelerated;
  return conex;
}
export function newSampledConex(iterate: Iterate, mu: Vec): Conex {
  return new SampledConex(iterate, mu);
}
export function newTheoryConex(iterate: Iterate, mu: Vec, alpha: f64, Lp: f64, L: f64, M: f64): Conex {
  return new TheoryConex(iterate, mu, alpha, Lp, L, M);
}
export function newAdaptiveCsa(iterate: Iterate, mu: Vec): InnerSolver {
  return new AdaptiveCsa(iterate, mu);
}
export function newTheoryCsa(
  iterate: Iterate,
  mu: Vec,
  alphaP: f64,
  alphaPsi: f64,
  Lw: f64,
  ratio: f64,
): InnerSolver {
  return new TheoryCsa(iterate, mu, alphaP, alphaPsi, Lw, ratio);
}
export function innerSample(solver: InnerSolver, gradients: bool, values: bool): void {
  solver.sampled = gradients;
  solver.hasSampledValues = values;
}
export function innerBegin(solver: InnerSolver, T: f64, B: f64): void {
  solver.begin(T, B);
}
export function innerRetreat(solver: AdaptiveConex): void {
  solver.retreat();
}
export function innerAdvance(solver: InnerSolver): Signal {
  return solver.advance();
}
export function innerSteps(solver: InnerSolver): f64 {
  return solver.t;
}
export function innerWeight(solver: InnerSolver): f64 {
  return solver.weight;
}
export function innerMean(solver: InnerSolver): Vec {
  return solver.mean;
}
export function innerMeanY(solver: InnerSolver): Vec {
  return solver.meanY;
}
export function innerBinds(solver: InnerSolver): bool {
  return solver.isBinding;
}

export function newDenseModel(iterate: Iterate, isExact: bool): Model {
  return new DenseModel(iterate, isExact);
}
export function newLowRankModel(iterate: Iterate, memory: i32): Model {
  return new LowRankModel(iterate, memory);
}
export function newSparseModel(iterate: Iterate, memory: i32): Model {
  return new SparseModel(iterate, memory);
}
export function newMetric(iterate: Iterate, c: Certificate, model: Model): Metric {
  return new Metric(iterate, c, model);
}
export function metricFigures(metric: Metric): Vec {
  return metric.figures;
}
export function metricRestart(metric: Metric): void {
  metric.restart();
}
export function metricPrepare(metric: Metric, mu: f64, mayAnchor: bool): f64 {
  return metric.model.prepare(mu, mayAnchor);
}
export function metricBegin(metric: Metric, B: f64, tolerance: f64): void {
  metric.begin(B, tolerance);
}
export function metricBeginCorrection(metric: Metric): void {
  metric.beginCorrection();
}
export function metricProceed(metric: Metric): bool {
  return metric.model.proceed();
}
export function metricAssess(metric: Metric): void {
  metric.assess();
}
export function metricAdopt(metric: Metric): void {
  metric.adopt();
}
export function metricPlace(metric: Metric, alpha: f64, staysInside: bool): void {
  metric.place(alpha, staysInside);
}
export function metricRise(metric: Metric): f64 {
  return metric.rise();
}
export function metricAllowance(metric: Metric): f64 {
  return metric.allowance();
}
export function metricMoveMultipliers(metric: Metric, alpha: f64): void {
  metric.moveMultipliers(alpha);
}
export function metricAccept(metric: Metric): void {
  metric.accept();
}

export function newSaddle(iterate: Iterate, c: Certificate): Saddle {
  return new Saddle(iterate, c);
}
export function saddleBegin(saddle: Saddle, tolerance: f64): i32 {
  return saddle.begin(tolerance);
}
export function saddlePlaceBase(saddle: Saddle): bool {
  return saddle.placeBase();
}
export function saddleTakeBase(saddle: Saddle, point: Point): void {
  saddle.takeBase(point);
}
export function saddlePlaceProbe(saddle: Saddle): void {
  saddle.placeProbe();
}
export function saddleAdvance(saddle: Saddle, isExact: bool): i32 {
  return saddle.advance(isExact);
}
export function saddlePlaceEscape(saddle: Saddle, length: f64): void {
  saddle.placeEscape(length);
}
export function saddleRise(saddle: Saddle): f64 {
  return saddle.rise();
}

export function newWeak(iterate: Iterate, c: Certificate): WeakVariables {
  return new WeakVariables(iterate, c);
}
export function weakPlace(weak: WeakVariables): f64 {
  return weak.place();
}
export function weakAdopt(weak: WeakVariables): void {
  weak.adopt();
}
