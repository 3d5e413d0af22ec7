import type { Options } from "conex";
import { byId } from "../dom.js";
import { Editor } from "./editor.js";
import type { Example } from "./examples.js";
import { type Contents, LinkError } from "./link.js";
import { Mistake, read, type Typed, withStarts } from "./read.js";

/** The problem and the options, as typed. */
export class Form {
  private readonly editors = {
    objective: new Editor("objective"),
    constraints: new Editor("constraints"),
    variables: new Editor("variables"),
  };
  private readonly method = byId<HTMLSelectElement>("method");
  private readonly tolerance = byId<HTMLSelectElement>("tolerance");
  private readonly starts = byId<HTMLInputElement>("starts");

  get options(): Options {
    return {
      method: this.method.value as Options["method"],
      tolerance: Number(this.tolerance.value),
      starts: this.starts.valueAsNumber,
    };
  }

  get contents(): Contents {
    const { objective, constraints, variables } = this.editors;
    return {
      objective: objective.text,
      constraints: constraints.text,
      variables: variables.text,
      method: this.method.value,
      tolerance: this.tolerance.value,
      starts: this.starts.validity.valid ? this.starts.value : "1",
    };
  }

  /** Throws a `LinkError`, and changes nothing, if an option is one that the form does not offer. */
  set contents(contents: Contents) {
    for (const name of ["method", "tolerance"] as const) {
      const offered = Array.from(this[name].options, ({ value }) => value);
      if (!offered.includes(contents[name]))
        throw new LinkError(`The link's ${name} is none of ${offered.join(", ")}.`);
    }
    const starts = Number(contents.starts);
    if (!Number.isInteger(starts) || starts < 1 || starts > Number(this.starts.max))
      throw new LinkError(`The link's starts is not a whole number from 1 to ${this.starts.max}.`);
    this.load({ ...contents, starts });
    this.method.value = contents.method;
    this.tolerance.value = contents.tolerance;
  }

  onEdit(listener: () => void): void {
    for (const { input } of Object.values(this.editors)) input.addEventListener("input", listener);
  }

  load(example: Omit<Example, "title">): void {
    for (const field of ["objective", "constraints", "variables"] as const)
      this.editors[field].text = example[field];
    this.starts.valueAsNumber = example.starts ?? 1;
  }

  setStart(point: readonly number[]): void {
    const { variables } = this.editors;
    variables.text = withStarts(variables.text, point);
  }

  /** The problem; or nothing, with the mistake marked and, if `goesThere`, selected. */
  check(goesThere: boolean): Typed | undefined {
    for (const editor of Object.values(this.editors)) editor.mark(undefined);
    try {
      return read(this.contents);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      const editor = this.editors[error.field];
      editor.mark(error);
      if (goesThere) {
        editor.input.focus();
        editor.input.setSelectionRange(error.from, error.to);
      }
      return undefined;
    }
  }
}
