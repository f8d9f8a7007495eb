// What the builder's user has chosen, and the attributes that follow from it.
import { overlaid } from "../../calculators/core/changes.ts";
import { unshownKeys } from "../../components/form/study-controls.ts";
import type { Workspace } from "../../components/workspace.ts";
import type { Draft } from "../../src/study/fields.ts";
import { isValidNumber } from "../../src/study/validate.ts";
import { siteAddress, type Theme } from "../frame.ts";
import { asJson, type Attributes, type formats } from "./snippet.ts";

export interface Choices {
  isSmall: boolean;
  /** By key: how a small calculator shows an input. One that is absent is fixed and hidden. */
  shown: Record<string, "box" | "slider" | "" | undefined>;
  /** By key: a slider's ends, as typed. */
  ranges: Record<string, readonly [string, string] | undefined>;
  labels: Record<string, string>;
  figures: string[];
  tabs: string[];
  locked: string[];
  theme: Theme;
  colours: Record<string, string>;
  sharesLinks: boolean;
  script: string;
  format: keyof typeof formats;
}

/** The keys that can be locked or shown. */
export const keysOf = ({ values }: Workspace): string[] =>
  values.resolve().keys.filter((key) => !unshownKeys.includes(key));

/** The form's values, with null for each key of the first example that would otherwise come back. */
function startingValues({ design, values }: Workspace): Draft {
  const { input } = values.resolve();
  const strays = Object.keys(overlaid(design, design.examples[0].study, input)).filter((key) => !(key in input));
  const entries = [...Object.entries(input), ...strays.map((key) => [key, null] as const)];
  return { version: values.stored.version, ...Object.fromEntries(entries.filter(([key]) => key !== "design")) };
}

/** As typed, or else from half the starting value to twice it, as far as the input allows. */
export function rangeOf({ values }: Workspace, { ranges }: Choices, key: string): number[] {
  const [field, value] = [values.fields[key], Number(values.resolve().draft[key] ?? 0)];
  const nearby = (value === 0 ? [0, 0.1, 0.3] : [0.5, 0.75, 0.9, 1, 1.1, 1.25, 2].map((times) => times * value))
    .map((end) => (field.kind === "number" && field.whole ? Math.round(end) : Number(end.toPrecision(2))))
    .filter((end) => field.kind !== "number" || isValidNumber(field, end));
  return [Math.min(...nearby), Math.max(...nearby)].map((end, at) =>
    Number(ranges[key]?.[at].replace(",", ".") || end),
  );
}

export function attributesOf(workspace: Workspace, choices: Choices): Attributes {
  const { isSmall, shown, theme } = choices;
  const keys = keysOf(workspace);
  const inputs = keys.filter((key) => shown[key]);
  const sliders = inputs.filter((key) => shown[key] === "slider").map((key) => [key, rangeOf(workspace, choices, key)]);
  const labels = Object.fromEntries(Object.entries(choices.labels).filter(([, label]) => label.trim()));
  return {
    design: workspace.design.id,
    study: asJson(startingValues(workspace)),
    ...(isSmall
      ? {
          inputs: inputs.join(" ") || "none",
          sliders: asJson(Object.fromEntries(sliders) as Draft),
          labels: asJson({ summary: "", ...labels }),
          figures: choices.figures.join(" ") || "none",
          tabs: ["answer", ...choices.tabs].join(" "),
        }
      : { locked: keys.filter((key) => choices.locked.includes(key)).join(" ") }),
    theme: theme === "light" ? "" : theme,
    site: choices.sharesLinks ? siteAddress : "",
  };
}
