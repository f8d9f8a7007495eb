// The builder's own controls.
import { html, nothing } from "lit";
import { featuresOf } from "../../components/form/features.ts";
import type { figureIds } from "../../components/shown.ts";
import type { Workspace } from "../../components/workspace.ts";
import { palette } from "../../reports/drawing/svg.ts";
import type { Theme } from "../frame.ts";
import { keysOf, rangeOf, type Choices } from "./choices.ts";
import { isFaint } from "./contrast.ts";

const figureLabels: Record<(typeof figureIds)[number], string> = {
  curve: "Power curve",
  diagrams: "Diagrams",
  remarks: "Remarks",
  check: "Check by simulation",
  paragraph: "Protocol paragraph",
};
const colourLabels = { accent: "Main colour", second: "Second colour" } as const;

/** Makes a listener that applies an input's new state, and draws the builder again. */
export type Change = (apply: (input: HTMLInputElement) => void) => (event: Event) => void;

export const optionsOf = (labels: Readonly<Record<string, string>>, chosen: string): unknown =>
  Object.entries(labels).map(
    ([value, label]) => html`<option value=${value} .selected=${value === chosen}>${label}</option>`,
  );

export function settingsView(workspace: Workspace, choices: Choices, change: Change): unknown {
  const { design, values, tools, answer } = workspace;
  const labelOf = (key: string): string => (key === "solveFor" ? "What to find" : values.fields[key].label);
  const unused = featuresOf(design).flatMap(({ id, keys }) => (values.choices.features.includes(id) ? [] : keys));
  const inputs = (view: (key: string) => unknown, kind: string): unknown =>
    html`<div class=${kind}>
        ${keysOf(workspace)
          .filter((key) => !unused.includes(key))
          .map(view)}
      </div>
      <details>
        <summary>More inputs</summary>
        <div class=${kind}>
          ${keysOf(workspace)
            .filter((key) => unused.includes(key))
            .map(view)}
        </div>
      </details>`;

  const tick = (list: "locked" | "figures" | "tabs", prefix: string, id: string, label: string): unknown =>
    html`<label class="tick"
      ><input
        type="checkbox"
        name="${prefix}-${id}"
        .checked=${choices[list].includes(id)}
        @change=${change(({ checked }) => (choices[list] = [...choices[list].filter((other) => other !== id), ...(checked ? [id] : [])]))}
      />${label}</label
    >`;

  const labelBox = (key: string, usual = key): unknown =>
    html`<input
      type="text"
      name="label-${key}"
      aria-label="Your label for ${usual}"
      placeholder=${usual}
      .value=${choices.labels[key] ?? ""}
      @input=${change(({ value }) => (choices.labels[key] = value))}
    />`;

  function inputRow(key: string): unknown {
    const [way = "", typed = ["", ""] as const] = [choices.shown[key], choices.ranges[key]];
    const ways = { "": "Hidden", box: "Shown", ...(values.fields[key].kind === "number" && { slider: "Slider" }) };
    const end = (name: string, at: number): unknown =>
      html`<input
        type="text"
        class="end"
        name="${name}-${key}"
        aria-label="${labelOf(key)}: ${name}"
        placeholder="${name} ${rangeOf(workspace, choices, key)[at]}"
        .value=${typed[at]}
        @input=${change(({ value }) => (choices.ranges[key] = at === 0 ? [value, typed[1]] : [typed[0], value]))}
      />`;
    if (key === "truth") return nothing;
    return html`<div class="input-row">
      <select
        name="show-${key}"
        aria-label="Show ${labelOf(key)}"
        @change=${change(({ value }) => (choices.shown[key] = value as "box"))}
      >
        ${optionsOf(ways, way)}
      </select>
      ${way && key !== "solveFor" ? labelBox(key, labelOf(key)) : html`<span>${labelOf(key)}</span>`}
      ${way === "slider" ? ["from", "to"].map(end) : nothing}
    </div>`;
  }

  const { narrative, curve } = answer.solution ?? {};
  const words = new Set([...(narrative?.figures.map(({ label }) => label) ?? []), ...(curve ? [curve.xLabel] : [])]);
  const small = (): unknown =>
    html`<fieldset>
        <legend>Inputs, in your own words</legend>
        ${inputs(inputRow, "input-rows")}
      </fieldset>
      <fieldset>
        <legend>The title and the answer, in your own words</legend>
        <div class="row">
          ${labelBox("title", design.title)}${[...words].map((usual) => labelBox(usual))}${curve && labelBox("curve", curve.title)}
        </div>
      </fieldset>
      <fieldset>
        <legend>Beside the answer</legend>
        <div class="ticks">
          ${Object.entries(figureLabels).map(([id, label]) => tick("figures", "figure", id, label))}
          ${tools.tabs.slice(1).map(({ id, label }) => tick("tabs", "tab", id, label))}
        </div>
      </fieldset>`;

  return html`<div class="row">
      <label
        >Size<select name="size" @change=${change(({ value }) => (choices.isSmall = value === "small"))}>
          ${optionsOf({ whole: "The whole calculator", small: "A small one" }, choices.isSmall ? "small" : "whole")}
        </select></label
      >
      <label
        >Theme<select name="theme" @change=${change(({ value }) => (choices.theme = value as Theme))}>
          ${optionsOf({ light: "Light", dark: "Dark", auto: "The visitor's own" }, choices.theme)}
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
    ${
      choices.isSmall
        ? small()
        : html`<fieldset>
            <legend>Inputs that visitors cannot change</legend>
            ${inputs((key) => tick("locked", "lock", key, labelOf(key)), "ticks")}
          </fieldset>`
    }`;
}
