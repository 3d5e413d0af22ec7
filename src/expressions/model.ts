// A problem that is put together in code, and compiled when it is first solved.
import {
  type AsyncOptions,
  compile,
  type CompiledProblem,
  type Constraint,
  type Fn,
  minimize,
  minimizeAsync,
  type Options,
  type Problem,
  type Result,
  scale,
} from "../index.js";
import { checkRecord, isList, isRecord } from "../model/check.js";
import type { Expression } from "../model/formula/expression.js";
import { forEachTerm } from "../model/sums.js";
import { Constraints } from "./constraints.js";
import { checked } from "../satellite/checked.js";
import { fail, refuse, refuseMixing } from "./errors.js";
import { Formula, type Operand, type Owner, PARAMETER, Symbolic } from "./formula.js";
import { parameterName } from "./leaves.js";
import { addRelation, areOperands, checkOperands } from "./relation.js";
import {
  entrywise,
  type Like,
  mapEntries,
  refuseShape,
  type Scalar,
  type UpToMatrix,
  type UpToVector,
} from "./shapes.js";
import { ConstraintRef, negated, type Snapshot, type Solution, toSolution } from "./solution.js";
import { fill, isTemplate, type Template, templateOf } from "./template.js";
import { type VariableOptions, Variables } from "./variables.js";

export class Model {
  private readonly owner: Owner = { nodeCount: 0 };
  private readonly variables = new Variables(this.owner);
  private readonly parameters: number[] = [];
  private readonly constraints = new Constraints(this.owner);
  private objective: Fn = 0;
  private isMaximizing = false;
  /** Dropped by any change but `set`. */
  private compiled: CompiledProblem | undefined;

  /** A new variable, a vector of them or a matrix. They take their places in x in the order declared. */
  variable(options?: VariableOptions): Expression;
  variable(length: number, options?: VariableOptions<UpToVector<number>>): Expression[];
  variable(rows: number, columns: number, options?: VariableOptions<UpToMatrix<number>>): Expression[][];
  variable(...given: unknown[]): unknown {
    this.compiled = undefined;
    return this.variables.declare(given);
  }

  /** A number, a vector or a matrix that `set` can change between solves. */
  parameter<S extends UpToMatrix<number>>(value: S): Like<S, Expression>;
  parameter(value: unknown): unknown {
    this.compiled = undefined;
    return mapEntries(
      value,
      (entry) => new Formula(this.owner, PARAMETER, [this.parameters.push(finite("parameter", entry)) - 1]),
    );
  }

  /** Gives parameters new values, with no compiling. */
  set(parameter: Expression, value: number): void;
  set(parameters: ArrayLike<Expression>, values: ArrayLike<number>): void;
  set(parameters: ArrayLike<ArrayLike<Expression>>, values: ArrayLike<ArrayLike<number>>): void;
  set(parameters: unknown, values: unknown): void {
    if (isList(parameters) !== isList(values)) refuseShape("set", parameters, values);
    const changes: [index: number, value: number][] = [];
    entrywise("set", [parameters, values], ([parameter, value]) => {
      if (!(parameter instanceof Formula && parameter.operation === PARAMETER))
        refuse("set", parameter, "what model.parameter returned");
      if (parameter.model !== this.owner) refuseMixing("set");
      changes.push([parameter.operands[0] as number, finite("set", value)]);
    });
    for (const [index, value] of changes) this.parameters[index] = value;
  }

  /** Sets the objective: a template, an expression or any other function. */
  minimize(strings: TemplateStringsArray, ...values: Scalar[]): void;
  minimize(objective: Fn): void;
  minimize(given: unknown, ...values: unknown[]): void {
    this.setObjective("minimize", given, values);
  }

  maximize(strings: TemplateStringsArray, ...values: Scalar[]): void;
  maximize(objective: Fn): void;
  maximize(given: unknown, ...values: unknown[]): void {
    this.setObjective("maximize", given, values);
  }

