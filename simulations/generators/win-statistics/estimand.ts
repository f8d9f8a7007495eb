// What an analysis of a win trial estimates: the chances of a pair, as its two people were assigned.
import { withinProbabilityOf } from "../../../calculators/win-statistics/door-power.ts";
import type { WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { chancesIn } from "../../../calculators/win-statistics/model.ts";
import {
  nullOf,
  testedValue,
  type Chances,
  type MeasureTerm,
} from "../../../src/estimators/win-statistics/measures.ts";
import { hasSwitching } from "../../../src/trial/adhere.ts";
import type { Population, Target } from "../generator.ts";
import type { Trials } from "./cells.ts";

/** A pair has its own treatments, the two swapped, or one treatment for both, when each wins half of what is decided. */
export function assignedChances(study: Population<WinStudy>, trials: Trials): Chances {
  const { win, loss } = chancesIn(study);
  if (!hasSwitching(study)) return { win, loss };
  const { nonAdherence: a = 0, contamination: c = 0 } = study;
  const alike = (a * (1 - c) * (1 - trials.tiesWithin(0)) + (1 - a) * c * (1 - trials.tiesWithin(1))) / 2;
  const [own, swapped] = [(1 - a) * (1 - c), a * c];
  return { win: own * win + swapped * loss + alike, loss: own * loss + swapped * win + alike };
}

export function estimandOf(
  study: Population<WinStudy>,
  chances: Chances,
  term: unknown = "winProbability",
): Pick<Target<unknown>, "truth" | "nullValue"> {
  if (term === "combined" || term === "max") return {};
  if (term === "within" || term === "difference") {
    if (study.endpoints) return {};
    const { nonAdherence = 0, contamination = 0 } = study;
    const adherent = withinProbabilityOf(study);
    const within = adherent - (nonAdherence + contamination) * (adherent - 0.5);
    return term === "within"
      ? { truth: within, nullValue: 0.5 }
      : { truth: testedValue("winProbability", chances) - within };
  }
  const measure = (term === "between" ? "winProbability" : term) as MeasureTerm;
  const truth = testedValue(measure, chances);
  return Number.isFinite(truth) ? { truth, nullValue: nullOf(measure) } : {};
}
