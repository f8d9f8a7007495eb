import { html, nothing } from "lit";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { calibrationFigure, calibrationFigures, calibrationSentence } from "../../reports/figures/calibration.ts";
import { runCalibration, type Calibration } from "../../simulations/planning/calibration.ts";
import type { Draft } from "../../src/study/fields.ts";
import { button } from "../views/buttons.ts";
import { figureBody } from "../views/figure.ts";
import { cautions, notice } from "../views/notices.ts";
import { memoised } from "../views/safely.ts";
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
    // The report states the size in the banner unless it is told otherwise.
    const isOffByDefault = this.workspace.answer.solution !== undefined;
    return (
      result && { label: "Report the size found by simulation", options: { calibrate: true }, known, isOffByDefault }
    );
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
        result && !Object.keys(this.changesOf(result)).some((key) => host.locked().includes(key))
          ? html`<div class="actions">
              ${button("Use this size", () => this.use(result))}
              <p class="help">Puts it in the form, with a fresh check at that size.</p>
            </div>`
          : nothing
      }
      ${result ? memoised([result, width], () => figureBody(calibrationFigure(design, result), width)) : nothing}
    </div>`;
  }

  /** The cheapest design also chose a cluster size, which the form must now be given. */
  private changesOf({ solved, study }: Calibration): Draft {
    const { design, values } = this.workspace;
    const { input } = values.resolve();
    const keys = [...sizeKeys(design, study), values.solveFor].filter((key) => !(key in input) && key !== "power");
    return {
      ...(values.solveFor !== "power" && { solveFor: "power" }),
      ...Object.fromEntries(keys.flatMap((key) => (study[key] === undefined ? [] : [[key, study[key]]]))),
      [solved.key]: solved.value,
    };
  }

  private use(result: Calibration): void {
    const [{ workspace }, { simulation }] = [this, result];
    workspace.apply(this.changesOf(result));
    void workspace.check.run(workspace.answer, { replicates: simulation.replicates, seed: simulation.seed });
  }
}
