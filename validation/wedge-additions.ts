// node scripts/run.js validation/wedge-additions.ts: the stepped wedge's additions, each by formula and by a large
// simulation. Its table is in docs/designs/stepped-wedge.md.
import { calculate } from "../calculators/core/calculate.ts";
import { simulate } from "../simulations/simulate.ts";
import type { Draft } from "../src/study/fields.ts";

const replicates = 10_000;
const wedge = { design: "stepped-wedge", sequences: 4, clusters: 24, clusterSize: 20, icc: 0.03, cac: 0.8 };
const risks = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.21 };
const rates = { outcome: "count", controlRate: 1, treatedRate: 0.8 };
const nested = { subclusters: 4, subclusterIcc: 0.12 };
const stratified = (method: string, clusters: number, strata: number): Draft => ({
  ...{ ...risks, clusters, clusterSize: 40, randomisation: "stratified", strata },
  ...(method.endsWith("glmm") && { formula: "conditional" }),
  analyses: { primary: { method, strata: "stratum", ...(method.endsWith("gee") && { nonNegativeIcc: true }) } },
});

const studies: Record<string, Draft> = {
  "Subclusters, risks, GEE": { ...risks, ...nested },
  "Subclusters, counts, GEE": { ...rates, ...nested },
  "Two levels of subclusters, means": { effectSize: 0.22, subclusters: [2, 2], subclusterIcc: [0.08, 0.2] },
  "Logistic mixed model, decay": { ...risks, formula: "conditional", correlation: "decay" },
  "Poisson mixed model, decay": { ...rates, formula: "conditional", correlation: "decay" },
  "GEE adjusted for 3 strata, 24 clusters": stratified("stepped-wedge-gee", 24, 3),
  "GEE adjusted for 4 strata, 16 clusters": stratified("stepped-wedge-gee", 16, 4),
  "Logistic mixed model adjusted for 4 strata, 16 clusters": stratified("stepped-wedge-glmm", 16, 4),
  "Three batches, by batch, risks": { ...risks, batches: 3, batchOffset: 2 },
  "Three batches, by the calendar, risks": { ...risks, batches: 3, batchOffset: 2, batchPeriodEffects: "calendar" },
  "Margin of 8 points on a risk (level 2.5%)": { ...risks, treatedRisk: 0.3, margin: 0.08 },
  "Logistic mixed model, a CV of 1.4": { ...risks, formula: "conditional", clusterSizeCv: 1.4 },
  "ANCOVA, a fifth of 40 clusters lost": { effectSize: 0.25, formula: "ancova", clusters: 40, clusterAttrition: 0.2 },
  "Time to an event, in two batches": {
    ...{ outcome: "survival", icc: undefined, kendallTau: 0.05, hazardRatio: 0.7, controlMedian: 6 },
    ...{ followUp: 12, dropoutRate: 0.01, clusterSize: 10, batches: 2 },
  },
};

console.log("| Study | Formula | Simulated power | Type I error |\n| --- | --- | --- | --- |");
for (const [name, own] of Object.entries(studies)) {
  const { study, power } = calculate({ ...wedge, ...own });
  const { unconditionalPower, typeIError } = (await simulate(study, { replicates, workers: 1 })).analyses.primary;
  console.log(
    `| ${[name, ...[power, unconditionalPower, typeIError].map((share) => share?.toFixed(3))].join(" | ")} |`,
  );
}
