import { html, nothing } from "lit";
import { learningMeasures } from "../../reports/measures.ts";
import { labelled } from "../../reports/worded.ts";
import type { Sensitivity } from "../../simulations/planning/grid.ts";
import {
  learnersOf,
  learningFields,
  runLearningCurve,
  type LearningPlan,
} from "../../simulations/planning/learning-curve.ts";
import type { Choice, Fields } from "../../src/study/fields.ts";
import { readFields } from "../../src/study/validate.ts";
import { controlsOf } from "../form/controls.ts";
import { fieldView } from "../form/field.ts";
import { FormValues } from "../form/values.ts";
import type { Kept } from "../kept.ts";
import { sensitivityView } from "../views/sensitivity.ts";
import { memoised } from "../views/safely.ts";
import { lackOfStudy, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

/** How good a regime each method learns, against the size of the study. */
export default class LearningTool extends StudyTool<Sensitivity> implements Tool {
  private readonly form = new FormValues(this.fields());

  override get kept(): Kept {
    return { task: this.task, form: this.form };
  }

  forReport(): Addition | undefined {
    const { result } = this.task;
    const run = result?.cells.find((cell) => cell.simulation)?.simulation;
    const isKnown = run?.seed === this.workspace.check.settings.resolve().draft.seed;
    return (
      result && {
        label: "Add the learning curve",
        options: { learningCurve: this.plan() },
        known: isKnown ? { learningCurve: result } : {},
      }
    );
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
    const worded = (message: string): string => labelled({ ...workspace.values.fields, ...form.fields }, message);
    const measure = form.resolve().draft.figure as string | undefined;
    const drawn = (): unknown =>
      task.result
        ? sensitivityView(workspace.design, task.result, { name: "Learning curve", measure, width })
        : nothing;
    return html`<div class="card learning" part="card">
      <h3>How much better is the regime from a larger study?</h3>
      <div class="pairs">${viewOf("sizes", "replicates")}</div>
      ${viewOf("analyses")}
      ${task.button("Draw the learning curve", () => this.start(), "Every method sees the same simulated trials.")}
      ${task.status(() => nothing, worded)} ${viewOf("figure")} ${memoised([task.result, width, measure], drawn)}
    </div>`;
  }

  private labels(): string[] {
    const { design, answer } = this.workspace;
    return answer.study ? Object.keys(learnersOf(design, answer.study)) : [];
  }

  private plan(): LearningPlan {
    const { draft, input } = this.form.resolve();
    return readFields(learningFields, { sizes: draft.sizes, replicates: input.replicates, analyses: input.analyses });
  }

  private start(): void {
    const { design, answer } = this.workspace;
    const { study } = answer;
    if (study) this.task.run((pool, options) => runLearningCurve(pool, design, study, this.plan(), options));
  }

  private fields(): Fields {
    const { sizes, replicates, analyses } = learningFields;
    const measures = (): Choice[] =>
      this.task.result ? learningMeasures(this.workspace.design, this.task.result) : [];
    const aboutTheStudy = (): number[] => {
      const n = Number(this.workspace.answer.study?.n ?? 300);
      return [...new Set([0.25, 0.5, 1, 2, 4].map((factor) => Math.max(sizes.item.min, Math.round(factor * n))))];
    };
    const open = (): Choice[] => this.labels().map((label) => ({ value: label, label }));
    return {
      sizes: { ...sizes, default: aboutTheStudy },
      replicates,
      analyses: {
        ...analyses,
        item: { ...analyses.item, kind: "choice", choices: [], open },
        default: () => this.labels().slice(0, analyses.maxLength),
        applies: { only: "with a choice of methods", when: () => this.labels().length > 1 },
      },
      figure: {
        kind: "choice",
        choices: [],
        open: measures,
        default: () => measures().at(0)?.value,
        applies: { only: "with a result", when: () => measures().length > 0 },
        label: "Show",
        help: "",
      },
    };
  }
}
