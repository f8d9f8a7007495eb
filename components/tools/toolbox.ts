import { comparedAnalyses } from "../../calculators/core/compared.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import { problemsIn } from "../activity.ts";
import { restoreAll, snapshotAll } from "../kept.ts";
import type { Workspace } from "../workspace.ts";
import { uncertainChoices } from "./study-inputs.ts";
import type { Tool } from "./tool.ts";

interface Tab {
  readonly id: string;
  readonly label: string;
  /** It sees the last valid study, so that tabs stay put while an input is half typed. */
  readonly isOffered?: (workspace: Workspace, study: Study) => boolean;
}

/** A design with none of these keys could use nothing that is estimated from data. */
const estimable = ["sd", "controlRisk", "controlRate", "controlProbabilities", "icc", "clusterSizeCv", "responseRate"];

export const allTabs: readonly Tab[] = [
  { id: "answer", label: "Answer" },
  { id: "learning", label: "Learning curve", isOffered: ({ design }) => design.hasLearningCurve === true },
  {
    id: "optimise",
    label: "Best layout",
    isOffered: ({ design }, study) => design.id === "stepped-wedge" && !study.scenario,
  },
  { id: "sensitivity", label: "Sensitivity" },
  { id: "stress", label: "Stress test" },
  { id: "assurance", label: "Assurance", isOffered: ({ design }, study) => uncertainChoices(design, study).length > 0 },
  {
    id: "comparison",
    label: "Compare analyses",
    isOffered: ({ design }, study) => comparedAnalyses(design, study) !== undefined,
  },
  { id: "inputs", label: "Inputs from data", isOffered: ({ design }) => estimable.some((key) => key in design.fields) },
  { id: "analysis", label: "Analyse a trial" },
  { id: "report", label: "Report" },
];

const loaders = import.meta.glob<new (workspace: Workspace) => Tool>("./*.tool.ts", { import: "default" });

/** A workspace's tools. Each one's code is fetched when it is first wanted. */
export class Toolbox {
  readonly loaded = new Map<string, Tool>();
  problems: readonly Problem[] = [];
  private chosen = "answer";
  /** The kept states of tools whose code is still on its way. */
  private waiting = new Map<string, Draft>();

  constructor(private readonly workspace: Workspace) {}

  get tabs(): Tab[] {
    const study = this.workspace.values.lastValid?.study;
    const shown = this.workspace.host.shown().tabs;
    return allTabs.filter(
      ({ id, isOffered }) =>
        (id === "answer" || (shown?.includes(id) ?? true)) &&
        (!isOffered || (study && isOffered(this.workspace, study))),
    );
  }

  get tab(): string {
    return this.tabs.some(({ id }) => id === this.chosen) ? this.chosen : "answer";
  }

  async select(id: string): Promise<void> {
    [this.chosen, this.problems] = [id, []];
    this.workspace.host.redraw();
    if (id !== "answer") await this.show(id);
  }

  async show(id: string): Promise<void> {
    await this.load(id);
    this.refresh(id);
    this.workspace.host.redraw();
  }

  studyChanged(): void {
    this.problems = [];
    for (const tool of this.loaded.values()) tool.studyChanged?.();
    this.refresh();
  }

  /** Tells the tool in view to catch up with the study. Its fault must not stop the answer. */
  refresh(id = this.tab): void {
    try {
      this.loaded.get(id)?.shown?.();
    } catch (error) {
      this.problems = problemsIn(error);
    }
  }

  stop(): void {
    for (const tool of this.loaded.values()) tool.stop();
  }

  snapshot(): unknown {
    const states = [...this.loaded].map(([id, { kept }]) => [id, snapshotAll(kept)] as const);
    return { tab: this.chosen, states: [...new Map([...states, ...this.waiting])] };
  }

  restore(state: unknown): void {
    const { tab, states } = state as { tab: string; states: [string, Draft][] };
    this.chosen = tab;
    this.waiting = new Map(states);
    const { study } = this.workspace.answer;
    const restoring = states.map(async ([id, kept]) => {
      const tool = await this.load(id);
      restoreAll(tool?.kept ?? {}, kept);
      this.waiting.delete(id);
      if (study !== this.workspace.answer.study) tool?.studyChanged?.();
    });
    void Promise.allSettled(restoring).then(() => this.select(this.tab));
  }

  private async load(id: string): Promise<Tool | undefined> {
    try {
      const Made = await loaders[`./${id}.tool.ts`]();
      if (!this.loaded.has(id)) this.loaded.set(id, new Made(this.workspace));
    } catch (error) {
      this.problems = problemsIn(error);
    }
    return this.loaded.get(id);
  }
}
