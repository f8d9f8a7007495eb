import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { live } from "lit/directives/live.js";
import { comparedAnalyses } from "../../calculators/core/compared.ts";
import type { Figure } from "../../reports/drawing/svg.ts";
import { loadMethodFigures } from "../../reports/figures/catalogue.ts";
import { detailRows, estimatesGrid } from "../../reports/grids.ts";
import { usedText } from "../../reports/text/used.ts";
import { fieldsForData } from "../../src/estimators/data/keys.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import { estimators } from "../../src/estimators/registry.ts";
import type { Draft, Field, Fields } from "../../src/study/fields.ts";
import type { Analysis, AnalysisResult } from "../../src/study/results.ts";
import { lookUp } from "../../src/study/validate.ts";
import { toCsv } from "../../src/table/csv.ts";
import type { Control } from "../form/control.ts";
import { controlsOf } from "../form/controls.ts";
import { DataFile } from "../form/data-file.ts";
import { loadEditors } from "../form/editor.ts";
import { fieldsView } from "../form/tool-form.ts";
import { inFormWords } from "../form/problems.ts";
import { none } from "../form/resolve.ts";
import { FormValues } from "../form/values.ts";
import { saveFile, saveGrid } from "../saving.ts";
import { linkButton } from "../views/buttons.ts";
import { figureView } from "../views/figure.ts";
import { dataFileView } from "../views/data-file.ts";
import { gridView } from "../views/grid.ts";
import { cautions, notice, progressBar } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { levelNote, plannedFields, plannedOptions, sampleOf, type Sample } from "./analysis-plan.ts";
import { dataPreview } from "./data-preview.ts";
import { asOptions, slotOfCode, withFileFields, withQuestions } from "./data-questions.ts";
import { lackOfStudy } from "./study-tool.ts";
import { Task } from "./task.ts";
import type { Tool } from "./tool.ts";

const methods = [...new Set(estimators.values())].sort((a, b) => a.title.localeCompare(b.title, "en"));

/** Of the generated trial, where the study has no size yet. */
const sampleSize = 200;

/** A file's columns are the same whatever the method. Any other option means something only to its own. */
const isOfFile = (field: Field): boolean => (field.kind === "list" ? field.item : field).kind === "column";

