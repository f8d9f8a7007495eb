// The standard stress test of each design.
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import type { Design } from "../../calculators/core/design.ts";
import { populationOf } from "../../calculators/core/truth.ts";
import type { Parallel } from "../../calculators/shared/parallel/inputs.ts";
import type { SmartPlan } from "../../calculators/shared/smart/plan.ts";
import { completed } from "../../calculators/stepped-wedge/additions/completed.ts";
import type { Wedge } from "../../calculators/stepped-wedge/inputs.ts";
import { layoutOf } from "../../calculators/stepped-wedge/layout.ts";
import { controlMean, effectOf, linkOf, nullEffect, treatedMean } from "../../calculators/stepped-wedge/outcome.ts";
import { armTotals } from "../../src/estimators/smart/aims.ts";
import type { LinkName } from "../../src/models/glm/links.ts";
import { unlessRefused } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";
import type { Study } from "../../src/study/results.ts";
import type { Departure, Proposal } from "./departure.ts";
import { fewerRecruits, moreClustering, moreLoss, numberIn, outcomeProposals, parallelProposals } from "./proposals.ts";
import { moreDropout, raised, rarerEvents, switching, unequalSizes } from "./proposals.ts";
import { smallerEffect } from "./smaller-effect.ts";

const opening = (study: Draft, riskScale: LinkName = "identity"): Proposal[] => [
  { label: "Smaller effect", truth: smallerEffect(study, riskScale) },
  fewerRecruits,
];

function twoArm(study: Study): Proposal[] {
  const sd = numberIn(study, "sd");
  return [
    ...opening(study),
    ...parallelProposals(study as Study & Parallel),
    raised("Wider spread under treatment", { treatedSd: sd, ...study }, "treatedSd", () => 1.5 * Number(sd)),
    raised("More dispersion", study, "dispersion", (value) => Math.min(1000, Math.max(0.25, 1.5 * value))),
    ...weakerStructure(study),
    switching(study.arms ? 0 : 0.05),
  ];
}

/** Whatever the design counts on to gain precision gives less. */
const weakerStructure = (study: Draft): Proposal[] => [
  Number(study.r2Strata) > 0 && {
    label: study.randomisation === "matched" ? "Pairs are less alike" : "Strata explain less",
    truth: { r2Strata: forEditing(Number(study.r2Strata) / 2) },
  },
  ...["baselineCorrelation", "cac"].map(
    (key) =>
      study.baseline !== undefined &&
      Number(study[key]) > 0 && {
        label: "The baseline predicts less",
        truth: { [key]: forEditing(0.75 * Number(study[key])) },
      },
  ),
  raised("Groups are more alike", study, "treatedIcc", (icc) => Math.min(0.99, Math.max(2 * icc, 0.01))),
];

const clusterParallel = (study: Study): Proposal[] => [
  ...opening(study, study.margin === undefined ? "logit" : "identity"),
  ...parallelProposals(study as Study & Parallel),
  ...(study.subclusters === undefined ? moreClustering(study, 0.01) : [closerSubclusters(study as Study & Wedge)]),
  ...weakerStructure(study),
  unequalSizes(study, 0.3),
  switching(study.arms ? 0 : 0.1),
];

function steppedWedge(study: Study): Proposal[] {
  if (study.scenario) return [];
  const wedge = completed(study as Study & Wedge);
  const { effectSize, difference, effectCurve, batchOffset, clusterSd } = wedge;
  const effect = effectSize ?? difference ?? treatedMean(wedge) - controlMean(wedge);
  const isNested = wedge.subclusters !== undefined;
  const later = (offset: number): number => offset + Math.ceil(layoutOf(wedge)[0].length / 4);
  return [
    ...opening(study, linkOf(wedge)),
    moreLoss(study),
    wedge.outcome === "survival" && moreDropout(study as Study & Parallel),
    ...outcomeProposals(study, effectOf(wedge) - nullEffect(wedge)),
    ...(isNested ? [closerSubclusters(wedge)] : moreClustering(study)),
    raised("Stronger clustering", study, "clusterSd", () => Math.min(3, Math.SQRT2 * Number(clusterSd))),
    {
      label: "Correlation decays",
      truth: { cac: forEditing(0.8 * wedge.cac), ...(wedge.outcome !== "survival" && { correlation: "decay" }) },
    },
    effectCurve.every((share) => share === 1) && { label: "Effect builds slowly", truth: { effectCurve: [0.5, 1] } },
    raised("Effect varies between clusters", { effectSd: 0, ...study }, "effectSd", () => Math.abs(effect) / 2),
    unequalSizes(study),
    raised("More clusters are lost", study, "clusterAttrition", (share) => Math.min(0.9, share + 0.1)),
    batchOffset !== undefined && {
      label: "Batches start late",
      truth: { batchOffset: typeof batchOffset === "number" ? later(batchOffset) : batchOffset.map(later) },
    },
    switching(),
  ];
}

