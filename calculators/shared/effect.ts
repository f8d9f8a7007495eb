// A continuous effect, given as `effectSize` or as `difference` with `sd`; and any effect that was solved for.
import type { Draft } from "../../src/study/fields.ts";
import { forEditing, formatStated, formatNumber, formatShare } from "../../src/study/format.ts";
import { keys } from "../../src/study/keys.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Alternatives } from "../core/design.ts";
import type { UnknownEffect } from "../core/solver.ts";
import type { KeyFigures } from "./wording.ts";

export interface ContinuousEffect {
  readonly solveFor: string;
  readonly effectSize?: number;
  readonly difference?: number;
  readonly sd?: number;
}

export const standardisedEffect = ({ effectSize, difference, sd = 1 }: ContinuousEffect): number =>
  effectSize ?? ensured(difference) / sd;

export const rawEffect = ({ effectSize, difference, sd = 1 }: ContinuousEffect): number =>
  difference ?? ensured(effectSize) * sd;

function standardisedIn({ effectSize, difference, sd = 1 }: Draft): number | undefined {
  const effect = effectSize ?? Number(difference) / Number(sd);
  return Number.isFinite(effect) ? forEditing(Number(effect)) : undefined;
}

/** The form leaves `difference` and `sd` empty, since only the user knows the outcome's units. */
export const continuousWays: Alternatives["ways"] = [
  {
    label: "A standardised effect size",
    keys: ["effectSize"],
    start: (study) => ({ effectSize: standardisedIn(study) }),
  },
  { label: "A difference and a standard deviation", keys: ["difference", "sd"] },
];

/** The search for `effectSize` or for `difference`, upward from 0. */
export function unknownEffect(key: string, { sd = 1 }: ContinuousEffect): UnknownEffect {
  const limit = key === "effectSize" ? keys.effectSize.max : Math.min(keys.difference.max, keys.effectSize.max * sd);
  return { kind: "effect", none: 0, limit };
}

/** A difference with the default SD is most often a forgotten SD, and gives a trial that is far too small. */
export function unitSdWarnings({ difference, sd }: ContinuousEffect): Warning[] {
  if (difference === undefined || sd !== 1) return [];
  const message =
    "`sd` is 1, so `difference` is read as a standardised effect. Give the outcome's standard deviation if it is not 1.";
  return [{ code: "unit-sd", message, key: "sd" }];
}

/** Such as "a difference of 3 points, which is 0.3 times the standard deviation of 10 points". */
export function effectPhrase(study: ContinuousEffect): string {
  const shown = (key: "effectSize" | "difference", value: number): string =>
    study[key] === undefined || study.solveFor === key ? formatNumber(value) : formatStated(value);
  const standardised = shown("effectSize", standardisedEffect(study));
  if (study.difference === undefined && (study.sd ?? 1) === 1) return `a standardised effect of ${standardised}`;
  return `a difference of ${shown("difference", rawEffect(study))} {unit}, which is ${standardised} times the standard deviation of ${formatStated(study.sd ?? 1)} {unit} {sources.sd}`;
}

type AnyEffect = ContinuousEffect &
  Partial<Record<"controlRisk" | "treatedRisk" | "controlRate" | "treatedRate" | "hazardRatio", number>>;

/** The headline figure of a solved effect, under its key; nothing if something else was solved for. */
export function solvedEffectFigure(study: AnyEffect): KeyFigures {
  const figure = (noun: string, value: string, note: string): KeyFigures => ({
    [study.solveFor]: { label: `Detectable ${noun}`, value, note },
  });
  const standardised = (): string => formatNumber(standardisedEffect(study));
  switch (study.solveFor) {
    case "effectSize":
      return figure("effect", standardised(), "standard deviations");
    case "difference":
      return figure("difference", formatNumber(rawEffect(study)), `${standardised()} standard deviations`);
    case "treatedRisk":
      return figure(
        "risk",
        formatShare(ensured(study.treatedRisk)),
        `against ${formatShare(ensured(study.controlRisk))} under control`,
      );
    case "treatedRate":
      return figure(
        "rate",
        formatNumber(ensured(study.treatedRate)),
        `against ${formatStated(ensured(study.controlRate))} under control`,
      );
    case "hazardRatio":
      return figure("hazard ratio", formatNumber(ensured(study.hazardRatio)), "treated over control");
    default:
      return {};
  }
}
