import { css, unsafeCSS, type CSSResult } from "lit";
import { palette, type Colour } from "../../reports/drawing/svg.ts";

const dark: Record<Colour, string> = {
  ink: "#e6edef",
  muted: "#a5b5bc",
  line: "#35464e",
  paper: "#162127",
  tint: "#1e2d34",
  accent: "#62c8ce",
  accentTint: "#17393d",
  second: "#f0a75e",
  secondTint: "#3b2c19",
  third: "#b3a6f2",
  good: "#7bd39c",
  bad: "#ff9c94",
};

/**
 * `--trialwright-accent-tint` and its like, where the host sets them, replace the theme's colours. Each theme is
 * written out, since `light-dark()` came only with Safari 17.5.
 */
function theme(scheme: string, presets: Readonly<Record<Colour, string>>): CSSResult {
  const colours = Object.entries(presets).map(([name, colour]) => {
    const publicName = name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    const preset = name === "accentTint" ? "color-mix(in srgb, var(--_accent) 12%, var(--_paper))" : colour;
    return `--_${name}: var(--trialwright-${publicName}, ${preset});`;
  });
  return unsafeCSS(`color-scheme: ${scheme}; ${colours.join("")}`);
}

export const baseStyles = css`
  /* A size container has no width of its own, and would vanish inside a flex row. */
  :host {
    display: block;
    box-sizing: border-box;
    flex: 1 1 auto;
    min-width: min(280px, 90vw);
  }
  :host([hidden]) {
    display: none;
  }
  /* Nothing is inherited from the host page, and sizes are in pixels as the host may have changed rem. */
  .root {
    all: initial;
    ${theme("light", palette)}
    --_radius: var(--trialwright-radius, 10px);
    display: block;
    box-sizing: border-box;
    width: 100%;
    container-type: inline-size;
    direction: ltr;
    color: var(--_ink);
    background: var(--_paper);
    border: 1px solid var(--_line);
    border-radius: var(--_radius);
    padding: clamp(12px, 1.6vw, 20px);
    font: 15px/1.5 var(--trialwright-font, Inter, system-ui, -apple-system, "Segoe UI", sans-serif);
    overflow-wrap: break-word;
    visibility: inherit;
  }
  :host([theme="dark"]) .root {
    ${theme("dark", dark)}
  }
  @media (prefers-color-scheme: dark) {
    :host([theme="auto"]) .root {
      ${theme("dark", dark)}
    }
  }
  * {
    box-sizing: border-box;
  }
  h2,
  h3,
  h4,
  p,
  dl,
  dd {
    margin: 0;
  }
  h2 {
    font-size: 21px;
    line-height: 1.25;
    letter-spacing: -0.01em;
  }
  h3 {
    font-size: 17px;
  }
  h4 {
    font-size: 15px;
  }
  .summary {
    color: var(--_muted);
    font-size: 14px;
  }
  :is(h2, .summary) + .layout {
    margin-top: 12px;
  }
  .help {
    color: var(--_muted);
    font-size: 13px;
    line-height: 1.4;
  }
  .error {
    color: var(--_bad);
    font-size: 13px;
    font-weight: 600;
    line-height: 1.4;
  }
  .unseen {
    position: absolute;
    width: 1px;
    height: 1px;
    min-height: 0;
    opacity: 0;
  }
  :focus-visible,
  .button:has(:focus-visible) {
    outline: 2px solid var(--_accent);
    outline-offset: 2px;
  }
  summary {
    cursor: pointer;
    color: var(--_accent);
    font-size: 14px;
    font-weight: 600;
    padding: 3px 0;
  }
  button,
  .button {
    position: relative;
    font: inherit;
    font-weight: 600;
    min-height: 40px;
    padding: 8px 16px;
    border: 1px solid var(--_accent);
    border-radius: 6px;
    color: var(--_paper);
    background: var(--_accent);
    cursor: pointer;
  }
  .quiet {
    color: var(--_accent);
    background: var(--_paper);
  }
  .small {
    min-height: 30px;
    padding: 3px 10px;
    font-size: 13px;
  }
  button:hover {
    filter: brightness(1.12);
  }
  .quiet:hover {
    filter: none;
    background: var(--_accentTint);
  }
  button:disabled {
    opacity: 0.5;
    cursor: not-allowed;
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px 12px;
  }
  .actions > p {
    flex: 1 1 200px;
  }

  .layout {
    display: flex;
    flex-direction: column;
    gap: 20px;
    --_padding: 12px;
  }
  .layout:has(.chosen) {
    row-gap: 12px;
  }
  .results {
    display: contents;
  }
  .details {
    display: flex;
    flex-direction: column;
    gap: 16px;
    min-width: 0;
  }
  @container (min-width: 820px) {
    .layout {
      display: grid;
      grid-template-columns: minmax(340px, 3fr) minmax(0, 5fr);
      align-items: start;
      gap: 28px;
      --_padding: 20px;
    }
    .results {
      display: flex;
      flex-direction: column;
      gap: 16px;
      align-self: stretch;
    }
  }
  @container (min-width: 1100px) {
    .layout:not(:has(.chosen)) {
      grid-template-columns: 540px minmax(0, 1fr);
    }
  }
`;
