import { html, nothing } from "lit";
import { guard } from "lit/directives/guard.js";
import { calibrationFigure, calibrationFigures, calibrationSentence } from "../../reports/figures/calibration.ts";
import { runCalibration, type Calibration } from "../../simulations/planning/calibration.ts";
import { button } from "../views/buttons.ts";
import { figureBody } from "../views/figure.ts";
import { cautions, notice } from "../views/notices.ts";
import { isCurrent, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

/** The size by simulation. It has no tab: it opens under the check that calls for it. */
export default class CalibrationTool extends StudyTool<Calibration> implements Tool {
  shown(): void {
    const study = this.workspace.answer.sizedStudy;
    if (study) this.task.run((pool, options) => runCalibration(pool, study, options));
  }

  headline(): ReturnType<typeof calibrationFigures> | undefined {
    return this.task.result && calibrationFigures(this.workspace.design, this.task.result);
  }

  forReport(): Addition | undefined {
    const { result } = this.task;
    const known = isCurrent(this.workspace, result?.simulation) ? { calibration: result } : {};
    return result && { label: "Report the size found by simulation", options: { calibrate: true }, known };
  }

  view(width: number): unknown {
    const { task, workspace } = this;
    const { design, worded, host } = workspace;
    const { result } = task;
    if (task.isFresh) return nothing;
    return html`<div class="card calibration" part="card">
      <h3>Size by simulation</h3>
      ${result ? nothing : task.button("Try again", () => this.shown())}
      ${task.status((found) => html`${notice("good", calibrationSentence(design, found))}${cautions(found.warnings, worded)}`)}
      ${
        result && !host.locked().includes(result.solved.key)
          ? html`<div class="actions">
              ${button("Use this size", () => this.use(result))}
              <p class="help">Puts it in the form, with a fresh check at that size.</p>
            </div>`
          : nothing
      }
      ${result ? guard([result, width], () => figureBody(calibrationFigure(design, result), width)) : nothing}
    </div>`;
  }

  private use({ solved, simulation }: Calibration): void {
    const { workspace } = this;
    if (workspace.values.solveFor !== "power") workspace.values.set("solveFor", "power");
    workspace.apply({ [solved.key]: solved.value });
    void workspace.check.run(workspace.answer, { replicates: simulation.replicates, seed: simulation.seed });
  }
}
