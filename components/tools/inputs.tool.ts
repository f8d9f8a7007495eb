import { html, nothing } from "lit";
import { inputsGrid } from "../../reports/grids.ts";
import { usedText } from "../../reports/text/used.ts";
import {
  inputDataFields,
  inputFields,
  inputsReader,
  type InputColumns,
  type InputEstimates,
} from "../../src/estimators/inputs/keys.ts";
import type { Draft, Fields } from "../../src/study/fields.ts";
import { listed } from "../../src/study/format.ts";
import { labelOf, stepsOf } from "../../src/study/paths.ts";
import { isValidNumber } from "../../src/study/validate.ts";
import { controlsOf } from "../form/controls.ts";
import { DataFile } from "../form/data-file.ts";
import { fieldsView } from "../form/tool-form.ts";
import { checkbox } from "../form/inputs.ts";
import { inFormWords } from "../form/problems.ts";
import { FormValues } from "../form/values.ts";
import { saveGrid } from "../saving.ts";
import { button, linkButton } from "../views/buttons.ts";
import { dataFileView } from "../views/data-file.ts";
import { gridView } from "../views/grid.ts";
import { cautions, notice } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { dataPreview } from "./data-preview.ts";
import { asOptions, slotOfCode, withFileFields, withQuestions } from "./data-questions.ts";
import { Task } from "./task.ts";
import type { Tool } from "./tool.ts";

/** Names that leave no doubt about a column's role. The user sees each guess, and can change it. */
const usualNames: Readonly<Record<string, readonly string[] | undefined>> = {
  outcome: ["y", "outcome"],
  treatment: ["treatment", "arm", "a1"],
  cluster: ["cluster"],
  period: ["period"],
  response: ["response"],
};

const short = (value: number): number => Number(value.toPrecision(3));

