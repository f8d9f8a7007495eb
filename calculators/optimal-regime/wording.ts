import { levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { verbatim } from "../../src/study/names.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { counted, formatChance, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Narrative } from "../core/design.ts";
import { afterLosses, powerFigure, software, solvedFirst, workingsOf, type KeyFigure } from "../shared/wording.ts";
import { detailsOf, type RegimeDetails } from "./details.ts";
import { eligibilityOf, gainOf, stagesOf, standardOf, statedSdOf, type OptimalRegime } from "./inputs.ts";
import { fewestAnalysed } from "./normal.ts";

type Result = Calculation<OptimalRegime>;

function figuresOf(result: Result, { nPower, nNearOptimal, toleranceProbability }: RegimeDetails): KeyFigure[] {
  const { study, participants } = result;
  if (participants === null)
    return [{ label: "Participants", value: "No size is enough", note: "on the evidence of this pilot" }];
  const notes = [
    ...(nPower && nNearOptimal
      ? [`${formatStated(nPower)} for power, ${formatStated(nNearOptimal)} for the regime`]
      : []),
    ...(study.attrition > 0 ? [afterLosses(participants * (1 - study.attrition))] : []),
  ];
  const figures: Record<string, KeyFigure> = {
    n: {
      label: "Participants",
      value: formatStated(participants),
      note: notes.join("; ") || `${eligibilityOf(study) ? "some" : "each"} randomised twice`,
    },
    power: powerFigure(result),
  };
  if (study.solveFor === "difference" || study.solveFor === "effectSize") {
    figures[study.solveFor] = {
      label: "Detectable gain",
      value: formatNumber(gainOf(study)),
      note: "over standard care",
    };
  }
  if (toleranceProbability !== undefined) {
    const [tolerance, chance] = [formatNumber(study.valueTolerance ?? 0), formatChance(toleranceProbability)];
    figures.valueTolerance =
      study.solveFor === "valueTolerance"
        ? { label: "Tolerance", value: tolerance, note: `met with a chance of at least ${chance}` }
        : {
            label: "Near-optimal regime",
            value: chance,
            note: `least chance of being within ${tolerance} of the best`,
          };
  }
  return solvedFirst(study.solveFor, figures);
}

function movementRemarks({ solveFor, procedure }: OptimalRegime, { otherPilots, pilotRows }: RegimeDetails): string[] {
  if (!otherPilots) return [];
  const { count, lower, upper, shareUnbounded } = otherPilots;
  const shown = solveFor === "power" ? formatChance : formatNumber;
  const noun = solveFor === "n" ? "size" : solveFor === "power" ? "power" : "answer";
  const range =
    lower === undefined
      ? ""
      : upper === undefined
        ? `9 in 10 gave ${shown(lower)} or more`
        : `the middle 80% gave ${shown(lower)} to ${shown(upper)}`;
  const none = shareUnbounded > 0 ? `${formatNumber(100 * shareUnbounded, 2)}% gave no size at all` : "";
  const rough = procedure === "projection" ? " (each worked out roughly)" : "";
  return [
    `Another pilot of ${pilotRows} could give a different ${noun}. Of ${count} resampled pilots${rough}, ${listed([range, none].filter(Boolean))}.`,
  ];
}

/** The size by Rose's formula, if the answer was raised from it. */
function raisedFrom({ study, solved }: Result): number | undefined {
  const published = study.solveFor === "n" && solved.exact !== undefined ? roundUp(solved.exact) : Infinity;
  return published < study.n ? published : undefined;
}

function remarksOf(result: Result, details: RegimeDetails): string[] {
  const { study, participants } = result;
  const remarks = movementRemarks(study, details);
  const published = raisedFrom(result);
  if (published !== undefined) {
    remarks.unshift(
      `Rose's formula gives ${counted(published, "participant")}. That is too few for the test to hold its level, so the size is raised to leave ${fewestAnalysed(study)} to analyse.`,
    );
  }
  const trueGain = (details.optimalValue ?? NaN) - (standardOf(study) ?? NaN);
  if (study.procedure === "normal" && trueGain > 1.01 * gainOf(study)) {
    remarks.push(
      `In this scenario the optimal regime gains ${formatNumber(trueGain)} over standard care, more than the ${formatNumber(gainOf(study))} that the power is for. A simulation will show more power.`,
    );
  }
  if (study.resamples && study.solveFor === "n" && participants !== null) {
    const [least, most] = [60, 120].map((spread) => formatNumber(spread / Math.sqrt(ensured(study.resamples)), 1));
    remarks.push(
      `With ${formatStated(study.resamples)} resamples, another \`seed\` moves the size by about ${least} to ${most}%.`,
    );
  }
  if (details.fixedRegimeN) {
    remarks.push(
      `A one-arm trial in which everyone followed the best fixed regime would need ${formatStated(details.fixedRegimeN)} participants.`,
    );
  }
  return remarks;
}

function basisSentence(study: OptimalRegime, { valueSd, pilotRows, pilotValue }: RegimeDetails): string {
  const pilot = `a pilot of ${pilotRows} participants {sources.pilot}, in which the estimated regime had a mean outcome of ${formatNumber(pilotValue ?? 0, 4)}`;
  if (study.procedure === "projection") {
    return `We used the projection procedure of Rose (2019), drawing ${study.resamples} resamples of each size (seed ${study.seed}) from ${pilot}. The confidence set took ${study.setAlpha} of the level, and was searched at ${study.searchPoints} points with ${study.searchStarts} descents.`;
  }
  const source =
    statedSdOf(study) !== undefined
      ? study.sd
        ? "the outcome's SD standing in for it {sources.sd}"
        : "a stated figure {sources.valueSd}"
      : pilotRows
        ? `from ${pilot}`
        : `from setting ${study.setting} of his simulation model`;
  return `We used the normality-based procedure of Rose (2019), taking the standard error of the regime's estimated mean outcome as ${formatNumber(valueSd, 4)}/√n, ${source}.`;
}

function paragraphOf(result: Result, details: RegimeDetails): string {
  const { study, power, participants, warnings } = result;
  const [standard, eligible] = [standardOf(study), eligibilityOf(study)];
  const tailoring = stagesOf(study).map(
    ({ contrast }, index) => `${verbatim(listed(contrast)) || "nothing"} at stage ${index + 1}`,
  );
  const rules = details.pilotRows ? `tailored to ${tailoring.join(" and to ")}` : "tailored to {tailoring}";
  const losses = study.attrition > 0 ? `, allowing for ${formatShare(study.attrition)} attrition,` : "";
  const gain = `${formatNumber(gainOf(study), 4)}${study.effectSize ? " standard deviations" : " {unit}"}`;
  const test = `a one-sided test at the ${formatShare(levelOf(study))} level that the optimal regime is better than standard care (${standard === undefined ? "whose mean is taken as known" : `a known mean of ${formatStated(standard)}`}), if its gain is at least ${gain}`;
  const simulated = details.calibration?.goals.find(({ figure }) => figure === "withinTolerance");
  return [
    `Participants will be randomised 1:1 ${eligible ? `at the first stage, and those marked by “${verbatim(eligible)}” again at the second` : "at each of two stages"}, to estimate the rules that give the ${study.better === "lower" ? "lowest" : "highest"} mean {outcome}, ${rules}.`,
    participants === null || power === null
      ? `On the evidence of the pilot, no size up to ${formatStated(study.maxN ?? 0)} meets the targets for ${test}.`
      : `Enrolling ${formatStated(participants)} participants${losses} gives ${formatChance(power)} power for ${test}. This gain rests on {sources.effect}.`,
    details.powerAtMargin !== undefined &&
      warnings.some(({ code }) => code === "power-at-margin") &&
      `This takes the pilot's larger gain as true; with a gain of exactly ${formatNumber(gainOf(study), 4)}, the power may be as low as ${formatChance(details.powerAtMargin)}.`,
    details.toleranceProbability !== undefined &&
      `With a chance of ${simulated ? formatChance(simulated.fitted) : `at least ${formatChance(details.toleranceProbability).replace(">", "")}`}, the mean outcome under the estimated regime will be within ${formatNumber(study.valueTolerance ?? 0, 4)} of the best${study.procedure === "projection" ? " that these models can reach" : ""}.`,
    basisSentence(study, details),
    raisedFrom(result) !== undefined &&
      `The size was raised to leave ${fewestAnalysed(study)} participants to analyse, so that the test holds its level.`,
    `The calculation was made with ${software}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function narrate(result: Result): Narrative {
  const details = detailsOf(result);
  const workings = workingsOf({
    "Level of the one-sided test": levelOf(result.study),
    "SD of the estimated value, times √n": details.valueSd,
    "Size for power": details.nPower,
    "Size for a near-optimal regime": details.nNearOptimal,
    "Pilot rows used": details.pilotRows,
    "Value of the pilot's regime": details.pilotValue,
    "Mean under standard care": standardOf(result.study),
    "Optimal value": details.optimalValue,
    "Value of the best fixed regime": details.fixedValue,
  });
  return {
    figures: figuresOf(result, details),
    remarks: remarksOf(result, details),
    paragraph: paragraphOf(result, details),
    workings,
  };
}
