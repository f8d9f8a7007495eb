import { html, nothing } from "lit";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { gatherEvidence, reportFields, type Known } from "../../reports/report/evidence.ts";
import { extensions } from "../../reports/report/reproduce.ts";
import { writeReport } from "../../reports/report/write.ts";
import type { Draft } from "../../src/study/fields.ts";
import { checkbox } from "../form/inputs.ts";
import { saveFile } from "../saving.ts";
import { button } from "../views/buttons.ts";
import { notice } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { Sharing } from "./sharing.ts";
import { isCurrent, lackOfStudy, settingsFold } from "./study-tool.ts";
import { Task } from "./task.ts";
import type { Addition, Tool } from "./tool.ts";

/** The report, and the study as a file or a link. */
export default class ReportTool implements Tool {
  private readonly task: Task<string>;
  private readonly sharing: Sharing;
  /** What the user has ticked or unticked, by label. */
  private readonly ticks = new Map<string, boolean>();
  readonly kept = {};

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.sharing = new Sharing(workspace);
  }

  studyChanged(): void {
    this.task.reset();
    this.sharing.studyChanged();
  }

  stop(): void {
    this.task.cancel();
  }

  view(): unknown {
    return [this.reportView(), this.sharing.view()];
  }

  private get additions(): Addition[] {
    return [...this.workspace.tools.loaded.values()].flatMap((tool) => tool.forReport?.() ?? []);
  }

  private isTicked({ label, isOffByDefault }: Addition): boolean {
    return this.ticks.get(label) ?? !isOffByDefault;
  }

  private reportView(): unknown {
    const { task, workspace, additions } = this;
    const tick = (addition: Addition): unknown =>
      checkbox(addition.label, this.isTicked(addition), (isOn) => {
        this.ticks.set(addition.label, isOn);
        workspace.host.redraw();
      });
    const buttons = reportFields.format.choices.toSorted(
      (a, b) => Number(b.value === "docx") - Number(a.value === "docx"),
    );
    return html`<div class="card report" part="card">
      <h3>The sample-size section</h3>
      <p class="help">
        The paragraph, every assumption, the figures, a sensitivity table, the check by simulation, the sources and how
        to reproduce it. Whatever you run on the other tabs can be added.
      </p>
      ${additions.length > 0 ? html`<div>${additions.map(tick)}</div>` : nothing}
      ${
        lackOfStudy(workspace) ??
        (task.isRunning
          ? task.button("", () => undefined)
          : html`<div class="actions">
              ${buttons.map(({ value, label }, index) => button(`Save as ${label}`, () => this.write(value), index > 0))}
            </div>`)
      }
      ${task.status((text) => notice("good", text))} ${settingsFold(workspace)}
    </div>`;
  }

  private write(format: keyof typeof extensions): void {
    const { workspace } = this;
    const additions = this.additions.filter((addition) => this.isTicked(addition));
    const { design, answer, check, values } = workspace;
    const given = values.stored;
    const options = Object.assign({ format }, ...additions.map((addition) => addition.options)) as Draft;
    const known = Object.assign({}, ...additions.map((addition) => addition.known)) as Known;
    const simulation = isCurrent(workspace, check.activity.result) ? check.activity.result : undefined;
    // What was run at one size is no evidence about another.
    const { calibration, learningCurve, sensitivity } = known;
    const variesSize = sizeKeys(design, answer.study ?? given).some((key) => key in (sensitivity?.vary ?? {}));
    const keepsSize = !variesSize && (options.fixedSize || !answer.solution);
    const usable: Known = options.calibrate
      ? { calibration, learningCurve, sensitivity: keepsSize ? undefined : sensitivity }
      : { ...known, simulation };
    this.task.run(
      async (pool, plan) => {
        const content = await writeReport(
          await gatherEvidence(pool, design, given, plan, { ...usable, formula: answer.solution }),
        );
        plan.signal?.throwIfAborted();
        saveFile(`${design.id} sample size`, extensions[format], content);
        return "Saved. Fill in its marked gaps: only you know them.";
      },
      { fields: reportFields, options: () => options },
    );
  }
}
