import { html, nothing } from "lit";
import { guard } from "lit/directives/guard.js";
import { comparedAnalyses } from "../../calculators/compared.ts";
import { cellNotes, measuresOf, sensitivityFigure, sensitivityTable } from "../../reports/figures/sensitivity.ts";
import { gridFields, type Sensitivity } from "../../simulations/planning/grid.ts";
import { runSensitivity } from "../../simulations/planning/sensitivity.ts";
import { choices, type Choice, type Fields } from "../../src/study/fields.ts";
import { keys } from "../../src/study/keys.ts";
import type { Analysis } from "../../src/study/results.ts";
import { readFields } from "../../src/study/validate.ts";
import { toCsv } from "../../src/table/csv.ts";
import { fieldView } from "../form/field.ts";
import { FormValues } from "../form/values.ts";
import { saveFile } from "../saving.ts";
import { figureBody } from "../views/figure.ts";
import { gridView } from "../views/grid.ts";
import { notice } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { lackOfStudy, Task } from "./task.ts";
import { controlsOf } from "./tool-form.ts";
import type { Tool } from "./tool.ts";

const figures = choices({
  regret: "Regret: the shortfall from the best regime",
  value: "Value: the mean outcome under the regime",
  withinTolerance: "Chance of being within tolerance",
  "agreement.all": "Share treated rightly at every stage",
  power: "Power",
});

interface Settings {
  readonly sizes: readonly number[];
  readonly trials: number;
  readonly learners: readonly string[];
}

/** How good a regime each method learns, against the size of the study. */
export default class LearningTool implements Tool {
  private readonly task: Task<Sensitivity>;
  private readonly form: FormValues;
  readonly kept;

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.form = new FormValues(this.fields());
    this.kept = { task: this.task, form: this.form };
  }

  studyChanged(): void {
    this.task.reset();
    const { values } = this.form;
    const offered = this.learners();
    if (Array.isArray(values.learners) && !values.learners.every((label) => Object.hasOwn(offered, String(label))))
      values.learners = undefined;
  }

  stop(): void {
    this.task.cancel();
  }

  view(width: number): unknown {
    const { task, form, workspace } = this;
    const lack = lackOfStudy(workspace);
    if (lack) return lack;
    const changed = (key: string): void => {
      if (key !== "figure") task.reset();
    };
    const controls = controlsOf(form, { id: "learning", redraw: workspace.host.redraw, changed });
    const viewOf = (...paths: string[]): unknown => controls.filter(({ path }) => paths.includes(path)).map(fieldView);
    return html`<div class="card learning" part="card">
      <h3>How much better is the regime from a larger study?</h3>
      <div class="pairs">${viewOf("sizes", "trials")}</div>
      ${viewOf("learners")}
      ${task.button("Draw the learning curve", () => this.start(), "Every method sees the same simulated trials.")}
      ${task.status(
        () => nothing,
        (message) =>
          workspace.worded(
            message.replace(/`(sizes|trials|learners)[^`]*`/g, (_, key: string) => `“${form.fields[key].label}”`),
          ),
      )}
      ${viewOf("figure")}
      ${guard([task.result, width, form.values.figure], () => (task.result ? this.resultView(task.result, width) : nothing))}
    </div>`;
  }

  private learners(): Readonly<Record<string, Analysis>> {
    const { design, answer } = this.workspace;
    return (answer.study && (comparedAnalyses(design, answer.study) ?? answer.study.analyses)) ?? {};
  }

  private start(): void {
    const { form, workspace } = this;
    const analyses: Record<string, Analysis> = {};
    const options = (): Record<string, unknown> => {
      const { sizes, trials, learners } = readFields(form.fields, {
        ...form.resolve().input,
        figure: undefined,
      }) as unknown as Settings;
      for (const label of learners) analyses[label] = this.learners()[label];
      return { vary: { n: sizes.toSorted((a, b) => a - b) }, by: "simulation", replicates: trials };
    };
    this.task.run(gridFields, options, (crew, checked) =>
      runSensitivity(crew, { ...workspace.answer.study, n: checked.vary.n[0], solveFor: "power", analyses }, checked),
    );
  }

  private resultView(result: Sensitivity, width: number): unknown {
    const { design } = this.workspace;
    const figure = sensitivityFigure(design, result, this.form.resolve().draft.figure as string | undefined);
    const save = (): void => saveFile("Learning curve", "csv", toCsv(sensitivityTable(design, result)));
    return html`${
        figure
          ? html`<h4>${figure.title}</h4>
              ${figureBody({ ...figure, grid: undefined }, width)}${gridView(figure.grid, figure.title)}`
          : nothing
      }
      ${cellNotes(design, result).map((note) => notice("caution", note))}
      <div class="actions">
        <button type="button" part="button" class="quiet small" @click=${save}>Save every figure as CSV</button>
      </div>`;
  }

  private fields(): Fields {
    const labels = (): string[] => Object.keys(this.learners());
    const measured = (): Choice[] => {
      const known = this.task.result ? measuresOf(this.workspace.design, this.task.result) : [];
      return figures.filter(({ value }) => known.some(({ key }) => key === value));
    };
    const sizes = (): number[] => {
      const n = this.workspace.answer.study?.n;
      return [
        ...new Set(
          [0.25, 0.5, 1, 2, 4].map((factor) => Math.max(20, Math.round(factor * (typeof n === "number" ? n : 300)))),
        ),
      ];
    };
    return {
      sizes: {
        kind: "list",
        item: { ...keys.n, min: 20 },
        minLength: 2,
        maxLength: 25,
        default: sizes,
        label: "Sizes",
        help: "The numbers of participants to try.",
      },
      trials: {
        kind: "number",
        whole: true,
        min: 10,
        max: 100_000,
        default: 200,
        label: "Trials at each size",
        help: "200 show the shape. More give a smoother curve.",
      },
      learners: {
        kind: "list",
        item: {
          kind: "choice",
          choices: [],
          open: () => labels().map((label) => ({ value: label, label })),
          label: "Method",
          help: "",
        },
        minLength: 1,
        maxLength: 12,
        default: () => labels().slice(0, 12),
        label: "Methods",
        help: "",
      },
      figure: {
        kind: "choice",
        choices: figures,
        open: measured,
        default: () => measured().at(0)?.value,
        applies: { only: "with a result", when: () => measured().length > 0 },
        label: "Show",
        help: "",
      },
    };
  }
}