/** Any estimator, on the user's own file. Whatever they have not set follows the study in the form. */
export default class AnalysisTool implements Tool {
  private readonly task: Task<AnalysisResult>;
  private readonly sample: Task<Sample>;
  private readonly file = new DataFile("trial", () => this.changed());
  private readonly form = new FormValues(
    () => this.fields(),
    (key, draft) => slotOfCode(key, draft) ?? this.slotOf(key),
  );
  /** The method that the user has chosen in place of the planned one. */
  private chosen: string | undefined;
  /** The method that is showing, once its editors and figures have been fetched. */
  private method: Estimator | undefined;
  private figuresOf: (result: AnalysisResult) => readonly Figure[] = () => [];
  readonly kept;

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.sample = new Task(workspace);
    const chosen = {
      snapshot: (): unknown => this.chosen,
      restore: (state: unknown): void => void (this.chosen = estimators.get(String(state))?.id),
    };
    this.kept = { chosen, form: this.form, task: this.task, file: this.file };
  }

  shown(): void {
    const { answer, design } = this.workspace;
    const study = answer.sizedStudy;
    if (!study || lackOfStudy(this.workspace) || !this.sample.isFresh) return;
    const size = design.solvable(study)[0];
    const sized = answer.noFormula && study[study.solveFor] === undefined ? { ...study, [size]: sampleSize } : study;
    const { chosen } = this;
    this.sample.run(
      async (pool, options) => {
        let sample: Sample | undefined;
        try {
          return (sample = await sampleOf(pool, design, sized, options, chosen));
        } finally {
          if (!options.signal?.aborted) await this.show(chosen ?? sample?.analyses[0].method ?? methods[0].id);
        }
      },
      { delay: 250 },
    );
  }

  studyChanged(): void {
    this.sample.reset();
    this.task.reset();
  }

  stop(): void {
    this.task.cancel();
    this.sample.cancel();
  }

  private fields(): Fields {
    const { method, form, file } = this;
    if (!method) return {};
    const fields = plannedFields({ ...method, fields: fieldsForData(method) }, this.planned);
    return withQuestions(fields, file.table, (key) => form.values[this.slotOf(key)]);
  }

  private slotOf(key: string): string {
    const field = this.method?.fields[key];
    return this.method && field && !isOfFile(field) ? `${this.method.id} ${key}` : key;
  }

  private get planned(): Draft {
    return this.method ? plannedOptions(this.method, this.workspace.answer.study, this.sample.result) : {};
  }

  view(width: number): unknown {
    const { task, file, method, workspace } = this;
    const lack = lackOfStudy(workspace);
    if (lack || !method) return lack ?? progressBar(undefined, "Loading");
    const [data, example, { draft }] = [file.table, this.sample.result, this.form.resolve()];
    const worded = (message: string): string => inFormWords(withFileFields(fieldsForData(method)), message);
    const note = levelNote(method, workspace.answer.study, draft.alpha);
    // An editor shows only what its control holds, so it is handed the plan's value.
    const withPlan = (control: Control): Control =>
      control.field.editor || control.field.kind === "object"
        ? {
            ...control,
            value: control.value ?? draft[control.path],
            set: (value) => control.set(value ?? (control.field.required === false ? none : undefined)),
          }
        : control;
    const controls = controlsOf(this.form, {
      id: "analysis",
      data,
      problems: task.problems,
      redraw: workspace.host.redraw,
      changed: () => this.changed(),
    }).map(withPlan);
    const start = (): void =>
      data &&
      task.run((pool, { onProgress }) =>
        pool.call("analyze", { analysis: this.analysis(method), data }, ({ share }) =>
          onProgress?.({ done: share, total: 1, analyses: {} }),
        ),
      );
    const tryExample = (): void => {
      file.use(example?.table, "A generated trial");
      this.changed();
    };
    return html`<div class="card analysis" part="card">
        <h3>Analyse a trial's data</h3>
        ${dataFileView(file, "The trial's data")}
        ${
          example
            ? html`<p class="help">
                No file yet? ${linkButton("Try a generated trial", tryExample)} or
                ${linkButton("save one to see the layout", () => saveFile("Generated trial", "csv", toCsv(example.table)))}
              </p>`
            : nothing
        }
        ${data ? dataPreview(method, this.analysis(method), data) : nothing} ${this.methodView(method)}
        ${
          this.sample.isRunning
            ? progressBar(undefined, "Reading the plan")
            : data
              ? html`<div class="options">${keyed(method, fieldsView(controls))}</div>
                  ${note ? notice("plain", note) : nothing}${task.button("Analyse", start)}`
              : nothing
        }
        ${task.status((result) => html`<span class="unseen">The results are below.</span>${cautions(result.warnings, worded)}`, worded)}
      </div>
      ${task.result ? [resultView(method.title, task.result), ...this.figuresOf(task.result).map((figure) => figureView(figure, width))] : nothing}`;
  }

  private methodView(method: Estimator): unknown {
    const { design, answer } = this.workspace;
    const planned = [
      ...(this.sample.result?.analyses ?? []),
      ...Object.values((answer.study && comparedAnalyses(design, answer.study)) ?? {}),
    ];
    const own = [...new Set(planned.flatMap((analysis) => estimators.get(analysis.method) ?? []))];
    const group = (label: string, members: readonly Estimator[]): unknown =>
      members.length === 0
        ? nothing
        : html`<optgroup label=${label}>
            ${members.map(({ id, title }) => html`<option value=${id} .selected=${live(id === (this.chosen ?? method.id))}>${title}</option>`)}
          </optgroup>`;
    const onChange = (event: Event): void => {
      const { value } = event.target as HTMLSelectElement;
      this.chosen = value === this.sample.result?.analyses[0].method ? undefined : value;
      this.studyChanged();
      this.shown();
    };
    return html`<div class="field" part="field">
      <label for="analysis-method">Method</label>
      <select
        id="analysis-method"
        name="method"
        part="input"
        aria-describedby="analysis-method-notes"
        @change=${onChange}
      >
        ${group("For this design", own)}${group(
          "Other methods",
          methods.filter((other) => !own.includes(other)),
        )}
      </select>
      <p class="help" id="analysis-method-notes">${method.summary}</p>
    </div>`;
  }

  private analysis(method: Estimator): Analysis {
    const [{ draft, input, keys }, { planned }] = [this.form.resolve(), this];
    const given = keys.filter((key) => draft[key] !== undefined && (key in input || key in planned));
    return { method: method.id, ...asOptions(Object.fromEntries(given.map((key) => [key, draft[key]]))) };
  }

  private async show(id: string): Promise<void> {
    const method = lookUp(estimators, id, "method");
    [this.figuresOf] = await Promise.all([loadMethodFigures(method.id), loadEditors(Object.values(method.fields))]);
    this.method = method;
  }

  private changed(): void {
    this.task.reset();
    this.workspace.host.redraw();
  }
}

function resultView(title: string, result: AnalysisResult): unknown {
  const { details } = result;
  const grid = estimatesGrid(result);
  const figures = detailRows(details);
  return html`<div class="card analysed" part="card">
    <h3>${title}</h3>
    ${result.used ? html`<p>${usedText(result.used)}</p>` : nothing}
    ${Array.isArray(details.summary) ? details.summary.map((sentence) => html`<p>${String(sentence)}</p>`) : nothing}
    ${grid.rows.length > 0 ? gridView(grid, "Estimates") : nothing}
    ${
      figures.length > 0
        ? html`<details>
            <summary>Details</summary>
            ${gridView({ header: ["Figure", "Value"], rows: figures }, "Details")}
          </details>`
        : nothing
    }
    <div class="saving help">
      Save ${grid.rows.length > 0 ? linkButton("the estimates as CSV", () => saveGrid("Estimates", grid)) : nothing}
      ${linkButton("everything as JSON", () => saveFile("Analysis result", "json", `${JSON.stringify(result, null, 2)}\n`))}
    </div>
  </div>`;
}
