// Each design's shortcut against its stages: two routes that share no loop must give trials that are analysed alike.
import { expect, test } from "vitest";
import { Runner } from "../../simulations/engine/runner.ts";
import { summarise } from "../../simulations/engine/summary.ts";
import { jobFor } from "../../simulations/engine/tasks.ts";
import { expectNear } from "../support/expect.ts";

const survival = {
  outcome: "survival",
  hazardRatio: 0.6,
  controlRate: 0.5,
  accrualTime: 2,
  followUp: 1,
  dropoutRate: 0.1,
};
const risks = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.5 };
const rates = { outcome: "count", controlRate: 1, treatedRate: 0.7 };
const twoArm = { design: "two-arm", n: 90, allocation: 1 / 3, attrition: 0.2 };
const parallel = { design: "cluster-parallel", clusters: 20, clusterSize: 8, clusterSizeCv: 0.5, attrition: 0.2 };
const wedge = {
  design: "stepped-wedge",
  sequences: 3,
  clusters: 12,
  clusterSize: 5,
  icc: 0.1,
  cac: 0.7,
  attrition: 0.1,
};
const cohort = { sampling: "open-cohort", churn: 0.3, churnModel: "geometric", iac: 0.4 };
const smart = { design: "smart", n: 120, responseRate: [0.3, 0.5], attrition: 0.1 };
const clusterSmart = {
  design: "cluster-smart",
  clusters: 40,
  clusterSize: 4,
  icc: 0.2,
  responseRate: 0.4,
  effectSize: 0.5,
};
const ordinal = { design: "win-statistics", controlProbabilities: [0.3, 0.4, 0.3], oddsRatio: 2, attrition: 0.1 };
const endpoints = [
  { name: "death", type: "survival", controlRate: 0.3, hazardRatio: 0.6, terminal: true },
  { name: "admission", type: "count", controlRate: 1, treatedRate: 0.6 },
];

const studies = {
  "two means": { ...twoArm, effectSize: 0.5, treatedSd: 1.5, r2Individual: 0.3 },
  "two means by summaries": { ...twoArm, effectSize: 0.5 },
  "two risks": { ...twoArm, ...risks },
  "two rates": { ...twoArm, ...rates, dispersion: 0.5, exposure: 2 },
  "two hazards": { ...twoArm, ...survival },
  "two means with looks": { ...twoArm, effectSize: 0.6, looks: [0.4, 0.7], efficacy: "pocock", futility: "z" },
  "two hazards with looks": { ...twoArm, ...survival, looks: [0.4, 0.7], efficacy: "pocock", maxFollowUp: 2 },
  "clustered means": { ...parallel, effectSize: 0.5, icc: 0.2, r2Cluster: 0.4 },
  "clustered risks": { ...parallel, ...risks, icc: 0.1 },
  "clustered rates": { ...parallel, ...rates, rateCv: 0.3 },
  "clustered hazards": { ...parallel, ...survival, kendallTau: 0.1 },
  "a wedge of means": { ...wedge, effectSize: 0.5, correlation: "decay", effectSd: 0.2, r2Cluster: 0.3 },
  "a wedge's cohort": { ...wedge, ...cohort, effectSize: 0.5, r2Individual: 0.3 },
  "a wedge in batches, from the Poisson mixed model": {
    ...wedge,
    ...rates,
    formula: "conditional",
    batches: 2,
    fill: "near-equal",
  },
  "a wedge of risks": { ...wedge, ...risks, formula: "gls" },
  "a wedge of rates": { ...wedge, ...cohort, ...rates, formula: "gls" },
  "a SMART of means": { ...smart, effectSize: 0.5, smartType: "full", r2Individual: 0.3, secondAllocation: 0.4 },
  "a SMART of risks": { ...smart, ...risks },
  "a SMART with visits": { ...smart, effectSize: 0.5, times: [0, 1, 2], iac: 0.4 },
  "a SMART of times": { ...smart, outcome: "survival", hazardRatio: 0.6, eventProbability: 0.6 },
  "a SMART that screens": { ...smart, aim: "best-regime", effectSize: 0.6 },
  "a pilot SMART": { design: "smart", aim: "pilot", n: 40, responseRate: 0.6, minPerCell: 3 },
  "a cluster SMART": { ...clusterSmart, clusterSizeCv: 0.5, attrition: 0.2, r2Cluster: 0.3, redrawEmptyCells: true },
  "a blocked cluster SMART": { ...clusterSmart, randomisation: "blocked", blockSize: 4, smartType: "adept" },
  "ranked people": { ...ordinal, n: 100 },
  "ranked clusters": { ...ordinal, clusters: 16, clusterSize: 8, icc: 0.1, assignment: "mixed", comparison: "between" },
  "a known win ratio": { design: "win-statistics", winRatio: 1.8, n: 80 },
  "a hierarchy": { design: "win-statistics", endpoints, n: 80, accrualTime: 1, dropoutRate: 0.2, attrition: 0.1 },
};

const replicates = 1200;

function performanceOf(study, byRows) {
  const runner = new Runner({ ...jobFor({ study }, 11), byRows });
  return {
    ...summarise(runner, runner.run(0, replicates)).analyses.primary,
    columns: Object.keys(runner.table(0).columns),
  };
}

test.each(Object.entries(studies))("%s", (_, study) => {
  const [shortcut, rows] = [false, true].map((byRows) => performanceOf(study, byRows));
  // Four standard errors of a difference between two independent runs.
  const margin = (4 * Math.SQRT2) / Math.sqrt(replicates);
  expect(rows.columns).toEqual(shortcut.columns);
  for (const name of ["power", "typeIError"].filter((each) => each in shortcut)) {
    const rate = (rows[name] + shortcut[name]) / 2;
    expectNear(rows[name], shortcut[name], margin * Math.sqrt(rate * (1 - rate)), name);
  }
  if (shortcut.empiricalSe === undefined) return;
  expectNear(rows.details.meanEstimate, shortcut.details.meanEstimate, margin * shortcut.empiricalSe, "mean");
  expectNear(rows.empiricalSe / shortcut.empiricalSe, 1, margin / Math.SQRT2, "empirical SE");
  // A fitted standard error here varies by at most a third of its mean.
  expectNear(rows.modelSe / shortcut.modelSe, 1, margin / 3, "model SE");
});
