// The formulas for arms, outcomes, visits and margins beside large simulations, as the table of docs/arms-and-outcomes.md.
// node scripts/run.js validation/arms-and-outcomes.ts [REPLICATES] [PATTERN]
import { calculate, simulate } from "../index.ts";
import type { StudyInput } from "../calculators/core/calculate.ts";
import type { Draft } from "../src/study/fields.ts";
import { formatChance } from "../src/study/format.ts";

const people = (study: Draft): StudyInput => ({ design: "two-arm", ...study });
const clusters = (study: Draft): StudyInput => ({ design: "cluster-parallel", clusterSize: 12, icc: 0.05, ...study });
const wins = (study: Draft): StudyInput => ({ design: "win-statistics", ...study });
const arms = (key: string, ...values: number[]): Draft => ({ arms: values.map((value) => ({ [key]: value })) });
const risks = { outcome: "binary", controlRisk: 0.5 };
const categories = { controlProbabilities: [0.3, 0.3, 0.25, 0.15] };
const mixed = { outcomes: [{ effectSize: -0.6 }, { ...risks, treatedRisk: 0.25 }], endpointCorrelation: 0.6 };
const lines = { interceptVariance: 20, slopeVariance: 1.5, residualVariance: 6 };

const studies: Readonly<Record<string, StudyInput>> = {
  "Three arms of means, 2:1:1, stratified": people({
    ...arms("effectSize", 0.7, 0.9),
    allocationRatio: [2, 1, 1],
    randomisation: "stratified",
    stratumSize: 8,
    r2Strata: 0.3,
  }),
  "Three arms of means in a fixed order, with a margin": people({
    ...arms("effectSize", 0.1, 0),
    margin: -0.7,
    multiplicity: "fixed-order",
  }),
  "Three arms of risks, continuity-corrected": people({
    ...risks,
    ...arms("treatedRisk", 0.2, 0.25),
    formula: "continuity-corrected",
    success: "all",
  }),
  "Three arms of counts, Holm": people({
    outcome: "count",
    controlRate: 2,
    dispersion: 0.3,
    ...arms("rateRatio", 0.6, 0.65),
    multiplicity: "holm",
  }),
  "Three arms of survival": people({
    outcome: "survival",
    controlMedian: 12,
    accrualRate: 10,
    followUp: 18,
    ...arms("hazardRatio", 0.5, 0.55),
  }),
  "Three arms with visits": people({ ...arms("effectSize", 0.7, 0.8), times: [0, 1, 2], iac: 0.6, attrition: 0.2 }),
  "Factorial of means": people({ factorial: true, ...arms("effectSize", 0.6, 0.7, 1.2) }),
  "Factorial of risks": people({ ...risks, factorial: true, ...arms("treatedRisk", 0.3, 0.28, 0.1) }),
  "Three arms of clusters, with a baseline": clusters({
    ...arms("effectSize", 0.5, 0.6),
    baseline: "ancova",
    cac: 0.8,
  }),
  "Three arms of clusters, of risks": clusters({ ...risks, ...arms("treatedRisk", 0.27, 0.25) }),
  "Factorial of clusters": clusters({ factorial: true, ...arms("effectSize", 0.5, 0.5, 1) }),
  "Three arms of ranks, in clusters": wins({ ...categories, ...arms("oddsRatio", 2.5, 3), clusterSize: 10, icc: 0.05 }),
  "Three outcomes, any, Holm": people({
    outcomes: [{ effectSize: 0.5 }, { effectSize: -0.6 }, { ...risks, treatedRisk: 0.75 }],
    endpointCorrelation: 0.5,
    success: "any",
  }),
  "A mean and a risk, in clusters": clusters(mixed),
  "The mean of visits, with 30% lost": people({
    times: [0, 1, 2, 3],
    contrast: "mean",
    effectSize: 0.6,
    iac: 0.6,
    correlation: "ar1",
    attrition: 0.3,
  }),
  "Slopes, with 35% lost": people({
    times: [0, 1, 2, 3, 4],
    contrast: "slope",
    difference: 1.2,
    ...lines,
    attrition: 0.35,
  }),
  "Visits with an interim look": people({ times: [0, 1, 2], effectSize: 0.55, iac: 0.6, attrition: 0.2, looks: [0.6] }),
  "Visits in unequal clusters, fading": clusters({
    times: [0, 1, 2],
    effectSize: 0.5,
    iac: 0.6,
    cac: 0.8,
    correlation: "ar1",
    attrition: 0.2,
    clusterSizeCv: 0.4,
  }),
  "Equivalence of means at the last visit": people({
    times: [0, 1, 2],
    effectSize: 0.1,
    iac: 0.6,
    attrition: 0.2,
    margin: [-0.7, 0.7],
  }),
  "Equivalence of hazards": people({
    outcome: "survival",
    controlMedian: 6,
    followUp: 18,
    hazardRatio: 1,
    margin: [0.6, 1.6],
  }),
  "Equivalence of means, in clusters": clusters({ effectSize: 0.05, margin: [-0.5, 0.5] }),
  "Equivalence of risks, in clusters": clusters({ ...risks, treatedRisk: 0.52, margin: [-0.2, 0.2] }),
  "Equivalence of rates, in clusters": clusters({
    outcome: "count",
    icc: undefined,
    controlRate: 2,
    treatedRate: 2,
    rateCv: 0.15,
    margin: [0.7, 1.4],
  }),
  "Fisher's test": people({ outcome: "binary", controlRisk: 0.2, treatedRisk: 0.5, formula: "fisher" }),
  "Continuity-corrected test": people({
    outcome: "binary",
    controlRisk: 0.2,
    treatedRisk: 0.5,
    formula: "continuity-corrected",
  }),
  "A win ratio's margin": wins({ winRatio: 1, tieProbability: 0.2, margin: 0.6 }),
  "A win probability's margin, in clusters": wins({
    ...categories,
    oddsRatio: 1,
    margin: 0.38,
    clusterSize: 10,
    icc: 0.05,
  }),
};

const [replicates = "10000", pattern = ""] = process.argv.slice(2);
console.log("| Trial | Size | Power by formula | Simulated | False positives |\n| --- | --- | --- | --- | --- |");
for (const [name, study] of Object.entries(studies).filter(([title]) => new RegExp(pattern).test(title))) {
  const result = calculate(study);
  const { power = NaN, typeIError = NaN } = (
    await simulate(result.study, { replicates: Number(replicates), workers: 1 })
  ).analyses.primary;
  const size = `${result.solved.value}${result.solved.key === "clusters" ? " clusters" : ""}`;
  console.log(`| ${[name, size, ...[Number(result.power), power, typeIError].map(formatChance)].join(" | ")} |`);
}
