import { regimeInWords } from "../../src/estimators/transition-regimes/regimes.ts";
import { formatChance, formatStated, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { powerFigure, software, solvedFirst } from "../shared/wording.ts";
import type { TransitionDetails } from "./formula.ts";
import type { TransitionRegimes } from "./inputs.ts";
import { modelOf, momentsOf } from "./model.ts";

export function narrate(result: Calculation<TransitionRegimes>): Narrative {
  const { study, power } = result;
  const { compare = [], n, alpha, sides, logEffect } = study;
  const model = modelOf(study);
  const moments = compare.map((regime) => momentsOf(model, regime));
  const { unitVariance } = result.details as Partial<TransitionDetails>;
  const difference = logEffect ?? moments[0].mean - moments[1].mean;
  const [means, sds] = (["mean", "sd"] as const).map((part) =>
    moments.map((each) => formatNumber(each[part], 4)).join(" and "),
  );

  const aim =
    logEffect === undefined
      ? `The trial compares mean survival under two regimes: ${compare.map(regimeInWords).join("; against ")}. Frontline treatment 1 is {treatmentA} and 0 is {treatmentB}; salvage treatment 1 is {treatmentC} and 0 is {treatmentD}. Survival is modelled as a sum of lognormal transition times (Xu et al. 2016), which gives means of ${means} {timeUnit}, with standard deviations of ${sds}. The model's coefficients rest on {sources.effect}.`
      : `The study estimates the average effect of a treatment on log survival time, assumed to be ${formatStated(logEffect)}, under the confounding of simulation 2 of Xu et al. (2016).`;
  const analysis =
    unitVariance === undefined
      ? ""
      : " Frontline and salvage treatments are randomised equally, every patient is followed to death, and the means are estimated by inverse probability weighting.";
  const claim =
    power === null
      ? ""
      : ` With ${formatStated(n)} participants, a ${sides === 2 ? "two" : "one"}-sided test at the ${formatShare(alpha)} level has ${formatChance(power)} power.`;
  return {
    figures: solvedFirst(study.solveFor, {
      n: { label: "Participants", value: formatStated(n), note: "in all" },
      power: powerFigure(result),
      difference: {
        label: logEffect === undefined ? "Difference in mean survival" : "Effect on log time",
        value: formatNumber(difference),
        ...(logEffect === undefined && { note: means.replace(" and ", " against ") }),
      },
    }),
    remarks: [],
    paragraph: `${aim}${analysis}${claim} The figures come from ${software}.`,
    workings: [
      ...compare.map(
        (regime, index) =>
          [
            `Mean (SD) of survival under ${regimeInWords(regime)}`,
            `${formatNumber(moments[index].mean, 5)} (${formatNumber(moments[index].sd, 5)})`,
          ] as const,
      ),
      ...(unitVariance === undefined
        ? []
        : [["n × variance of the difference", formatNumber(unitVariance, 5)] as const]),
    ],
  };
}
