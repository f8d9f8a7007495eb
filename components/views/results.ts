import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { powerCurve } from "../../reports/figures/power-curve.ts";
import { lazily } from "../lazily.ts";
import { adopt } from "../styles/adopt.ts";
import type { Toolbox } from "../tools/toolbox.ts";
import type { Workspace } from "../workspace.ts";
import { figureView } from "./figure.ts";
import { headlineView, namedAnalysisView, remarksView } from "./headline.ts";
import { notice, progressBar } from "./notices.ts";
import { safely } from "./safely.ts";

/** The simulation's card and the paragraph follow the first answer by a moment. */
const laterCards = lazily(() => new Promise(requestAnimationFrame).then(() => import("./later-cards.ts")));

function answerView(workspace: Workspace, width: number): unknown {
  const { answer, tools } = workspace;
  const { solution, slow, study, problems } = answer;
  const cards = laterCards(workspace.host.redraw);
  const growing = slow.isRunning && slow.progress?.curve;
  const canSimulate = study && problems.length === 0 && !slow.isRunning && !slow.wasCancelled;
  const shows = (id: string): boolean => workspace.host.shown().figures?.includes(id) ?? true;
  const figures = (): unknown =>
    ((answer.corrected ?? solution)?.figures ?? (growing ? [powerCurve(growing)] : []))
      .filter((_, at, all) => shows((growing || solution?.curve) && at === all.length - 1 ? "curve" : "diagrams"))
      .map((figure) => figureView(figure, width));
  return [
    () => remarksView(workspace, shows("remarks"), cards?.calculatingView(answer)),
    () => namedAnalysisView(workspace),
    () => (canSimulate && (shows("check") || !solution) ? cards?.checkView(workspace, study) : nothing),
    () => tools.loaded.get("calibration")?.view(width),
    () => workspace.narrative?.tables && cards?.tablesView(workspace.narrative, workspace),
    figures,
    () => (workspace.narrative && shows("paragraph") ? cards?.protocolView(workspace.narrative, workspace) : nothing),
  ].map(safely);
}

function tabsView(tools: Toolbox): TemplateResult {
  const { tabs, tab } = tools;
  function onKey(event: KeyboardEvent): void {
    const at = tabs.findIndex(({ id }) => id === tab);
    const moves: Readonly<Record<string, number>> = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 };
    if (!Object.hasOwn(moves, event.key)) return;
    event.preventDefault();
    const next = (moves[event.key] + tabs.length) % tabs.length;
    ((event.currentTarget as HTMLElement).children[next] as HTMLElement).focus();
    void tools.select(tabs[next].id);
  }
  return html`<div class="tabs" part="tabs" role="tablist" aria-label="Results and tools" @keydown=${onKey}>
    ${tabs.map(
      ({ id, label }) =>
        html`<button
          type="button"
          role="tab"
          id="tab-${id}"
          aria-selected=${id === tab}
          aria-controls="panel"
          tabindex=${id === tab ? 0 : -1}
          @click=${() => tools.select(id)}
        >
          ${label}
        </button>`,
    )}
  </div>`;
}

/** `width` is the room inside a card, in pixels. */
export function resultsView(workspace: Workspace, width: number): TemplateResult {
  const { tools } = workspace;
  const { tab, loaded, problems } = tools;
  adopt(workspace.host.root, laterCards(workspace.host.redraw)?.laterStyles);
  const hasTabs = tools.tabs.length > 1;
  const panel =
    tab === "answer"
      ? answerView(workspace, width)
      : (safely(() => loaded.get(tab)?.view(width)) ??
        (problems.length > 0 ? nothing : progressBar(undefined, "Loading")));
  return html`<div class="results">
    ${safely(() => headlineView(workspace))}
    <div class="details" part="results">
      ${hasTabs ? tabsView(tools) : nothing}
      <div
        class="panel"
        id="panel"
        role=${hasTabs ? "tabpanel" : nothing}
        aria-labelledby=${hasTabs ? `tab-${tab}` : nothing}
      >
        ${problems.map(({ message }) => notice("bad", message))}${keyed(tab, panel)}
      </div>
    </div>
  </div>`;
}
