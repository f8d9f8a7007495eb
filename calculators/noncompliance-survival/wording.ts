import { formatChance, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { armSizes } from "../shared/arms.ts";
import type { Narrative } from "../core/design.ts";
import { armsPhrase } from "../shared/parallel/wording.ts";
import { duration, powerFigure, software, solvedFirst, testPhrase, workingsOf } from "../shared/wording.ts";
import { detailsOf, formula } from "./formula.ts";
import type { Noncompliance } from "./inputs.ts";

const authorOf = (scenario: string): string =>
  scenario === "dharmarajan-3" ? "Dharmarajan (2018)" : "Lee, Kennedy and Mitra";

function narrateScenario(result: Calculation<Noncompliance>, scenario: string): Narrative {
  const { study } = result;
  const power = powerFigure(result);
  return {
    figures: [{ label: "Participants", value: formatStated(study.n) }, power],
    remarks: [],
    paragraph: `Studies of ${formatStated(study.n)} participants were simulated with ${software} from a model of ${authorOf(scenario)}. The choice of that model rests on {sources.effect}. The power at ${duration(study.landmark)} was ${power.value}, at the ${formatShare(study.alpha)} level.`,
    workings: [],
  };
}

function assumptions(study: Noncompliance): string {
  const { neverTakers = 0, alwaysTakers = 0, attrition = 0, shape = 1 } = study;
  const relative = (ratio = 1, whom: string): string =>
    ratio === 1 ? "" : ` (with ${formatStated(ratio)} times the hazard of ${whom} compliers)`;
  return listed([
    ...(neverTakers
      ? [`${formatShare(neverTakers)} will refuse treatment${relative(study.neverTakerHazardRatio, "untreated")}`]
      : []),
    ...(alwaysTakers
      ? [
          `${formatShare(alwaysTakers)} will obtain treatment in either arm${relative(study.alwaysTakerHazardRatio, "treated")}`,
        ]
      : []),
    `${formatShare(study.controlSurvival ?? 0)} of the others, the compliers, would survive to the landmark untreated`,
    `their hazard ratio is ${formatNumber(study.hazardRatio ?? 1, 4)}${shape === 1 ? "" : ` with a Weibull shape of ${formatStated(shape)}`}`,
    `${attrition > 0 ? formatShare(attrition) : "none"} will be lost to follow-up`,
  ]);
}

export function narrate(result: Calculation<Noncompliance>): Narrative {
  const { study, solved } = result;
  if (study.scenario) return narrateScenario(result, study.scenario);
  const details = detailsOf(study);
  const isMean = study.estimand === "rmst";
  const { control, treated } = armSizes(study.n, study.allocation ?? 0.5);
  const arms = armsPhrase([control, treated]);
  const size = (effect: number): string => formatNumber(isMean ? effect : 100 * effect);
  const unit = isMean ? "{timeUnit}" : "percentage points";
  const ideal = formula.power({ ...study, neverTakers: 0, alwaysTakers: 0 });
  return {
    figures: solvedFirst(study.solveFor, {
      n: { label: "Participants", value: formatStated(study.n), note: arms },
      ...(solved.key === "hazardRatio" && {
        hazardRatio: { label: "Hazard ratio", value: formatNumber(study.hazardRatio ?? 1), note: "among compliers" },
      }),
      power: powerFigure(result),
      effect: {
        label: "Effect among compliers",
        value: size(details.complierEffect),
        note: isMean ? "in mean survival" : unit,
      },
      itt: {
        label: "By intention to treat",
        value: size(details.ittEffect),
        note: `${formatChance(details.ittPower)} power`,
      },
    }),
    remarks:
      details.compliance < 1
        ? [
            `Estimating the effect among compliers rescales intention to treat; it does not win back power. If everyone complied, this trial would have ${formatChance(ideal)} power.`,
          ]
        : [],
    paragraph: [
      `We will randomise ${formatStated(study.n)} participants to {treatment} or {control} (${arms}) and compare ${isMean ? "mean survival up to" : "survival at"} a landmark of ${duration(study.landmark)}.`,
      `We assume that ${assumptions(study)}. These figures rest on {sources.effect}.`,
      `The effect is then ${size(details.complierEffect)} ${unit} among compliers, and ${size(details.ittEffect)} by intention to treat.`,
      `The trial has ${powerFigure(result).value} power for the first and ${formatChance(details.ittPower)} for the second, by ${testPhrase(study, details)}.`,
      `The calculation used the estimator's large-sample variance, in ${software}.`,
      `The analysis will use ${study.analyses ? "{analysis}" : "randomisation as an instrument, which assumes that assignment affects survival only through the treatment received and that nobody does the opposite of either assignment"}.`,
    ].join(" "),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "Share of compliers": details.compliance,
      "Standard error of the complier effect": Math.sqrt(details.scaledVariance / study.n),
    }),
  };
}