/** Estimates from a pilot, ready to put in the form. */
export default class InputsTool implements Tool {
  private readonly task: Task<InputEstimates>;
  private readonly form = new FormValues(
    () => this.fields(),
    (key, draft) => this.slotOf(slotOfCode(key, draft) ?? key),
  );
  private readonly file = new DataFile("earlier", () => this.start());
  /** A pilot's clusters are seldom the size that the trial's will be. */
  private readonly declined = new Set(["clusterSize"]);
  private applied = "";
  private estimatedWith: string | undefined;
  readonly kept;

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.kept = { task: this.task, form: this.form, file: this.file };
  }

  studyChanged(): void {
    this.applied = "";
    // The type of outcome follows the study, unless the user has set it here.
    if (JSON.stringify(this.columns()) !== this.estimatedWith) this.task.reset();
  }

  shown(): void {
    if (this.task.isFresh) this.start();
  }

  stop(): void {
    this.task.cancel();
  }

  view(): unknown {
    const { task, form, file, workspace } = this;
    const worded = (message: string): string => inFormWords(withFileFields(inputDataFields), message);
    const controls = controlsOf(form, {
      id: "inputs",
      data: file.table,
      redraw: workspace.host.redraw,
      changed: () => this.start(),
    });
    return html`<div class="card estimates" part="card">
      <h3>Estimate inputs from a pilot or an earlier trial</h3>
      ${dataFileView(file, "Data with one row for each outcome")}
      ${
        file.table
          ? html`${dataPreview(inputsReader(), this.columns(), file.table)}
              <div class="options">${fieldsView(controls)}</div>`
          : nothing
      }
      ${task.isRunning || task.wasCancelled ? task.button("Estimate", () => this.start()) : nothing}
      ${task.status((result) => cautions(result.warnings, worded), worded)}
      ${task.result ? this.resultView(task.result) : nothing}
    </div>`;
  }

  private resultView(result: InputEstimates): unknown {
    const { workspace, declined } = this;
    const { fields } = workspace.design;
    const [grid, usable] = [inputsGrid(result), this.usable(result)];
    const chosen = Object.entries(usable).filter(([key]) => !declined.has(key));
    const toggle = (key: string) => (isOn: boolean) => {
      declined[isOn ? "delete" : "add"](key);
      workspace.host.redraw();
    };
    const apply = (): void => {
      workspace.apply(Object.fromEntries(chosen));
      this.applied = `Now in the form: ${listed(chosen.map(([key]) => `“${labelOf(fields, key)}”`))}. The effect is still yours to set.`;
    };
    const methods = new Map<string, string[]>();
    for (const { method, label } of Object.values(result.inputs))
      methods.set(method, [...(methods.get(method) ?? []), label]);
    return html`${gridView(grid, "Estimated inputs")}${result.used ? html`<p class="help">${usedText(result.used)}</p>` : nothing}
      ${
        Object.keys(usable).length === 0
          ? notice(
              "plain",
              "None of these is an input of the study as the form has it. Check the type of outcome in both.",
            )
          : html`<div class="ticks">
                ${Object.keys(usable).map((key) => checkbox(labelOf(fields, key), !declined.has(key), toggle(key)))}
              </div>
              <div class="actions">
                ${button("Use the ticked estimates", apply, false, chosen.length === 0)}
                <p class="help" role="status">${this.applied}</p>
              </div>`
      }
      <details>
        <summary>How they were estimated</summary>
        <ul>
          ${[...methods].map(([method, labels]) => html`<li>${listed(labels)}: ${method}</li>`)}
        </ul>
        ${linkButton("Save as CSV", () => saveGrid("Estimated inputs", grid))}
      </details>`;
  }

  /** The estimates that the form has a free place for, by key. */
  private usable({ inputs }: InputEstimates): Draft {
    const { values, host } = this.workspace;
    const { keys } = values.resolve();
    const found: Record<string, number | number[]> = {};
    for (const [path, { estimate }] of Object.entries(inputs)) {
      const [key, place] = stepsOf(path);
      found[key] =
        place === undefined ? short(estimate) : [...((found[key] ?? []) as number[]), Number(estimate.toFixed(3))];
    }
    const shares = found.controlProbabilities;
    if (Array.isArray(shares)) {
      // Rounded shares must still sum to 1.
      const largest = shares.indexOf(Math.max(...shares));
      shares[largest] = Number((shares[largest] + shares.reduce((left, share) => left - share, 1)).toFixed(3));
    }
    const fits = ([key, value]: [string, unknown]): boolean => {
      const field = values.fields[key];
      const isShown = keys.includes(key) && !host.locked().includes(key);
      return isShown && (field.kind !== "number" || isValidNumber(field, value));
    };
    return Object.fromEntries(Object.entries(found).filter(fits));
  }

  private get names(): string[] {
    return Object.keys(this.file.table?.columns ?? {});
  }

  /** Files with other columns have choices of their own. */
  private slotOf(key: string): string {
    return key === "type" ? key : `${key} ${this.names.join()}`;
  }

  private fields(): Fields {
    const { outcome, controlProbabilities } = this.workspace.values.resolve().draft;
    const type = controlProbabilities
      ? "ordinal"
      : inputFields.type.choices.find(({ value }) => value === outcome)?.value;
    const guessed = Object.entries(inputDataFields).map(([key, field]) => {
      const guess = key === "type" ? type : this.names.find((name) => usualNames[key]?.includes(name.toLowerCase()));
      return [key, guess ? { ...(key !== "type" && { required: false }), ...field, default: guess } : field];
    });
    const entryOf = (key: string): unknown => this.form.values[this.slotOf(key)] ?? (key === "type" ? type : undefined);
    return withQuestions(Object.fromEntries(guessed) as Fields, this.file.table, entryOf);
  }

  private columns(): Draft {
    const { draft, keys } = this.form.resolve();
    return asOptions(Object.fromEntries(keys.map((key) => [key, draft[key]])));
  }

  private start(): void {
    const [data, columns] = [this.file.table, this.columns() as InputColumns];
    [this.applied, this.estimatedWith] = ["", JSON.stringify(columns)];
    this.task.reset();
    if (data && columns.outcome !== undefined) this.task.run((pool) => pool.call("inputs", { columns, data }));
    this.workspace.host.redraw();
  }
}
