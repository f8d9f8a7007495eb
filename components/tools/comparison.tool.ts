import { html, nothing } from "lit";
import { comparedAnalyses, toCompare } from "../../calculators/core/compared.ts";
import { comparisonFigure, comparisonSentence } from "../../reports/figures/comparison.ts";
import { performanceGrid } from "../../reports/grids.ts";
import { levelOf } from "../../reports/verdict.ts";
import { runSimulation } from "../../simulations/engine/run.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Simulation } from "../../src/study/results.ts";
import { saveGrid } from "../saving.ts";
import { linkButton } from "../views/buttons.ts";
import { figureBody } from "../views/figure.ts";
import { gridView } from "../views/grid.ts";
import { cautions, notice } from "../views/notices.ts";
import { memoised } from "../views/safely.ts";
import { isCurrent, lackOfStudy, settingsFold, StudyTool } from "./study-tool.ts";
import type { Addition, Tool } from "./tool.ts";

/** Every sensible analysis, on the same simulated trials. */
export default class ComparisonTool extends StudyTool<Simulation> implements Tool {
  forReport(): Addition | undefined {
    const { result } = this.task;
    const known = isCurrent(this.workspace, result) ? { comparison: result } : {};
    return result && { label: "Add the comparison of analyses", options: { compare: true }, known };
  }

  view(width: number): unknown {
    const { task, workspace } = this;
    const { design, answer, worded } = workspace;
    const study = answer.sizedStudy;
    const lack = lackOfStudy(workspace);
    if (lack || !study) return lack;
    const count = Object.keys(comparedAnalyses(design, study) ?? {}).length;
    const start = (): void => task.run((pool, options) => runSimulation(pool, toCompare(design, study), options));
    const outcome = (result: Simulation): unknown => {
      const isSound = Object.values(result.analyses).every((it) => levelOf(result, it).holds !== false);
      const others = result.warnings.filter(({ code }) => code !== "level-not-held");
      return html`${notice(isSound ? "good" : "caution", comparisonSentence(result))}${cautions(others, worded)}`;
    };
    return html`<div class="card comparison" part="card">
      <h3>Which analysis is valid at this size?</h3>
      ${task.button("Compare the analyses", start, `Runs ${formatInput(count)} analyses on the same simulated trials, with and without the effect.`)}
      ${task.status(outcome)}
      ${memoised([task.result, width], () => (task.result ? resultView(task.result, width) : nothing))}
      ${settingsFold(workspace)}
    </div>`;
  }
}

function resultView(result: Simulation, width: number): unknown {
  const [figure, grid] = [comparisonFigure(result), performanceGrid(result.analyses)];
  const isAllDrawn = Object.values(result.analyses).every(({ power }) => power !== undefined);
  return html`${figure ? figureBody(figure, width) : nothing}
    <details ?open=${!isAllDrawn}>
      <summary>All figures</summary>
      ${gridView(grid, "All figures of each analysis")}
      ${linkButton("Save as CSV", () => saveGrid("Analyses compared", grid))}
    </details>`;
}