  /** Adds subjectTo`${a} <= ${b}`, or one such constraint for each entry of vectors or matrices. */
  subjectTo(strings: TemplateStringsArray, ...values: Scalar[]): ConstraintRef;
  subjectTo(strings: TemplateStringsArray, ...values: UpToVector<Scalar>[]): ConstraintRef[];
  subjectTo(strings: TemplateStringsArray, ...values: UpToMatrix<Scalar>[]): ConstraintRef[][];
  /** Adds a constraint with a name, or on a function of any kind. */
  subjectTo(constraint: Constraint): ConstraintRef;
  subjectTo(given: unknown, ...values: unknown[]): unknown {
    if (isRecord(given) && "fn" in given) {
      checked(() => checkRecord("subjectTo", given, ["fn", "lower", "upper", "name"]));
      return this.added(this.constraints.add({ ...given, fn: this.checkOwn("subjectTo.fn", given.fn) }));
    }
    const template = templateOf("subjectTo", given as TemplateStringsArray);
    const { owner, constraints } = this;
    if (areOperands(owner, values)) return this.relate(template, values);
    return constraints.allOrNone(() =>
      entrywise("subjectTo", values, (entries) => this.relate(template, checkOperands(owner, entries))),
    );
  }

  solve(options?: Omit<Options, "parameters">): Solution {
    const snapshot = this.snapshot();
    const settings = this.optionsFor(options);
    return toSolution(minimize((this.compiled ??= compile(this.problem())), settings), snapshot);
  }

  /** The same, by `minimizeAsync`. It takes the model as it is at the call. */
  async solveAsync(options?: Omit<AsyncOptions, "parameters">): Promise<Solution> {
    const snapshot = this.snapshot();
    const settings = this.optionsFor(options);
    return toSolution(await minimizeAsync((this.compiled ??= compile(this.problem())), settings), snapshot);
  }

  /** The model as it is now, for whatever takes a problem. An objective to maximise is negated in it. */
  problem(): Problem {
    const { variables } = this;
    if (variables.count === 0) fail("model", "it has no variables. Declare them with model.variable.");
    return this.constraints.addTo({
      x0: variables.gather("start"),
      bounds: { lower: variables.gather("lower"), upper: variables.gather("upper") },
      parameters: this.namedParameters(),
      objective: this.isMaximizing ? scale(-1, this.objective) : this.objective,
    });
  }

  /** Reads a result of `problem()`, such as one from a worker. */
  solution(result: Result): Solution {
    const length = this.variables.count;
    if (result?.x?.length !== length) refuse("solution.x", result?.x, `an array of length ${length}`);
    if ("multiplier" in result) return result as Solution;
    return toSolution({ ...result }, this.snapshot());
  }

  private relate(template: Template, operands: Operand[]): ConstraintRef {
    return this.added(addRelation(this.constraints, template, operands));
  }

  private added(index: number): ConstraintRef {
    this.compiled = undefined;
    return new ConstraintRef(this.owner, index);
  }

  private setObjective(field: "minimize" | "maximize", given: unknown, values: unknown[]): void {
    const objective = isTemplate(given) ? fill(field, given, values) : given;
    if (isList(objective) || objective === undefined) refuse(field, objective, "one function, such as a sum");
    this.objective = this.checkOwn(field, objective);
    this.isMaximizing = field === "maximize";
    this.compiled = undefined;
  }

  private checkOwn(root: string, fn: unknown): Fn {
    checked(() =>
      forEachTerm(root, fn, (field, term) => {
        if (term instanceof Symbolic && term.model !== this.owner) refuseMixing(field);
      }),
    );
    return fn as Fn;
  }

  private namedParameters(): Record<string, number> {
    const named: Record<string, number> = {};
    this.parameters.forEach((value, index) => (named[parameterName(index)] = value));
    return named;
  }

  private snapshot(): Snapshot {
    return { model: this.owner, parameters: this.parameters.slice(), isMaximizing: this.isMaximizing };
  }

  private optionsFor(given: AsyncOptions = {}): AsyncOptions {
    if (!isRecord(given as unknown)) refuse("options", given, "an object");
    if (given.parameters !== undefined)
      fail("options.parameters", "change a model's parameters with model.set.");
    const options = { ...given, parameters: this.namedParameters() };
    const { onIteration } = given;
    if (this.isMaximizing && typeof onIteration === "function")
      options.onIteration = (iteration) => onIteration(negated(iteration));
    return options;
  }
}

function finite(field: string, value: unknown): number {
  return Number.isFinite(value) ? (value as number) : refuse(field, value, "finite numbers");
}
