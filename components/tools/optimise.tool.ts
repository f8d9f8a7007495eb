import { html, nothing } from "lit";
import type { WedgeDetails } from "../../calculators/stepped-wedge/formula.ts";
import type { Wedge } from "../../calculators/stepped-wedge/inputs.ts";
import { layoutOf } from "../../calculators/stepped-wedge/layout.ts";
import { searchKeys } from "../../calculators/stepped-wedge/optimise/keys.ts";
import { chosenLayout, resultAt, searchInSlices } from "../../calculators/stepped-wedge/optimise/optimise.ts";
import type { Frontier, OptimisedLayout, SearchProgress } from "../../calculators/stepped-wedge/optimise/optimise.ts";
import { readProblem, type Problem } from "../../calculators/stepped-wedge/optimise/problem.ts";
import { clusterCount } from "../../calculators/stepped-wedge/plan.ts";
import { frontierFigure, frontierSentence, searchSentence } from "../../reports/figures/frontier.ts";
import { layoutFigure } from "../../reports/figures/stepped-wedge.figures.ts";
import { stressFigure, stressSentence } from "../../reports/figures/stress.ts";
import { labelled } from "../../reports/worded.ts";
import { runStress, type Stress } from "../../simulations/stress/stress.ts";
import type { Problem as Complaint } from "../../src/study/errors.ts";
import type { Fields } from "../../src/study/fields.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import { Activity, problemsIn } from "../activity.ts";
import { controlsOf } from "../form/controls.ts";
import { fieldView } from "../form/field.ts";
import { without } from "../form/resolve.ts";
import { FormValues } from "../form/values.ts";
import type { Kept } from "../kept.ts";
import { button } from "../views/buttons.ts";
import { figureBody } from "../views/figure.ts";
import { cautions, complaints, notice } from "../views/notices.ts";
import { runView } from "../views/run.ts";
import { memoised } from "../views/safely.ts";
import { styled } from "../views/styled.ts";
import { lackOfStudy, StudyTool } from "./study-tool.ts";
import type { Tool } from "./tool.ts";

/** The study's keys that a layout from the search replaces. */
const replaced =
  "layout sequences periods baselinePeriods periodsPerStep finalPeriods clustersPerSequence fill solveFor".split(" ");

/** These change which of the layouts is chosen, and not which are found. */
const pricing = ["goal", "budget", "clusterCost", "periodCost", "participantCost"];

/** The best layout at each cost. Its own task is the stress test of the layout that is in view. */
export default class OptimiseTool extends StudyTool<Stress> implements Tool {
  private readonly form = new FormValues(this.fields());
  private readonly search = new Activity<Frontier, SearchProgress>(this.workspace.host.redraw);

  private inView: OptimisedLayout | undefined;
  private complaints: readonly Complaint[] = [];

  override get kept(): Kept {
    return { form: this.form };
  }

  override studyChanged(): void {
    this.search.reset();
    this.show();
  }

  override stop(): void {
    super.stop();
    this.search.cancel();
  }

  view(width: number): unknown {
    const { form, search, workspace, inView } = this;
    const lack = lackOfStudy(workspace);
    if (lack) return lack;
    const changed = (key: string): void => {
      if (!pricing.includes(key)) search.reset();
      this.show();
    };
    const controls = controlsOf(form, { id: "optimise", redraw: workspace.host.redraw, changed });
    const viewOf = (...paths: string[]): unknown => controls.filter(({ path }) => paths.includes(path)).map(fieldView);
    const worded = (message: string): string => labelled({ ...workspace.values.fields, ...form.fields }, message);
    const run = runView(search, {
      label: "Search for layouts",
      start: () => this.start(),
      help: "The effect, the cluster size and the correlations are those of the form.",
      isQuiet: search.result !== undefined,
      progressOf: (now) => [undefined, now ? `Improving on ${formatInput(now.done)} layouts` : "Searching"],
    });
    return html`<div class="card optimise" part="card">
        <h3>Which layout gives the most power for its cost?</h3>
        <p class="help">The search chooses when each cluster switches, and in which periods it is measured.</p>
        <div class="pairs">${viewOf("clusters", "periods", "goal", "budget")}</div>
        <details>
          <summary>Costs and rules</summary>
          <div class="pairs">${viewOf("clusterCost", "periodCost", "participantCost", "transitionPeriods")}</div>
          ${viewOf("everyClusterSwitches", "gaps")}
        </details>
        ${run}
        <div role="status" class="verdict">
          ${complaints([...search.problems, ...this.complaints], worded)}
          ${inView ? notice("plain", frontierSentence(inView)) : nothing}
        </div>
        ${inView ? this.layoutView(inView, width) : nothing}
      </div>
      ${inView ? this.stressView(inView, width) : nothing}`;
  }