/** Half as much again at every level. */
function closerSubclusters({ icc, subclusterIcc = [] }: Wedge): Proposal {
  const [top, ...lower] = [icc, subclusterIcc].flat().map((own) => forEditing(Math.min(1.5 * own, (1 + own) / 2)));
  return { label: "Stronger clustering", truth: { icc: top, subclusterIcc: lower.length > 1 ? lower : lower[0] } };
}

function smartProposals(study: Study): Proposal[] {
  const plan = study as Study & SmartPlan;
  const effect = numberIn(study, "effectSize") ?? numberIn(study, "difference");
  // The last arm is the control, which no departure selects from.
  const favoured = Number(armTotals(plan).at(-1)) > 0 ? -1 : 1;
  const side = favoured * (effect ?? Number(study.treatedRisk) - Number(study.controlRisk));
  function moved(label: string, by: number): Proposal {
    const within = (rate: number): number =>
      forEditing(by < 0 ? Math.min(rate, Math.max(0.05, rate + by)) : Math.max(rate, Math.min(0.95, rate + by)));
    const { responseRate: rate, tree } = plan;
    const ofArms = tree?.map(({ responseRate }) =>
      responseRate === undefined ? {} : { responseRate: within(responseRate) },
    );
    const truth = {
      ...(rate !== undefined && { responseRate: typeof rate === "number" ? within(rate) : rate.map(within) }),
      ...(ofArms?.some((arm) => "responseRate" in arm) && { tree: ofArms }),
    };
    return { label, truth };
  }
  return [
    ...opening(study, study.margin === undefined ? "logit" : "identity"),
    plan.aim !== "pilot" && moreLoss(study),
    ...outcomeProposals(study, side),
    moved("Fewer respond", -0.15),
    moved("More respond", 0.15),
  ];
}

const smart = (study: Study): Proposal[] => [
  ...smartProposals(study),
  !study.responseGap && { label: "Responders do better", truth: { responseGap: 0.5 } },
  lessAlike(study),
];

/** Every correlation over visits, at three quarters of its planned value. */
function lessAlike(study: Study): Proposal {
  const keys = ["cac", "iac", "baselineCorrelation"].filter((key) => study[key] !== undefined);
  return {
    label: "Visits are less alike",
    truth: Object.fromEntries(keys.map((key) => [key, forEditing(0.75 * Number(study[key]))])),
  };
}

const clusterSmart = (study: Study): Proposal[] => [
  ...smartProposals(study),
  ...(study.aim === "pilot" ? [] : [...moreClustering(study), unequalSizes(study), lessAlike(study)]),
];

function winStatistics(study: Study): Proposal[] {
  const { endpoints, endpointCorrelation: correlation } = study;
  const higher = (value: number): number =>
    value === 1 ? 1 : forEditing(Math.max(value, Math.min(0.95, value + 0.3)));
  const endpointCorrelation = Array.isArray(correlation)
    ? correlation.map((row: number[]) => row.map(higher))
    : higher(Number(correlation));
  return [
    ...opening(study),
    moreLoss(study),
    raised("More ties", study, "tieProbability", (share) => Math.min(0.99, share + 0.1)),
    Array.isArray(endpoints) &&
      endpoints.some((endpoint: Draft) => endpoint.controlRate ?? endpoint.controlRisk) && {
        label: "Rarer events",
        truth: { endpoints: endpoints.map(rarerEvents) },
      },
    Array.isArray(endpoints) &&
      endpoints.length > 1 && { label: "Endpoints are more alike", truth: { endpointCorrelation } },
    switching(study.arms ? 0 : 0.05),
    raised("More drop out", study, "dropoutRate", (rate) => 2 * rate),
    ...moreClustering(study),
    unequalSizes(study),
  ];
}

const specialised = (study: Study): Proposal[] => [...opening(study), moreLoss(study)];

const byDesign: Readonly<Record<string, (study: Study) => Proposal[]>> = {
  "two-arm": twoArm,
  "cluster-parallel": clusterParallel,
  "stepped-wedge": steppedWedge,
  smart,
  "cluster-smart": clusterSmart,
  "win-statistics": winStatistics,
};

/** For a complete plan. A row is left out if it changes nothing, or if this study cannot have it. */
export function standardDepartures(design: Design, { truth: stated, ...plan }: Study): Departure[] {
  const study = design.resolve?.(plan) ?? plan;
  const changes = ({ truth }: Departure): boolean =>
    Object.entries(truth).some(([key, value]) => JSON.stringify(value) !== JSON.stringify(study[key]));
  const isPossible = ({ truth }: Departure): boolean =>
    Object.keys(truth).every((key) => Object.hasOwn(truthFieldsOf(design), key)) &&
    unlessRefused(() => populationOf(design, { ...plan, truth })) !== undefined;
  const proposals = (byDesign[design.id] ?? specialised)(study);
  return [stated && { label: "The stated truth", truth: stated }, ...proposals].flatMap((row) =>
    row && changes(row) && isPossible(row) ? [row] : [],
  );
}
