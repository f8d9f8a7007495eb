import { html, LitElement, nothing, type PropertyDeclarations, type PropertyValues, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { SimulateOptions } from "../simulations/engine/options.ts";
import { InputError, refuse, show, type Problem } from "../src/study/errors.ts";
import type { Draft } from "../src/study/fields.ts";
import { parseJson } from "../src/study/json.ts";
import type { Calculation, Simulation } from "../src/study/results.ts";
import { suggestion } from "../src/study/suggest.ts";
import { readRecord } from "../src/study/validate.ts";
import { problemsIn } from "./activity.ts";
import { adoptEditorStyles } from "./form/editor.ts";
import type { SliderRange } from "./presentation.ts";
import { shells } from "./shell.ts";
import { figureIds, namesIn, type Names } from "./shown.ts";
import { formStyles } from "./styles/form.ts";
import { resultStyles } from "./styles/results.ts";
import { baseStyles } from "./styles/base.ts";
import { allTabs } from "./tools/toolbox.ts";
import { inputsView } from "./views/inputs.ts";
import { notice, unmarked } from "./views/notices.ts";
import { resultsView } from "./views/results.ts";
import { safely } from "./views/safely.ts";
import { Workspace } from "./workspace.ts";

const themes = ["light", "dark", "auto"];

/** Of a card, in pixels, until one can be measured. */
const usualWidth = 600;

/** Text that is not JSON is kept as it is, to be refused with the reason. */
function studyFromAttribute(text: string | null): unknown {
  try {
    return text?.trim() ? parseJson(text, "") : undefined;
  } catch {
    return text;
  }
}

/** A browser takes a box that lies under the banner to be in view already, and does not scroll to it. */
function keepInSight({ target, currentTarget }: FocusEvent): void {
  const banner = (currentTarget as Element).querySelector(".headline")?.getBoundingClientRect();
  const { top, left, right } = (target as Element).getBoundingClientRect();
  const isInForm = (target as Element).closest("form") !== null;
  if (isInForm && banner && top < banner.bottom && right > banner.left && left < banner.right)
    (target as Element).scrollIntoView({ block: "start" });
}

/**
 * A sample-size calculator for one design.
 *
 * @element trialwright-calculator
 * @fires trialwright-result - A new answer. `detail` is what `calculate` returns.
 * @fires trialwright-simulation - A check by simulation has ended. `detail` is what `simulate` returns.
 */
export class TrialwrightCalculator extends LitElement {
  static override properties: PropertyDeclarations = {
    design: {},
    study: { converter: { fromAttribute: studyFromAttribute } },
    locked: {},
    inputs: {},
    figures: {},
    tabs: {},
    sliders: {},
    labels: {},
    site: {},
    theme: { reflect: true },
  };

  static override styles = [baseStyles, formStyles, resultStyles];

  /** The design's id. The default is the study's, or else "cluster-smart". */
  declare design: string | undefined;
  /** Starting values, laid over the design's first example. */
  declare study: Readonly<Record<string, unknown>> | undefined;
  /** Keys that the user cannot change: a list, or text with spaces or commas between them. */
  declare locked: Names | undefined;
  /** The only inputs to show, in order, given as `locked` is. The others keep their starting values. */
  declare inputs: Names | undefined;
  /** What the Answer tab shows, of "remarks", "check", "diagrams", "curve" and "paragraph". The default is all. */
  declare figures: Names | undefined;
  /** The tabs to offer beside Answer. The default is all. */
  declare tabs: Names | undefined;
  /** By key, the least and most of a slider, and if wished its step. The attribute is JSON. */
  declare sliders: string | Readonly<Record<string, SliderRange>> | undefined;
  /** The host's own words, by key or by the words that they replace. The attribute is JSON. */
  declare labels: string | Readonly<Record<string, string>> | undefined;
  /** The address of a Trialwright site. With it, users can copy a link that opens their study there. */
  declare site: string | undefined;
  /** "auto" follows the user's system. The default is "light". */
  declare theme: "light" | "dark" | "auto" | undefined;

  #workspace: Workspace | undefined;
  #problems: readonly Problem[] = [];
  #opening: Promise<void> | undefined;
  #openings = 0;
  #cardWidth: number | undefined;
  #resizing: ResizeObserver | undefined;

  /** The answer, as `calculate` returns it. Undefined while there is none. */
  get result(): Calculation | undefined {
    return this.#workspace?.answer.solution?.result;
  }

  /** Simulates the study in the form, and shows the outcome. Rejects if the inputs change before it ends. */
  async simulate(options: SimulateOptions = {}): Promise<Simulation> {
    if (!this.isConnected) throw new Error("The calculator must be in a document before it can simulate.");
    await this.updateComplete;
    const workspace = this.#workspace;
    if (!workspace) throw new InputError(this.#problems);
    await workspace.answer.slow.ended;
    return workspace.check.run(workspace.answer, options);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resizing = new ResizeObserver(() => requestAnimationFrame(() => this.#measure()));
    this.#resizing.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resizing?.disconnect();
    this.#workspace?.stop();
  }

  protected override async getUpdateComplete(): Promise<boolean> {
    await super.getUpdateComplete();
    for (let seen; seen !== this.#opening;) await (seen = this.#opening);
    return super.getUpdateComplete();
  }

  protected override willUpdate(changed: PropertyValues): void {
    // A framework may set an equal study on every render, which must not undo what the user has typed.
    const isNew = (name: "design" | "study" | "sliders" | "labels"): boolean =>
      changed.has(name) && JSON.stringify(changed.get(name)) !== JSON.stringify(this[name]);
    if (!this.hasUpdated || (["design", "study", "sliders", "labels"] as const).some(isNew))
      this.#opening = this.#open();
  }

  protected override updated(): void {
    adoptEditorStyles(this.renderRoot as ShadowRoot);
    const banner = this.renderRoot.querySelector<HTMLElement>(".headline");
    banner?.closest<HTMLElement>(".layout")?.style.setProperty("--_banner", `${banner.offsetHeight}px`);
    if (this.#workspace && this.#cardWidth === undefined) this.#measure();
  }

  protected override render(): TemplateResult {
    const workspace = this.#workspace;
    const locked = this.#lockedKeys();
    const offersExamples = locked.length === 0 && !this.study;
    return html`<div
      class="root"
      part="base"
      @focusin=${keepInSight}
      @pointerover=${workspace?.extend}
      @keydown=${workspace?.extend}
    >
      ${this.#faults().map((message) => notice("bad", message))}
      ${
        workspace
          ? keyed(
              workspace,
              html`${workspace.design.title ? html`<h2 part="title">${workspace.design.title}</h2>` : nothing}
                ${workspace.design.summary ? html`<p class="summary" part="summary">${workspace.design.summary}</p>` : nothing}
                <div class="layout">
                  ${safely(() => inputsView(workspace, locked, offersExamples))}${resultsView(workspace, this.#cardWidth ?? usualWidth)}
                </div>`,
            )
          : nothing
      }
    </div>`;
  }

  #fire(name: string, detail: unknown): void {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }

  /** What is wrong with the attributes, for whoever builds the host page. */
  #faults(): string[] {
    const known = Object.keys(this.#workspace?.values.fields ?? {});
    const strays = (kind: string, given: Names | undefined, names: readonly string[]): string[] =>
      (namesIn(given) ?? [])
        .filter((name) => names.length > 0 && !names.includes(name))
        .map((name) => `The ${kind} ${show(name)} is not known. ${suggestion(name, names)}`);
    return [
      ...this.#problems.map(({ message }) => unmarked(message)),
      ...strays("locked key", this.locked, known),
      ...strays("input", this.inputs, known),
      ...strays("figure", this.figures, figureIds),
      ...strays(
        "tab",
        this.tabs,
        allTabs.map(({ id }) => id),
      ),
      ...strays("theme", this.theme, themes),
    ];
  }

  /** A link is opened elsewhere, so a relative address is made whole. */
  #siteAddress(): string | undefined {
    const { site, baseURI } = this;
    try {
      return site ? new URL(site, baseURI).href : undefined;
    } catch {
      return undefined;
    }
  }

  /** An input that is not shown cannot be changed by a tool either. */
  #lockedKeys(): readonly string[] {
    const inputs = namesIn(this.inputs);
    const hidden = Object.keys(this.#workspace?.values.fields ?? {}).filter((key) => inputs && !inputs.includes(key));
    return [...(namesIn(this.locked) ?? []), ...hidden];
  }

  #givenStudy(): Draft {
    const study: unknown = this.study ?? {};
    const given = readRecord(
      typeof study === "string" ? parseJson(study, "The study") : study,
      "study",
      '{ "icc": 0.05 }',
    );
    if (this.design && given.design !== undefined && given.design !== this.design) {
      refuse("design", `The study's design is ${show(given.design)}, but the calculator's is ${show(this.design)}.`);
    }
    return given;
  }

  async #open(): Promise<void> {
    const opening = ++this.#openings;
    this.#workspace?.stop();
    try {
      const given = this.#givenStudy();
      const { sliders, labels } = this;
      const presentation = sliders || labels ? await import("./presentation.ts") : undefined;
      const workspace = await Workspace.load(
        this.design || (given.design ?? "cluster-smart"),
        {
          root: this.renderRoot as ShadowRoot,
          redraw: () => this.requestUpdate(),
          onResult: (result) => this.#fire("trialwright-result", result),
          onSimulation: (result) => this.#fire("trialwright-simulation", result),
          locked: () => this.#lockedKeys(),
          shown: () => ({ inputs: namesIn(this.inputs), figures: namesIn(this.figures), tabs: namesIn(this.tabs) }),
          site: () => this.#siteAddress(),
          openElsewhere: (study) => shells.get(this)?.open(study) ?? false,
          pinned: () => shells.get(this)?.pinned?.(),
        },
        shells.has(this) ? undefined : given,
        presentation && ((design) => presentation.presented(design, sliders, labels)),
      );
      if (opening !== this.#openings) return;
      [this.#workspace, this.#problems] = [workspace, []];
      const shell = shells.get(this);
      if (shell) shell.start(workspace);
      else workspace.openExample(0, given);
    } catch (error) {
      if (opening === this.#openings) [this.#workspace, this.#problems] = [undefined, problemsIn(error)];
    }
    this.requestUpdate();
  }

  /** Figures are drawn for the room that they have, so that their text keeps its size. */
  #measure(): void {
    const details = this.renderRoot.querySelector(".details");
    if (!details?.clientWidth) return;
    const padding = parseFloat(getComputedStyle(details).getPropertyValue("--_padding"));
    const width = Math.max(260, Math.min(820, Math.floor(details.clientWidth - 2 * padding - 2)));
    if (width === this.#cardWidth) return;
    this.#cardWidth = width;
    queueMicrotask(() => this.requestUpdate());
  }
}
