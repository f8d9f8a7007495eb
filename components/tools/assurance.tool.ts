import { html, nothing } from "lit";
import { assuranceFigure, assuranceSentences } from "../../reports/figures/assurance.ts";
import { assuranceFields, runAssurance, type Assurance } from "../../simulations/planning/assurance.ts";
import { uncertainInputs, suggestedValues } from "../../simulations/planning/suggestions.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Choice, Draft, Field, Fields } from "../../src/study/fields.ts";
import { runFields } from "../../simulations/engine/options.ts";
import { readFields } from "../../src/study/validate.ts";
import { controlsOf } from "../form/controls.ts";
import { fieldView } from "../form/field.ts";
import { inFormWords } from "../form/problems.ts";
import { FormValues } from "../form/values.ts";
import { figureBody } from "../views/figure.ts";
import type { Kept } from "../kept.ts";
import { cautions, notice } from "../views/notices.ts";
import { memoised } from "../views/safely.ts";
import { effectHint } from "./effect-hint.ts";
import { uncertainChoices } from "./study-inputs.ts";
import { lackOfStudy, settingsFold, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

const rows = [1, 2, 3];

/** Power averaged over what is not known. */
export default class AssuranceTool extends StudyTool<Assurance> implements Tool {
  private readonly form = new FormValues(this.fields(), (key, draft) =>
    /^(lower|upper)/.test(key) ? `${key.slice(0, -1)} ${String(draft[`input${key.slice(-1)}`])}` : key,
  );

  override get kept(): Kept {
    return { task: this.task, form: this.form };
  }

  private get isQuick(): boolean {
    const { design, answer } = this.workspace;
    return (
      answer.solution !== undefined &&
      !answer.data &&
      !design.isSlow?.({ ...answer.solution.result.study, solveFor: "power" })
    );
  }

  shown(): void {
    if (lackOfStudy(this.workspace)) return;
    if (this.isQuick && this.task.isFresh) this.start(250);
  }

  forReport(): Addition | undefined {
    const { result } = this.task;
    return (
      result && {
        label: "Add the assurance",
        options: this.options(),
        known: result.by === "formula" || this.task.isCurrent ? { assurance: result } : {},
      }
    );
  }

  view(width: number): unknown {
    const { task, form, workspace } = this;
    const { design, host } = workspace;
    const lack = lackOfStudy(workspace);
    if (lack) return lack;
    const changed = (): void => {
      task.reset();
      this.shown();
    };
    const worded = (message: string): string =>
      inFormWords(
        { ...runFields, ...design.fields, ...form.fields },
        message.replaceAll("`uncertainty.", "The range of `").replaceAll("`uncertainty`", "the uncertainty"),
      );
    const controls = controlsOf(form, { id: "assurance", redraw: host.redraw, changed });
    const rowView = (row: number): unknown => {
      const [input, ...ends] = controls.filter(({ path }) => path.endsWith(String(row))).map(fieldView);
      return input
        ? html`<div class="pairs">
            ${input}
            <div class="parts">${ends}</div>
          </div>`
        : nothing;
    };
    const drawn = (): unknown => {
      const figure = task.result && assuranceFigure(design, task.result);
      return figure ? figureBody(figure, width) : nothing;
    };
    return html`<div class="card assurance" part="card">
      <h3>How likely is success, given what you do not know?</h3>
      <p class="help">
        Power takes the inputs as exact. Assurance averages it over their plausible values. The ranges below are only a
        start: give ones that you are 95% sure of.
      </p>
      ${effectHint(workspace)} ${rows.map(rowView)}
      <div class="pairs">${controls.filter(({ path }) => path === "target").map(fieldView)}</div>
      ${task.result && this.isQuick ? nothing : task.button("Work out the assurance", () => this.start(), this.isQuick ? "" : "This is done by simulation.")}
      ${task.status((result) => html`${notice("plain", assuranceSentences(design, result))}${cautions(result.warnings, worded)}`, worded)}
      ${memoised([task.result, width], drawn)} ${this.isQuick ? nothing : settingsFold(workspace)}
    </div>`;
  }

  private inputs(): Choice[] {
    return uncertainChoices(this.workspace.design, this.workspace.answer.sizedStudy);
  }

  private fields(): Fields {
    const after = (row: number): Field["applies"] => ({
      only: "",
      when: (draft) => row === 0 || draft[`input${row}`] !== undefined,
    });
    const end = (row: number, at: number) => (draft: Draft) => this.suggestedRange(String(draft[`input${row}`])).at(at);
    const entries = rows.flatMap((row): [string, Field][] => [
      [
        `input${row}`,
        {
          kind: "choice",
          choices: [],
          open: () => this.inputs(),
          default: () => (row === 1 ? this.suggestedInput() : undefined),
          applies: after(row - 1),
          label: row === 1 ? "Uncertain input" : "Another uncertain input",
          help: "",
        },
      ],
      [
        `lower${row}`,
        { kind: "number", required: true, default: end(row, 0), applies: after(row), label: "From", help: "" },
      ],
      [
        `upper${row}`,
        { kind: "number", required: true, default: end(row, -1), applies: after(row), label: "To", help: "" },
      ],
    ]);
    return { ...Object.fromEntries(entries), target: assuranceFields.target };
  }

  private suggestedInput(): Choice["value"] | undefined {
    const { design, answer } = this.workspace;
    const offered = this.inputs().map(({ value }) => value);
    const doubtful = answer.sizedStudy ? uncertainInputs(design, answer.sizedStudy) : [];
    return doubtful.findLast((path) => offered.includes(path)) ?? offered.at(0);
  }

  private suggestedRange(path: string): number[] {
    const { design, answer } = this.workspace;
    const about = answer.sizedStudy ? suggestedValues(design, answer.sizedStudy, path) : [];
    return about.map(Number).filter((value) => value !== 0);
  }

  private options(): Draft {
    const given: Draft = readFields(this.form.fields, this.form.resolve().input);
    const entries = rows.flatMap((row) => {
      const path = given[`input${row}`];
      return typeof path === "string"
        ? [[path, { lower: given[`lower${row}`], upper: given[`upper${row}`] }] as const]
        : [];
    });
    if (new Set(entries.map(([path]) => path)).size < entries.length)
      refuse("uncertainty", "Choose each input only once.");
    return { uncertainty: Object.fromEntries(entries), target: given.target };
  }

  private start(delay = 0): void {
    const study = this.workspace.answer.sizedStudy;
    if (study)
      this.task.run((pool, options) => runAssurance(pool, study, options), {
        fields: assuranceFields,
        options: () => this.options(),
        delay,
      });
  }
}
