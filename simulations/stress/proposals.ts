// The rows of the standard stress test. Each is worse than planned, but plausible. Their sizes are our own proposals.
import { armLevels, distanceFromNull } from "../../calculators/shared/parallel/effect.ts";
import type { Parallel } from "../../calculators/shared/parallel/inputs.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";
import type { Proposal } from "./departure.ts";

/** A study's numbers. A key that it lacks, or that holds something else, is undefined. */
export const numberIn = (study: Draft, key: string): number | undefined =>
  typeof study[key] === "number" ? study[key] : undefined;

/** A row that raises one key, and is left out if that would be no worse than the plan. */
export function raised(label: string, study: Draft, key: string, to: (value: number) => number): Proposal {
  const value = numberIn(study, key);
  return value !== undefined && to(value) > value && { label, truth: { [key]: forEditing(to(value)) } };
}

export const fewerRecruits: Proposal = { label: "Fewer recruits", truth: { recruitedShare: 0.8 } };

export function moreLoss(study: Draft): Proposal {
  const { times, retention } = study as Partial<Record<string, number[]>>;
  if (!times || !retention) return raised("More are lost", study, "attrition", (share) => Math.min(0.99, share + 0.1));
  const fewer = (share: number, at: number): number =>
    forEditing(Math.max(share / 2, share - (0.1 * times[at]) / Math.max(...times)));
  return { label: "More are lost", truth: { retention: retention.map(fewer) } };
}

/** A tenth more have dropped out by the median follow-up. */
export function moreDropout(study: Parallel): Proposal {
  const { dropout } = study as { dropout?: { share: number; time: number } };
  if (dropout)
    return { label: "More drop out", truth: { dropout: { ...dropout, share: forEditing(0.1 + 0.9 * dropout.share) } } };
  // A trial that ends by its events has no follow-up of its own, so the median time to one stands in.
  const time = (study.followUp ?? Math.LN2 / armLevels(study)[0]) + (study.accrualTime ?? 0) / 2;
  const rateAfter = (rate: number): number => -Math.log(Math.max(0.01, Math.exp(-rate * time) - 0.1)) / time;
  return raised("More drop out", { ...study }, "dropoutRate", rateAfter);
}

export const largerSd = (study: Draft): Proposal => raised("Larger standard deviation", study, "sd", (sd) => 1.2 * sd);

export const skewed: Proposal = { label: "Skewed outcome", truth: { skewness: 2 } };

/** The rarer of a binary outcome's two values, or a count, is a quarter rarer in both arms. */
export function rarerEvents(study: Draft): Draft {
  const { controlRisk, treatedRisk = 0, controlRate, treatedRate } = study as Partial<Record<string, number>>;
  if (controlRisk !== undefined) {
    const rarer = (risk: number): number => forEditing(controlRisk <= 0.5 ? 0.75 * risk : 1 - 0.75 * (1 - risk));
    return { controlRisk: rarer(controlRisk), treatedRisk: rarer(treatedRisk) };
  }
  if (Array.isArray(study.controlHazards))
    return {
      controlHazards: study.controlHazards.map((piece: Draft) => ({
        ...piece,
        rate: forEditing(0.75 * Number(piece.rate)),
      })),
    };
  const median = numberIn(study, "controlMedian");
  return {
    ...(median && { controlMedian: forEditing(median / 0.75) }),
    ...(controlRate && { controlRate: forEditing(0.75 * controlRate) }),
    ...(treatedRate && { treatedRate: forEditing(0.75 * treatedRate) }),
  };
}

/** The treated who do worst are lost, which flatters treatment. `side` is 1 where higher outcomes favour it. */
export const selectiveLoss = (study: Draft, side: number): Proposal => ({
  label: "Loss depends on the outcome",
  truth: {
    lossOddsRatio: side < 0 ? 2 : 0.5,
    ...(Number(study.attrition) < 0.1 && !study.retention && { attrition: 0.1 }),
  },
});

/** The rows for the outcome of any design but win statistics. */
export const outcomeProposals = (study: Draft, side: number): Proposal[] => [
  largerSd(study),
  skewed,
  { label: "Rarer events", truth: rarerEvents(study) },
  selectiveLoss(study, side),
];

/** Each outcome has its own spread or risk, and a correlation helps when all must succeed and hurts when any may. */
function ofSeveralOutcomes({ outcomes, endpointCorrelation: ρ, success }: Draft): Proposal[] {
  if (!Array.isArray(outcomes)) return [];
  const each = (change: (outcome: Draft) => Draft | false): Draft => ({
    outcomes: outcomes.map((own: Draft) => change(own) || {}),
  });
  const has = (key: string): boolean => outcomes.some((own: Draft) => key in own);
  const moved = (r: number): number =>
    r === 1 ? 1 : forEditing(success === "all" ? r - Math.abs(r) / 2 : (1 + r) / 2);
  return [
    has("sd") && {
      label: "Larger standard deviation",
      truth: each(({ sd }) => sd !== undefined && { sd: forEditing(1.2 * Number(sd)) }),
    },
    has("treatedRisk") && { label: "Rarer events", truth: each((own) => "treatedRisk" in own && rarerEvents(own)) },
    {
      label: `Outcomes are ${success === "all" ? "less" : "more"} alike`,
      truth: { endpointCorrelation: Array.isArray(ρ) ? ρ.map((row: number[]) => row.map(moved)) : moved(Number(ρ)) },
    },
  ];
}

export function parallelProposals(study: Parallel): Proposal[] {
  const isSurvival = study.outcome === "survival";
  const draft: Draft = { ...study };
  return [
    ...ofSeveralOutcomes(draft),
    Boolean(draft.times && draft.iac) && {
      label: "Visits are less alike",
      truth: { iac: forEditing(0.75 * Number(draft.iac)) },
    },
    isSurvival ? moreDropout(study) : moreLoss(draft),
    ...outcomeProposals(draft, distanceFromNull(study)),
    isSurvival && { label: "Delayed effect", truth: { effectDelay: forEditing(Math.LN2 / armLevels(study)[0] / 4) } },
  ];
}

export const switching = (contamination?: number): Proposal => ({
  label: contamination ? "Some switch arms" : "Some go untreated",
  truth: { nonAdherence: 0.1, ...(contamination && { contamination }) },
});

/** Whichever measure of clustering the study has. */
export const moreClustering = (study: Draft, leastRise = 0): Proposal[] => [
  ...Object.entries({ icc: 0.99, latentIcc: 0.99, kendallTau: 0.8 })
    .filter(([key]) => key !== "kendallTau" || study.endpoints === undefined)
    .map(([key, most]) =>
      raised("Stronger clustering", study, key, (value) => Math.min(most, Math.max(2 * value, value + leastRise))),
    ),
  ...["rateCv", "riskCv", "meanCv"].map((key) =>
    raised("Stronger clustering", study, key, (cv) => Math.min(10, 1.5 * cv)),
  ),
];

export const unequalSizes = (study: Draft, rise = 0): Proposal =>
  raised("Less equal cluster sizes", study, "clusterSizeCv", (cv) => Math.min(1.99, Math.max(0.6, cv + rise)));
