import type { Draft } from "../src/study/fields.ts";

export interface Embedding {
  readonly script: string;
  readonly design: string;
  readonly study: Draft;
  readonly locked: readonly string[];
  readonly theme: string;
  /** By the name that follows `--trialwright-`. */
  readonly colours: Readonly<Record<string, string>>;
  readonly site?: string;
}

/** The study's JSON goes between single quotes, where it stays readable. */
function attribute(name: string, value: string): string {
  const quote = value.includes('"') ? "'" : '"';
  const text = value
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replaceAll(quote, `&#${quote.charCodeAt(0)};`);
  return `${name}=${quote}${text}${quote}`;
}

export function snippetOf({ script, design, study, locked, theme, colours, site = "" }: Embedding): string {
  const values = {
    design,
    study: Object.keys(study).length > 0 ? JSON.stringify(study) : "",
    locked: locked.join(" "),
    theme: theme === "light" ? "" : theme,
    site,
    style: Object.entries(colours)
      .map(([name, colour]) => `--trialwright-${name}: ${colour}`)
      .join("; "),
  };
  const attributes = Object.entries(values).flatMap(([name, value]) => (value ? `\n  ${attribute(name, value)}` : []));
  return `<script type="module" ${attribute("src", script)}></script>\n<trialwright-calculator${attributes.join("")}\n></trialwright-calculator>`;
}
