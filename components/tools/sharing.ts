import { html, nothing, type TemplateResult } from "lit";
import { studyText } from "../../reports/report/study-text.ts";
import { InputError } from "../../src/study/errors.ts";
import { toLink } from "../../src/study/link.ts";
import { Activity } from "../activity.ts";
import { fileButton } from "../form/file-input.ts";
import { checkFile } from "../opening.ts";
import { saveFile } from "../saving.ts";
import { button } from "../views/buttons.ts";
import { copyButton } from "../views/copy.ts";
import { notice, unmarked } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";

function decline(message: string): never {
  throw new InputError({ message });
}

/** The study as a file or a link. */
export class Sharing {
  private readonly opening: Activity<string, never>;

  constructor(private readonly workspace: Workspace) {
    this.opening = new Activity(workspace.host.redraw);
  }

  studyChanged(): void {
    if (!this.opening.isRunning) this.opening.reset();
  }

  view(): TemplateResult {
    const { workspace, opening } = this;
    const { answer, design, host, values } = workspace;
    const site = host.site();
    const isValid = answer.study !== undefined;
    const link = site && isValid ? toLink(values.stored, site) : undefined;
    const save = (): void => saveFile(`${design.id} study`, "json", `${studyText(values.stored)}\n`);
    const reasons = opening.problems.map(({ message }) => unmarked(message)).join(" ");
    return html`<div class="card sharing" part="card">
      <h3>Keep or share this study</h3>
      <div class="actions">
        ${button("Save the study", save, true, !isValid)}
        ${fileButton("Open a study", { name: "study-file", accept: ".json,application/json" }, (file) => opening.start(() => this.open(file)))}
        ${link ? copyButton("Copy a link", () => link) : nothing}
      </div>
      ${
        link
          ? html`<div class="field" part="field">
              <label for="link">The link</label>
              <input part="input" id="link" name="link" type="text" readonly .value=${link} />
            </div>`
          : nothing
      }
      <p class="help">
        The file ${site ? "and the link hold" : "holds"} your inputs${answer.data ? ", but not the pilot data" : ""}.
        The trialwright command reads ${site ? "both" : "it"} too.
      </p>
      <div role="status" class="verdict">
        ${reasons ? notice("bad", `That file was not opened, and your work is as it was. ${reasons}`) : nothing}
        ${opening.result ? notice("good", opening.result) : nothing}
      </div>
    </div>`;
  }

  private async open(file: File): Promise<string> {
    const { workspace } = this;
    const { host, values } = workspace;
    const { design, given, study } = await checkFile(file);
    // The site opens it as a study of its own, and leaves this one as it is.
    if (host.openElsewhere(given)) return "";
    if (design.id !== workspace.design.id)
      decline(`It is for “${design.title}”, and this calculator is for “${workspace.design.title}”.`);
    const { draft } = values.resolve();
    const moved = host.locked().find((key) => JSON.stringify(study[key]) !== JSON.stringify(draft[key]));
    if (moved) decline(workspace.worded(`It changes \`${moved}\`, which is fixed on this page.`));
    workspace.open(given);
    return `Opened ${file.name}.${design.takesData?.(study) ? " A study holds no data: check that the right pilot file is chosen." : ""}`;
  }
}
