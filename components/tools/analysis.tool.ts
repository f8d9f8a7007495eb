import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { live } from "lit/directives/live.js";
import { comparedAnalyses } from "../../calculators/core/compared.ts";
import type { Figure } from "../../reports/drawing/svg.ts";
import { loadMethodFigures } from "../../reports/figures/catalogue.ts";
import { detailRows, estimatesGrid } from "../../reports/grids.ts";
import { labelled } from "../../reports/worded.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import { estimators } from "../../src/estimators/registry.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Analysis, AnalysisResult } from "../../src/study/results.ts";
import { lookUp } from "../../src/study/validate.ts";
import { toCsv } from "../../src/table/csv.ts";
import type { Table } from "../../src/table/table.ts";
import { controlsOf } from "../form/controls.ts";
import { DataFile } from "../form/data-file.ts";
import { loadEditors } from "../form/editor.ts";
import { fieldsView } from "../form/form.ts";
import { FormValues } from "../form/values.ts";
import { saveFile, saveGrid } from "../saving.ts";
import { linkButton } from "../views/buttons.ts";
import { figureView } from "../views/figure.ts";
import { gridView } from "../views/grid.ts";
import { cautions, progressBar } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { lackOfStudy } from "./study-tool.ts";
import { Task } from "./task.ts";
import type { Tool } from "./tool.ts";

const methods = [...new Set(estimators.values())].sort((a, b) => a.title.localeCompare(b.title, "en"));

/** Of the generated trial, where the study has no size yet. */
const sampleSize = 200;

/** Any estimator, on the user's own file. */
export default class AnalysisTool implements Tool {
  private readonly task: Task<AnalysisResult>;
  /** A generated trial and the study's analyses, which show what a file should look like and where to start. */
  private readonly sample: Task<{ table: Table; analyses: Analysis[] }>;
  private readonly file = new DataFile("trial", () => this.changed());
  private readonly forms = new Map<string, FormValues>();
  private method: Estimator | undefined;
  private figuresOf: (result: AnalysisResult) => readonly Figure[] = () => [];
  readonly kept;

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.sample = new Task(workspace);
    const analysis = {
      snapshot: (): unknown => this.method && this.analysis(this.method),
      restore: (state: unknown): void => void this.choose(state as Analysis),
    };
    this.kept = { analysis, task: this.task, file: this.file };
  }

  shown(): void {
    const { answer, design } = this.workspace;
    const study = answer.sizedStudy;
    if (!this.sample.isFresh) return;
    if (study && !lackOfStudy(this.workspace)) {
      const size = design.solvable(study)[0];
      const sized = answer.noFormula && study[study.solveFor] === undefined ? { ...study, [size]: sampleSize } : study;
      this.sample.run((pool, { seed, data }) => pool.call("sample", { study: sized, seed, data }), { delay: 250 });
    }
    void this.sample.ended.then(() => {
      if (!this.method && !this.sample.isRunning)
        void this.choose(this.sample.result?.analyses[0] ?? { method: methods[0].id });
    });
  }

  studyChanged(): void {
    this.sample.reset();
  }

  stop(): void {
    this.task.cancel();
    this.sample.cancel();
  }

  view(width: number): unknown {
    const { task, file, method, workspace } = this;
    if (!method) return progressBar(undefined, "Loading");
    const [data, form, example] = [file.table, this.formOf(method), this.sample.result];
    const worded = (message: string): string => labelled(method.fields, message);
    const controls = controlsOf(form, {
      id: "analysis",
      data,
      problems: task.problems,
      redraw: workspace.host.redraw,
      changed: () => this.changed(),
    });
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
        ${file.view("The trial's data")}
        ${
          example
            ? html`<p class="help">
                No file yet? ${linkButton("Try a generated trial", tryExample)} or
                ${linkButton("save one to see the layout", () => saveFile("Generated trial", "csv", toCsv(example.table)))}
              </p>`
            : nothing
        }
        ${this.methodView(method)}
        ${
          data
            ? html`<div class="options">${keyed(method, fieldsView(controls))}</div>
                ${task.button("Analyse", start)}`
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
            ${members.map(({ id, title }) => html`<option value=${id} .selected=${live(id === method.id)}>${title}</option>`)}
          </optgroup>`;
    const onChange = (event: Event): void => {
      this.task.reset();
      void this.choose({ method: (event.target as HTMLSelectElement).value });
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

  private formOf({ id, fields }: Estimator, given: Draft = {}): FormValues {
    const form = this.forms.get(id) ?? new FormValues(fields, given);
    this.forms.set(id, form);
    return form;
  }

  private analysis(method: Estimator): Analysis {
    return { method: method.id, ...this.formOf(method).resolve().input };
  }

  private async choose({ method: id, ...options }: Analysis): Promise<void> {
    const method = lookUp(estimators, id, "method");
    this.formOf(method, options);
    [this.figuresOf] = await Promise.all([
      loadMethodFigures(method.id),
      loadEditors(method.fields, this.workspace.host.root),
    ]);
    this.method = method;
    this.workspace.host.redraw();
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
