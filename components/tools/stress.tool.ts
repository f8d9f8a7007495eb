import { html, nothing } from "lit";
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import {
  stressFigure,
  stressNotes,
  stressParagraph,
  stressSentence,
  truthPhrase,
} from "../../reports/figures/stress.ts";
import type { Departure } from "../../simulations/stress/departure.ts";
import { standardDepartures } from "../../simulations/stress/standard.ts";
import { runStress, stressFields, type Stress } from "../../simulations/stress/stress.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import type { Control } from "../form/control.ts";
import { innerField } from "../form/field.ts";
import { checkbox } from "../form/inputs.ts";
import type { Kept } from "../kept.ts";
import { linkButton } from "../views/buttons.ts";
import { figureBody } from "../views/figure.ts";
import { cautions, notice } from "../views/notices.ts";
import { memoised } from "../views/safely.ts";
import { lackOfStudy, settingsFold, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

/** What the user has changed in a standard row. Whatever they have not touched follows the study. */
interface Edit {
  readonly isOff?: boolean;
  readonly truth?: Draft;
}

/** A table of values is edited in the study's own truth, where it has room. */
const isShort = (value: unknown): boolean => [value].flat().every((item) => typeof item !== "object");

/** The planned trial under each plausible departure from its assumptions. */
export default class StressTool extends StudyTool<Stress> implements Tool {
  private edits = new Map<string, Edit>();
  private readonly typed = new Map<string, string>();

  override get kept(): Kept {
    const edits = {
      snapshot: () => [...this.edits],
      restore: (state: unknown) => void (this.edits = new Map(state as [string, Edit][])),
    };
    return { task: this.task, edits };
  }

  forReport(): Addition | undefined {
    const { result, isCurrent } = this.task;
    const options = {
      stress: true,
      ...(this.edits.size > 0 && { departures: result?.rows.slice(1).map(({ label, truth }) => ({ label, truth })) }),
    };
    return result && { label: "Add the stress test", options, known: isCurrent ? { stress: result } : {} };
  }

  view(width: number): unknown {
    const { task, workspace } = this;
    const { design, answer, worded } = workspace;
    const study = answer.sizedStudy;
    const lack = lackOfStudy(workspace);
    if (lack || !study) return lack;
    const rows = standardDepartures(design, study);
    const departures = rows.filter(({ label }) => !this.edits.get(label)?.isOff).map((row) => this.edited(row));
    const start = (): void =>
      task.run((pool, options) => runStress(pool, study, options), {
        fields: stressFields,
        options: () => ({ departures }),
      });
    const outcome = (result: Stress): unknown => {
      const isShaken = result.rows.some(({ losesPower, losesLevel }) => losesPower || losesLevel);
      return html`${notice(isShaken ? "caution" : "good", stressSentence(result))}
      ${stressNotes(design, result).map((note) => notice("caution", note))}${cautions(result.warnings, worded)}`;
    };
    const drawn = (): unknown => {
      const figure = task.result && stressFigure(design, task.result);
      if (!figure || !task.result) return nothing;
      return html`${figureBody(figure, width)}
        <details>
          <summary>For the protocol</summary>
          <p>${stressParagraph(design, task.result)}</p>
        </details>`;
    };
    const help = `Runs the trial as planned, and then under each of ${departures.length} departures alone.`;
    return html`<div class="card stress" part="card">
      <h3>What if your assumptions are wrong?</h3>
      <p class="help">The size and the analysis stay as planned, as they would in the real trial.</p>
      ${
        departures.length > 0
          ? task.button("Run the stress test", start, help)
          : notice("plain", "There is no departure to run. Choose one below, or state a truth of your own in the form.")
      }
      ${task.status(outcome)} ${memoised([task.result, width], drawn)}
      <details>
        <summary>Change the departures</summary>
        ${rows.map((row, index) => this.rowView(study, row, index))}
        ${this.edits.size > 0 ? linkButton("Go back to the standard departures", () => this.edit()) : nothing}
      </details>
      ${settingsFold(workspace)}
    </div>`;
  }

  private edited({ label, truth }: Departure): Departure {
    const own = this.edits.get(label)?.truth ?? {};
    return { label, truth: Object.fromEntries(Object.keys(truth).map((key) => [key, own[key] ?? truth[key]])) };
  }

  /** With no row, it forgets every edit. */
  private edit(label?: string, change?: Edit): void {
    if (label === undefined) this.edits.clear();
    else this.edits.set(label, { ...this.edits.get(label), ...change });
    this.task.reset();
    this.workspace.host.redraw();
  }

  private rowView(study: Study, { label, truth }: Departure, index: number): unknown {
    const { design, host } = this.workspace;
    const { isOff = false, truth: own = {} } = this.edits.get(label) ?? {};
    const form = { id: `stress-${index}`, draft: study, problems: [], typed: this.typed, redraw: host.redraw };
    const controlOf = (key: string): Control => ({
      form,
      field: { ...truthFieldsOf(design)[key], default: truth[key], editor: undefined } as Control["field"],
      path: `departure${index}.${key}`,
      value: own[key],
      isLocked: false,
      set: (value) => this.edit(label, { truth: { ...own, [key]: value } }),
    });
    const keys = Object.keys(truth).filter((key) => isShort(truth[key]));
    const inputs =
      keys.length > 0
        ? html`<div class="pairs">${keys.map((key) => innerField(controlOf(key)))}</div>`
        : html`<p class="help">This applies ${truthPhrase(design, study, truth)}.</p>`;
    return html`<div class="field">
      ${checkbox(label, !isOff, (isOn) => this.edit(label, { isOff: !isOn }))} ${isOff ? nothing : inputs}
    </div>`;
  }
}
