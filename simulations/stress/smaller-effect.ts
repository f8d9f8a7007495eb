// The effect with a fifth of it gone, on the scale of its test. Under a margin it moves a fifth of the way there.
import { orderedCells } from "../../calculators/shared/smart/cells.ts";
import { nearerMargin, nullMeans } from "../../calculators/shared/smart/null-cells.ts";
import type { GivenCell, SmartTrial } from "../../calculators/shared/smart/study.ts";
import { links, type LinkName } from "../../src/models/glm/links.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";

const kept = 0.8;

function shrunk(value: number, none: number, scale: LinkName = "identity"): number {
  const { link, mean } = links[scale];
  return forEditing(mean(link(none) + kept * (link(value) - link(none))));
}

function smallerCells(study: SmartTrial): GivenCell[] {
  const atNull = nullMeans(study);
  return orderedCells(study).map((cell, at) => {
    const course = [cell.risk ?? cell.mean ?? 0].flat().map((mean, visit) => shrunk(mean, atNull[visit][at]));
    if (cell.risk !== undefined) return { ...cell, risk: course[0] };
    return { ...cell, mean: typeof cell.mean === "number" ? course[0] : course };
  });
}

/** For a study, or one endpoint of a hierarchy. `riskScale` is that on which two risks are tested. */
export function smallerEffect(study: Draft, riskScale: LinkName): Draft {
  const { sd = 1, controlRisk = 0, controlRate = 0, ...given } = study as Partial<Record<string, number>>;
  const effect =
    given.difference ?? (given.treatedRisk ? given.treatedRisk - controlRisk : (given.effectSize ?? 0) * sd);
  const margin = Array.isArray(study.margin) ? nearerMargin(study.margin, effect) : given.margin;
  const nulls: Readonly<Record<string, readonly [none: number, scale?: LinkName]>> = {
    effectSize: [(margin ?? 0) / sd],
    difference: [margin ?? 0],
    treatedRisk: [controlRisk + (margin ?? 0), riskScale],
    treatedRate: [controlRate * (margin ?? 1), "log"],
    hazardRatio: [margin ?? 1, "log"],
    winRatio: [1, "log"],
    winOdds: [1, "log"],
    oddsRatio: [1, "log"],
    winProbability: [0.5],
    netBenefit: [0],
    latentShift: [0],
    logEffect: [0],
    causeEffect: [0],
    hazardEffect: [0],
    riskRatio: [1, "log"],
    rateRatio: [1, "log"],
    relativeReduction: [0],
  };
  const { arms, outcomes } = study;
  const shared = { margin, sd, controlRisk, controlRate, controlProbabilities: study.controlProbabilities };
  if (Array.isArray(arms)) return { arms: arms.map((arm: Draft) => smallerEffect({ ...shared, ...arm }, riskScale)) };
  if (Array.isArray(outcomes)) return { outcomes: outcomes.map((each: Draft) => smallerEffect(each, riskScale)) };
  const { endpoints, cells, regimeGaps, controlProbabilities, treatedProbabilities } = study;
  if (Array.isArray(endpoints)) return { endpoints: endpoints.map((each: Draft) => smallerEffect(each, "identity")) };
  if (Array.isArray(cells)) return { cells: smallerCells(study as Draft & SmartTrial) };
  if (Array.isArray(study.regimeRisks)) {
    const risks = study.regimeRisks as number[];
    const best = (study.direction === "decrease" ? Math.min : Math.max)(...risks);
    const least = given.difference && { difference: shrunk(given.difference, 0) };
    return { regimeRisks: risks.map((risk) => shrunk(risk, best)), ...least };
  }
  if (Array.isArray(treatedProbabilities) && Array.isArray(controlProbabilities)) {
    // Not rounded as the others are, since they must still sum to 1.
    const mixed = (share: number, at: number): number => kept * share + (1 - kept) * controlProbabilities[at];
    return { treatedProbabilities: treatedProbabilities.map((share, at) => Number(mixed(share, at).toFixed(10))) };
  }
  const key = Object.keys(nulls).find((name) => typeof study[name] === "number");
  return {
    ...(key && { [key]: shrunk(Number(study[key]), ...nulls[key]) }),
    ...(Array.isArray(regimeGaps) && { regimeGaps: regimeGaps.map((gap: number) => shrunk(gap, 0)) }),
  };
}
