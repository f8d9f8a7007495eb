import { html, nothing } from "lit";
import { gatherEvidence, reportFields, type Known } from "../../reports/report/evidence.ts";
import { extensions, studyText } from "../../reports/report/reproduce.ts";
import { writeReport } from "../../reports/report/write.ts";
import { InputError } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { parseJson } from "../../src/study/json.ts";
import { toLink } from "../../src/study/link.ts";
import { decodeText } from "../../src/table/decode.ts";
import { Activity } from "../activity.ts";
import { whenPicked } from "../form/file-input.ts";
import { checkbox } from "../form/inputs.ts";
import { checkOpened } from "../opening.ts";
import { saveFile } from "../saving.ts";
import { copyButton } from "../views/copy.ts";
import { notice, unmarked } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { isCurrent, lackOfStudy, settingsFold, Task } from "./task.ts";
import type { Addition, Tool } from "./tool.ts";

const largestStudy = 10_000_000;

function decline(message: string): never {
  throw new InputError({ message });
}

/** The report, and the study as a file or a link. */
export default class ReportTool implements Tool {
  private readonly task: Task<string>;
  private readonly opening: Activity<string, never>;
  /** The titles of the additions that the user has unticked. */
  private readonly declined = new Set<string>();
  readonly kept = {};

  constructor(private readonly workspace: Workspace) {
    this.task = new Task(workspace);
    this.opening = new Activity(workspace.host.redraw);
  }

  studyChanged(): void {
    this.task.reset();
    if (!this.opening.isRunning) this.opening.reset();
  }

  stop(): void {
    this.task.cancel();
  }

  view(): unknown {
    return [this.reportView(), this.studyView()];
  }

  private get given(): Draft {
    return { version: 1, ...this.workspace.values.resolve().input };
  }

  private get additions(): Addition[] {
    return [...this.workspace.tools.loaded.values()].flatMap((tool) => tool.forReport?.() ?? []);
  }

  private reportView(): unknown {
    const { task, workspace, additions, declined } = this;
    const tick = ({ title }: Addition): unknown =>
      checkbox(`Add ${title}`, !declined.has(title), (isOn) => {
        declined[isOn ? "delete" : "add"](title);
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
              ${buttons.map(({ value, label }, index) => html`<button type="button" part="button" class=${index > 0 ? "quiet" : ""} @click=${() => this.write(value)}>Save as ${label}</button>`)}
            </div>`)
      }
      ${task.status((text) => notice("good", text))} ${settingsFold(workspace)}
    </div>`;
  }

  private studyView(): unknown {
    const { workspace, opening } = this;
    const { answer, design, host } = workspace;
    const site = host.site();
    const isValid = answer.study !== undefined;
    return html`<div class="card sharing" part="card">
      <h3>Keep or share this study</h3>
      <div class="actions">
        <button
          type="button"
          part="button"
          class="quiet"
          ?disabled=${!isValid}
          @click=${() => saveFile(`${design.id} study`, "json", `${studyText(this.given)}\n`)}
        >
          Save the study
        </button>
        <label class="button quiet"
          >Open a study<input
            class="unseen"
            type="file"
            name="study-file"
            accept=".json,application/json"
            @change=${whenPicked((file) => opening.start(() => this.open(file)))}
        /></label>
        ${site && isValid ? copyButton("Copy a link", () => toLink(this.given, site)) : nothing}
      </div>
      ${site && isValid ? html`<div class="field"><label for="link">The link</label><input id="link" name="link" type="text" readonly .value=${toLink(this.given, site)} /></div>` : nothing}
      <p class="help">
        The file ${site ? "and the link hold" : "holds"} your inputs${answer.data ? ", but not the pilot data" : ""}.
        The trialwright command reads ${site ? "both" : "it"} too.
      </p>
      <div role="status" class="verdict">
        ${opening.problems.length > 0 ? notice("bad", `That file was not opened, and your work is as it was. ${opening.problems.map(({ message }) => unmarked(message)).join(" ")}`) : nothing}
        ${opening.result ? notice("good", opening.result) : nothing}
      </div>
    </div>`;
  }

  private async open(file: File): Promise<string> {
    const { workspace } = this;
    const { host, values } = workspace;
    if (file.size > largestStudy) decline(`It is larger than the limit of ${largestStudy / 1e6} MB.`);
    const { text } = decodeText(new Uint8Array(await file.arrayBuffer()));
    const { design, given, study } = await checkOpened(parseJson(text, "It"));
    if (design.id !== workspace.design.id) {
      return host.openElsewhere(given)
        ? ""
        : decline(`It is for “${design.title}”, and this calculator is for “${workspace.design.title}”.`);
    }
    const { draft } = values.resolve();
    const moved = host.locked().find((key) => JSON.stringify(study[key]) !== JSON.stringify(draft[key]));
    if (moved) decline(workspace.worded(`It changes \`${moved}\`, which is fixed on this page.`));
    workspace.open(given);
    return `Opened ${file.name}.${design.takesData?.(study) ? " A study holds no data: check that the right pilot file is chosen." : ""}`;
  }

  private write(format: keyof typeof extensions): void {
    const { workspace, given } = this;
    const additions = this.additions.filter(({ title }) => !this.declined.has(title));
    const { design, answer, check } = workspace;
    const options = Object.assign({ format }, ...additions.map((addition) => addition.options)) as Draft;
    const known = Object.assign({}, ...additions.map((addition) => addition.known)) as Known;
    const simulation = isCurrent(workspace, check.activity.result) ? check.activity.result : undefined;
    // What was run at the formula's size is no evidence about the size found by simulation.
    const usable: Known = options.calibrate
      ? { calibration: known.calibration, sensitivity: known.sensitivity, learningCurve: known.learningCurve }
      : { ...known, simulation };
    this.task.run(
      async (crew, plan) => {
        const content = await writeReport(
          await gatherEvidence(crew, design, given, plan, { ...usable, formula: answer.solution }),
        );
        plan.signal?.throwIfAborted();
        saveFile(`${design.id} sample size`, extensions[format], content);
        return "Saved. Fill in its marked gaps: only you know them.";
      },
      { fields: reportFields, options: () => options },
    );
  }
}
