import { html, nothing, render, type TemplateResult } from "lit";
import listings from "virtual:listings";
import "../../components/index.ts";
import { overlaid } from "../../calculators/core/changes.ts";
import { unshownKeys } from "../../components/form/study-controls.ts";
import { shells } from "../../components/shell.ts";
import { copyButton } from "../../components/views/copy.ts";
import type { Workspace } from "../../components/workspace.ts";
import { palette } from "../../reports/drawing/svg.ts";
import type { Draft } from "../../src/study/fields.ts";
import { isFaint } from "../contrast.ts";
import { addressOf, siteAddress, type Theme } from "../frame.ts";
import { snippetOf } from "../snippet.ts";
import { beforeLeaving, keep, recall } from "../storage.ts";
import { preserve, resume } from "../work.ts";

interface Choices {
  script: string;
  locked: string[];
  theme: Theme;
  colours: Record<string, string>;
  sharesLinks: boolean;
}

const colourLabels = { accent: "Main colour", second: "Second colour" } as const;
const isServed = location.protocol.startsWith("http");

/** The form's values, with null for each key of the first example that would otherwise come back. */
function startingValues({ design, values }: Workspace): Draft {
  const { input } = values.resolve();
  const strays = Object.keys(overlaid(design, design.examples[0].study, input)).filter((key) => !(key in input));
  const entries = [...Object.entries(input), ...strays.map((key) => [key, null] as const)];
  return Object.fromEntries(entries.filter(([key]) => key !== "design"));
}

export function showBuilder(main: HTMLElement, wanted: string | null): void {
  const design = (
    listings.find(({ id }) => id === wanted) ??
    listings.find(({ shelf }) => shelf === "common") ??
    listings[0]
  ).id;
  const script = isServed
    ? new URL("embed/trialwright.js", siteAddress).href
    : "https://your.site/embed/trialwright.js";
  const choices: Choices = {
    script,
    locked: [],
    theme: "light",
    colours: {},
    sharesLinks: false,
    ...(recall("sessionStorage", `embedding:${design}`) as object),
  };
  const calculator = Object.assign(document.createElement("trialwright-calculator"), { design });
  let workspace: Workspace | undefined;
  document.title = "Put a calculator on your site | Trialwright";

  const change = (apply: (input: HTMLInputElement) => void) => (event: Event) => {
    apply(event.target as HTMLInputElement);
    draw();
  };

  function settings(lockable: readonly string[]): TemplateResult {
    const lock = (key: string): ((event: Event) => void) =>
      change(
        ({ checked }) =>
          (choices.locked = [...choices.locked.filter((other) => other !== key), ...(checked ? [key] : [])]),
      );
    const tick = (key: string): TemplateResult =>
      html`<label class="tick"
        ><input
          type="checkbox"
          name="lock-${key}"
          .checked=${choices.locked.includes(key)}
          @change=${lock(key)}
        />${key === "solveFor" ? "What to find" : workspace?.values.fields[key].label}</label
      >`;
    const isAdvanced = (key: string): boolean => workspace?.values.fields[key].advanced ?? false;
    return html`<div class="row">
        <label
          >Design<select
            name="design"
            @change=${change(({ value }) => location.assign(addressOf({ page: "embed", design: value })))}
          >
            ${listings.map(({ id, title }) => html`<option value=${id} .selected=${id === design}>${title}</option>`)}
          </select></label
        >
        <label
          >Theme<select name="theme" @change=${change(({ value }) => (choices.theme = value as Theme))}>
            ${Object.entries({ light: "Light", dark: "Dark", auto: "The visitor's own" }).map(([value, label]) => html`<option value=${value} .selected=${value === choices.theme}>${label}</option>`)}
          </select></label
        >
        ${Object.entries(colourLabels).map(
          ([name, label]) =>
            html`<label
              >${label}<input
                type="color"
                name=${name}
                .value=${choices.colours[name] ?? palette[name as keyof typeof colourLabels]}
                @input=${change(({ value }) => (choices.colours[name] = value))}
            /></label>`,
        )}
      </div>
      ${isFaint(choices.colours.accent, choices.theme) ? html`<p class="alert">Text in that main colour will be hard to read in this theme.</p>` : nothing}
      <fieldset>
        <legend>Inputs that visitors cannot change</legend>
        <div class="ticks">${lockable.filter((key) => !isAdvanced(key)).map(tick)}</div>
        <details>
          <summary>More inputs</summary>
          <div class="ticks">${lockable.filter(isAdvanced).map(tick)}</div>
        </details>
      </fieldset>
      <label
        >Address of the script<input
          type="text"
          name="script"
          .value=${choices.script}
          @input=${change(({ value }) => (choices.script = value))}
      /></label>
      <p class="quiet">
        To depend on no other site, copy the folder “embed” to your own server and give its address here.
      </p>
      ${isServed ? html`<label class="tick"><input type="checkbox" .checked=${choices.sharesLinks} @change=${change(({ checked }) => (choices.sharesLinks = checked))} />Offer share links, which open on this site</label>` : nothing}`;
  }

  function draw(): void {
    const lockable = workspace?.values.resolve().keys.filter((key) => !unshownKeys.includes(key)) ?? [];
    const { theme, colours, sharesLinks } = choices;
    calculator.theme = theme;
    for (const [name, colour] of Object.entries(colours)) calculator.style.setProperty(`--trialwright-${name}`, colour);
    const locked = lockable.filter((key) => choices.locked.includes(key));
    const snippet = snippetOf({
      ...choices,
      design,
      locked,
      study: workspace ? startingValues(workspace) : {},
      site: sharesLinks ? siteAddress : undefined,
    });
    render(
      html`<div class="opening">
          <h2>Put a calculator on your site</h2>
          <p>Set the starting values in the calculator below. The snippet follows what you type.</p>
        </div>
        <div class="builder">
          <div class="panel">${settings(lockable)}</div>
          <div class="panel">
            <label
              >Paste this into your page<textarea
                name="snippet"
                readonly
                rows="10"
                spellcheck="false"
                .value=${snippet}
              ></textarea>
            </label>
            ${workspace?.answer.problems.length ? html`<p class="alert">An input below needs attention, and visitors would see its error.</p>` : nothing}
            ${workspace?.answer.data ? html`<p class="quiet">The snippet holds no data: visitors start from the example pilot.</p>` : nothing}
            <div class="row">${copyButton("Copy the snippet", () => snippet)}</div>
          </div>
        </div>
        ${calculator}`,
      main,
    );
  }

  const key = `embedded:${design}`;
  shells.set(calculator, {
    start(opened) {
      if (!resume((workspace = opened), key)) opened.openExample(0);
    },
    open: () => false,
  });
  calculator.addController({ hostUpdated: draw });
  beforeLeaving(() => {
    keep("sessionStorage", `embedding:${design}`, choices);
    if (workspace) preserve(workspace, key);
  });
  draw();
}
