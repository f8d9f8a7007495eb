// The effect with a fifth of it gone, on the scale of its test. Under a margin it moves a fifth of the way there.
import { withoutEffect } from "../../calculators/shared/smart/placement.ts";
import { orderedCells } from "../../calculators/shared/smart/cells.ts";
import type { SmartPlan } from "../../calculators/shared/smart/plan.ts";
import { links, type LinkName } from "../../src/models/glm/links.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";

const kept = 0.8;

function shrunk(value: number, none: number, scale: LinkName = "identity"): number {
  const { link, mean } = links[scale];
  return forEditing(mean(link(none) + kept * (link(value) - link(none))));
}

interface Cell {
  readonly a1: 1 | -1;
  readonly response: number;
  readonly a2?: 1 | -1;
  readonly mean: number | readonly number[];
}

function smallerCells(plan: SmartPlan, given: readonly Cell[]): Cell[] {
  const cells = orderedCells(plan.smartType, given);
  const courses = cells.map(({ mean }) => [mean].flat());
  const atNull = courses[0].map((_, visit) =>
    withoutEffect(
      plan,
      courses.map((course) => course[visit]),
    ),
  );
  return cells.map((cell, at) => {
    const course = courses[at].map((mean, visit) => shrunk(mean, atNull[visit][at]));
    return { ...cell, mean: typeof cell.mean === "number" ? course[0] : course };
  });
}

/** For a study, or one endpoint of a hierarchy. `riskScale` is that on which two risks are tested. */
export function smallerEffect(study: Draft, riskScale: LinkName): Draft {
  const { margin, sd = 1, controlRisk = 0, controlRate = 0 } = study as Partial<Record<string, number>>;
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
  };
  const { endpoints, cells, regimeGaps, controlProbabilities, treatedProbabilities } = study;
  if (Array.isArray(endpoints)) return { endpoints: endpoints.map((each: Draft) => smallerEffect(each, "identity")) };
  if (Array.isArray(cells)) return { cells: smallerCells(study as Draft & SmartPlan, cells) };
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
