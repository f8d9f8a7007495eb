import { html, nothing } from "lit";
import { measuresOf } from "../../reports/measures.ts";
import { gridFields, type Sensitivity } from "../../simulations/planning/grid.ts";
import { runSensitivity } from "../../simulations/planning/sensitivity.ts";
import { suggestedGrid, suggestedValues } from "../../simulations/planning/suggestions.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Choice, Draft, Field, Fields } from "../../src/study/fields.ts";
import { labelOf } from "../../src/study/paths.ts";
import { controlsOf } from "../form/controls.ts";
import { fieldView } from "../form/field.ts";
import { readGridValues } from "../form/grid-text.ts";
import { FormValues } from "../form/values.ts";
import type { Kept } from "../kept.ts";
import { sensitivityView } from "../views/sensitivity.ts";
import { memoised } from "../views/safely.ts";
import { effectHint } from "./effect-hint.ts";
import { inputChoices } from "./study-inputs.ts";
import { isCurrent, lackOfStudy, settingsFold, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

/** Past this many cells, even a quick formula waits for its button. */
const mostUnasked = 400;

/** One or two inputs over lists or ranges. A quick formula follows the form as it is typed in. */
export default class SensitivityTool extends StudyTool<Sensitivity> implements Tool {
  private readonly form = new FormValues(this.fields(), (key, draft) =>
    key.endsWith("Values") ? `values of ${String(draft[key.replace("Values", "")])}` : key,
  );

  override get kept(): Kept {
    return { task: this.task, form: this.form };
  }

  shown(): void {
    const { design, answer } = this.workspace;
    if (lackOfStudy(this.workspace) || !answer.sizedStudy) return;
    const isQuick =
      this.form.resolve().draft.find !== "simulation" && !design.isSlow?.(answer.study ?? answer.sizedStudy);
    if (isQuick && this.task.isFresh) this.start(250, mostUnasked);
  }

  forReport(): Addition | undefined {
    const { result } = this.task;
    if (!result) return undefined;
    const { vary, by, fixedSize, cells } = result;
    const isKnown = by === "formula" || isCurrent(this.workspace, cells.find((cell) => cell.simulation)?.simulation);
    return {
      label: "Use your own sensitivity table",
      options: { vary, by, fixedSize },
      known: isKnown ? { sensitivity: result } : {},
    };
  }

  view(width: number): unknown {
    const { task, form, workspace } = this;
    const lack = lackOfStudy(workspace);
    if (lack) return lack;
    const changed = (key: string): void => {
      if (key === "figure") return;
      task.reset();
      this.shown();
    };
    const controls = controlsOf(form, { id: "sensitivity", redraw: workspace.host.redraw, changed });
    const isSimulated = form.resolve().draft.find === "simulation";
    return html`<div class="card sensitivity" part="card">
      <h3>What if the assumptions are wrong?</h3>
      ${effectHint(workspace)}
      <div class="pairs">${controls.filter(({ path }) => path.startsWith("first")).map(fieldView)}</div>
      <div class="pairs">${controls.filter(({ path }) => path.startsWith("second")).map(fieldView)}</div>
      <div class="pairs">${controls.filter(({ path }) => path === "find" || path === "figure").map(fieldView)}</div>
      ${task.result && !isSimulated ? nothing : task.button(isSimulated ? "Simulate the table" : "Work out the table", () => this.start())}
      ${task.status(() => nothing)}
      ${memoised([task.result, width, form.values.figure], () => (task.result ? this.resultView(task.result, width) : nothing))}
      ${isSimulated ? settingsFold(workspace) : nothing}
    </div>`;
  }

  private resultView(result: Sensitivity, width: number): unknown {
    const measure = this.form.resolve().input.figure as string | undefined;
    return sensitivityView(this.workspace.design, result, { name: "Sensitivity", measure, width });
  }

  private ways(): Choice[] {
    const { design, answer } = this.workspace;
    const key = answer.study?.solveFor ?? "power";
    return [
      ...(answer.solution && key !== "power" ? [{ value: "answer", label: labelOf(design.fields, key) }] : []),
      ...(answer.solution ? [{ value: "power", label: "Power of this trial, by formula" }] : []),
      { value: "simulation", label: "Power of this trial, by simulation" },
    ];
  }

  private fields(): Fields {
    const input = {
      kind: "choice",
      choices: [],
      open: () => inputChoices(this.workspace.design, this.workspace.answer.sizedStudy),
      help: "",
    } as const;
    const values = (key: string): Field => ({
      kind: "text",
      default: (draft) => this.suggestedText(String(draft[key])),
      applies: { only: "", when: (draft) => draft[key] !== undefined },
      label: "Over these values",
      help: key === "first" ? "A list such as 0.01 0.05 0.1, or a range such as 20 to 60 by 10." : "",
    });
    const measures = (): Choice[] =>
      (this.task.result ? measuresOf(this.workspace.design, this.task.result) : []).map(({ key, label }) => ({
        value: key,
        label,
      }));
    return {
      first: { ...input, default: () => this.suggested()[0], label: "Vary" },
      firstValues: values("first"),
      second: {
        ...input,
        required: false,
        default: ({ first }) => (this.suggested()[1] === first ? undefined : this.suggested()[1]),
        label: "And also vary",
      },
      secondValues: values("second"),
      find: {
        kind: "choice",
        choices: [],
        open: () => this.ways(),
        default: () => this.ways()[0].value,
        label: "And find",
        help: "",
      },
      figure: {
        kind: "choice",
        choices: [],
        open: measures,
        default: () => measures()[0]?.value,
        label: "Show",
        help: "",
        applies: { only: "", when: ({ find }) => find === "simulation" && measures().length > 1 },
      },
    };
  }

  /** The inputs to vary, until the user chooses. */
  private suggested(): string[] {
    const { design, answer } = this.workspace;
    const study = answer.sizedStudy;
    if (!study) return [];
    const paths = answer.solution ? Object.keys(suggestedGrid(design, study)) : design.solvable(study).slice(0, 1);
    return paths.length > 0 ? paths : [String(inputChoices(design, study).at(0)?.value)];
  }

  private suggestedText(path: string): string | undefined {
    const { design, answer } = this.workspace;
    const study = answer.sizedStudy;
    if (!study) return undefined;
    const about = study[path] ?? design.examples[0].study[path] ?? (path === study.solveFor ? 100 : undefined);
    return suggestedValues(design, { ...study, [path]: about }, path).join("  ");
  }

  private options(): Draft {
    const { first, firstValues, second, secondValues, find } = this.form.resolve().draft as Record<
      string,
      string | undefined
    >;
    if (first === second) refuse("vary", "Choose two different inputs, or only one.");
    const pairs = [
      [first, firstValues],
      [second, secondValues],
    ];
    const vary = Object.fromEntries(
      pairs.flatMap(([path, text]) =>
        path === undefined ? [] : [[path, readGridValues(this.workspace.design.fields, path, text)]],
      ),
    );
    const { study, solution } = this.workspace.answer;
    const fixedSize = find !== "answer" && solution !== undefined && study?.solveFor !== "power";
    return { vary, by: find === "simulation" ? "simulation" : "formula", fixedSize };
  }

  private start(delay = 0, most = Infinity): void {
    const study = this.workspace.values.resolve().input;
    this.task.run(
      async (pool, options) => {
        const cells = Object.values(options.vary).reduce((count, { length }) => count * length, 1);
        if (cells > most)
          refuse("vary", `That makes ${cells} cells, which may take a while. Press the button to go on.`);
        return runSensitivity(pool, study, options);
      },
      { fields: gridFields, options: () => this.options(), delay },
    );
  }
}
