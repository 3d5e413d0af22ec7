import type { Options } from "conex";
import { byId } from "../dom.js";
import { Editor } from "./editor.js";
import type { Example } from "./examples.js";
import { Mistake, read, type Typed, withStarts } from "./read.js";

/** The problem and the options, as typed. */
export class Form {
  private readonly editors = {
    objective: new Editor("objective"),
    constraints: new Editor("constraints"),
    variables: new Editor("variables"),
  };
  private readonly starts = byId<HTMLInputElement>("starts");

  get options(): Options {
    return {
      method: byId<HTMLSelectElement>("method").value as Options["method"],
      tolerance: Number(byId<HTMLSelectElement>("tolerance").value),
      starts: this.starts.valueAsNumber,
    };
  }

  onEdit(listener: () => void): void {
    for (const { input } of Object.values(this.editors)) input.addEventListener("input", listener);
  }

  load(example: Example): void {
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
    const { objective, constraints, variables } = this.editors;
    for (const editor of Object.values(this.editors)) editor.mark(undefined);
    try {
      return read({ objective: objective.text, constraints: constraints.text, variables: variables.text });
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