  private layoutView(result: OptimisedLayout, width: number): unknown {
    const { frontier, cells, cost } = result.details;
    const { layout, clustersPerSequence } = result.details as unknown as WedgeDetails;
    const onChart = ({ target }: Event): void => {
      const size = (target as SVGElement).dataset.cells;
      if (size) this.show(Number(size));
    };
    const adopt = (): void => {
      this.workspace.apply({ solveFor: "power", layout, clustersPerSequence, ...this.solvedInputs() });
      void this.workspace.tools.select("answer");
    };
    return html`<div class="frontier" @click=${onChart}>
        ${memoised([result, width], () => figureBody(frontierFigure(result), width))}
      </div>
      <div class="field">
        <label for="optimise-pick">Pick a layout here, or on the chart</label>
        <input
          id="optimise-pick"
          type="range"
          ${styled({ "accent-color": "var(--_accent)" })}
          min="0"
          max=${frontier.length - 1}
          .value=${String(frontier.findIndex((point) => point.cells === cells))}
          aria-valuetext="A cost of ${formatInput(cost)}, and ${formatChance(Number(result.power))} power"
          @input=${({ target }: Event) => this.show(frontier[Number((target as HTMLInputElement).value)].cells)}
        />
      </div>
      <div class="found-layout">
        ${memoised([result, width], () => figureBody(layoutFigure(layout, clustersPerSequence, result.study.about), width))}
      </div>
      ${cautions(result.warnings, this.workspace.worded)}
      ${
        this.workspace.host.locked().some((key) => ["clusters", ...replaced].includes(key))
          ? nothing
          : html`<div class="actions">
              ${button("Use this layout", adopt)}
              <p class="help">For the protocol: ${searchSentence(result)}</p>
            </div>`
      }`;
  }

  private stressView(result: OptimisedLayout, width: number): unknown {
    const { task, workspace } = this;
    const outcome = (stress: Stress): unknown =>
      notice(stress.rows.some((row) => row.losesPower || row.losesLevel) ? "caution" : "good", stressSentence(stress));
    const drawn = (): unknown => {
      const figure = task.result && stressFigure(workspace.design, task.result);
      return figure ? figureBody(figure, width) : nothing;
    };
    return html`<div class="card stress" part="card">
      <h3>Does this layout hold if your assumptions are wrong?</h3>
      ${task.button("Run the stress test again", () => this.stress(result))} ${task.status(outcome)}
      ${memoised([task.result, width], drawn)}
    </div>`;
  }

  private get study(): Wedge | undefined {
    return this.workspace.answer.sizedStudy as Wedge | undefined;
  }

  /** A size or an effect that the form solved for, and that the search took as given. */
  private solvedInputs(): Record<string, unknown> {
    const study = this.inView?.study ?? {};
    const key = this.study?.solveFor ?? "power";
    return key === "power" || key === "clusters" ? {} : { [key]: (study as Record<string, unknown>)[key] };
  }

  private problem(): Problem {
    const { draft, keys } = this.form.resolve();
    const own = Object.fromEntries(keys.map((key) => [key, draft[key]]));
    return readProblem({ ...without({ ...this.study }, replaced), ...own });
  }

  private start(): void {
    void this.search.start(async (signal, onProgress) => searchInSlices(this.problem(), signal, onProgress));
    this.show();
    void this.search.ended.then(() => this.show());
  }

  /** Brings the layout of this size into view, or else the one that meets the goal, and puts it to the test. */
  private show(cells?: number): void {
    const { result: frontier } = this.search;
    [this.inView, this.complaints] = [undefined, []];
    this.task.reset();
    try {
      if (frontier) {
        const problem = this.problem();
        // Where no layout meets the goal, the nearest to it is shown beside the reason.
        const nearest = frontier.best.at(problem.goal === "cheapest" ? -1 : 0);
        const shown = frontier.best.find((found) => found.cells === cells);
        if (nearest) this.inView = resultAt(problem, frontier, shown ?? nearest);
        if (!shown) this.inView = resultAt(problem, frontier, chosenLayout(problem, frontier));
      }
    } catch (error) {
      this.complaints = problemsIn(error);
    }
    if (this.inView) this.stress(this.inView, 600);
    this.workspace.host.redraw();
  }

  private stress({ study }: OptimisedLayout, delay?: number): void {
    this.task.run((pool, options) => runStress(pool, study, options), { delay });
  }

  /** The search starts from the form's own trial. */
  private fields(): Fields {
    const ofStudy = (figure: (study: Wedge) => number | undefined) => (): number | undefined =>
      this.study && !this.study.scenario && (this.study.clusters ?? this.study.clustersPerSequence)
        ? figure(this.study)
        : undefined;
    const { clusters, periods, transitionPeriods } = searchKeys;
    return {
      ...searchKeys,
      clusters: { ...clusters, default: ofStudy(clusterCount) },
      periods: { ...periods, default: ofStudy((study) => layoutOf(study)[0].length) },
      transitionPeriods: { ...transitionPeriods, default: ofStudy((study) => study.transitionPeriods ?? 0) },
    };
  }
}
