// Which method to try, from where, and what to try next.
import type { Curvature } from "../../bindings/metric.js";
import { InputError } from "../model/check.js";
import { costOfHessian } from "../model/cost.js";
import type { Model } from "../model/model.js";
import { Averaging } from "./methods/averaging.js";
import { Conex } from "./methods/conex.js";
import { checkKeepsFeasible, Exact } from "./methods/exact.js";
import type { Method } from "./methods/method.js";
import { Metric } from "./methods/metric.js";
import type { Run } from "./run.js";
import type { Settings } from "./settings.js";
import type { MethodName } from "./types.js";

/** The most variables for a dense H, and the most constraints for the low-rank model. */
const MAX_DENSE = 500;
const MAX_LOW_RANK = 300;
/** Work that counts as nothing, in multiplications. */
const TRIFLE = 2e5;

export interface Course {
  method(): Method;
  /** The start, the best point so far, or a random point this many sizes from the start. */
  from: "start" | "best" | number;
  choosesUnits: boolean;
}

/** The method that the options call for. Refuses those that cannot take the problem. */
export function chooseMethod(model: Model, settings: Settings): MethodName {
  const { sampled, layout } = model;
  const needsPaper = settings.theory || settings.isEntropic || settings.diagonal || settings.keepFeasible;
  let method = settings.method;
  if (method === "auto") {
    if (sampled.gradients) method = model.isSmooth || sampled.values || layout.hasOwnProx ? "conex" : "csa";
    else method = needsPaper || listCurvatures(model).length === 0 ? "conex" : "metric";
  }

  const reject = (field: string, reason: string): never => {
    throw new InputError(`options.${field}`, reason);
  };
  if (sampled.gradients && method !== "conex" && method !== "csa")
    reject("method", `"${method}" takes no samples or mini-batches. Use "conex" or "csa".`);
  if (sampled.values && method === "csa")
    reject("method", '"csa" needs exact values of the constraints. Use "conex" for sampled ones.');
  if (layout.hasOwnProx && (method === "metric" || method === "csa"))
    reject("method", `"${method}" cannot use a prox callback. Use "conex".`);
  if (method === "metric" && settings.theory)
    reject("steps", 'theory steps are for "conex", "csa" and "exact".');
  if (method === "metric" && (settings.isEntropic || settings.diagonal))
    reject("geometry", '"metric" makes its own. Use "conex" or "csa".');
  if (method === "exact" && settings.isEntropic)
    reject(
      "geometry",
      '"exact" takes a Euclidean or diagonal one. For entropy steps use "conex" with keepFeasible.',
    );
  if (method === "metric" && listCurvatures(model).length === 0) {
    reject(
      "method",
      `with sets or simple terms in constraints, "metric" takes at most ${MAX_LOW_RANK} constraints. Use "conex".`,
    );
  }
  if (
    settings.keepFeasible &&
    method !== "exact" &&
    (method !== "conex" || sampled.gradients || settings.theory)
  ) {
    reject("keepFeasible", 'it needs "conex" with adaptive steps and no sampling, or "exact".');
  }
  if (method === "exact" || settings.keepFeasible)
    checkKeepsFeasible(model, method === "exact" ? "options.method" : "options.keepFeasible");
  return method;
}

/** The metric step's ways to hold H that suit the problem, likeliest first. */
function listCurvatures(model: Model): Curvature[] {
  const { n, m, blocks, l1, passes, quadratics, columns, cost, hasOwnProx } = model.layout;
  if (hasOwnProx) return [];
  const isPolyhedral = blocks.length === 0 && l1.every(({ row }) => row === 0);
  const hasDenseTerms = passes.length + quadratics.length > 0;
  const fitsDense = isPolyhedral && n <= MAX_DENSE;
  const isSparse = columns.length <= 0.1 * n * m + n;
  const hessian = isPolyhedral && (fitsDense || !hasDenseTerms) ? model.hessian : undefined;
  // Newton's method takes several times fewer steps, so it may cost several times more a step.
  const isCheap =
    hessian && (!hasDenseTerms || costOfHessian(model.layout, hessian) + n ** 3 / 6 <= 4 * cost + TRIFLE);

  const exact: Curvature[] = [];
  if (hessian && !hasDenseTerms && (!fitsDense || (n > 200 && isSparse)))
    exact.push({ storage: "sparse", isExact: true, memory: 0 });
  if (hessian && fitsDense) exact.push({ storage: "dense", isExact: true, memory: 0 });

  const learnt: Curvature[] = [];
  const memory = Math.round(Math.min(Math.max(Math.sqrt(cost / n) / 3, 8), 40));
  if (fitsDense) learnt.push({ storage: "dense", isExact: false, memory: 0 });
  if (m <= MAX_LOW_RANK && n * m <= 2e7 + 4 * columns.length && (!isPolyhedral || m <= 60 || !isSparse)) {
    learnt[hasDenseTerms && m <= n / 4 && n > 30 ? "unshift" : "push"]({
      storage: "low-rank",
      isExact: false,
      memory,
    });
  }
  if (isPolyhedral && !fitsDense) learnt.push({ storage: "sparse", isExact: false, memory: 5 });
  return isCheap ? [...exact, ...learnt] : [...learnt.slice(0, 1), ...exact, ...learnt.slice(1)];
}

/** What to try in turn, until one course ends in a verdict that stands. */
export function listCourses(run: Run, name: MethodName, givenMu?: number[]): Course[] {
  const { model, settings } = run;
  const course = (method: () => Method, from: Course["from"], choosesUnits: boolean = true): Course => ({
    method,
    from,
    choosesUnits,
  });
  const conex = once(() => new Conex(run));
  if (name === "csa" || model.sampled.gradients)
    return [
      course(
        once(() => new Averaging(run, name === "csa" ? name : "conex")),
        "start",
      ),
    ];
  if (name === "conex" && !settings.keepFeasible)
    return [course(conex, "start"), course(conex, "best"), course(conex, 0.3, false)];

  const metrics =
    name === "conex" ? [] : listCurvatures(model).map((curvature) => once(() => new Metric(run, curvature)));
  const [first = conex, second = first] = metrics;
  if (name !== "metric")
    return [
      course(
        once(() => new Exact(run, name, first(), givenMu)),
        "start",
      ),
    ];

  const courses = [
    course(first, "start"),
    course(second, "best"),
    course(first, "best"),
    course(second, "start", false),
    course(first, 0.1, false),
    course(second, 1),
  ];
  if (settings.method !== "auto") return courses;
  return [...courses, course(model.isSmooth ? conex : once(() => new Averaging(run, "csa")), "best")];
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
