import { formatChance, formatNumber } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { treatedShare } from "../arms.ts";
import type { WinDetails } from "./formula.ts";
import { effectKeyOf, kindOf, splitsClusters, type WinStudy } from "./inputs.ts";

type Rule = readonly [holds: boolean, code: string, key: string, message: string];

function splitRules(study: WinStudy, { clustersWithBothArms = 0 }: WinDetails): Rule[] {
  const { clusters = 0, clusterSize = 0, comparison, attrition } = study;
  return [
    [
      clusters < (comparison === "max" ? 100 : 20) || (comparison === "combined" && clustersWithBothArms < 15),
      "few-clusters",
      "clusters",
      `With ${clusters} clusters, ${clustersWithBothArms} of them with both arms, this formula can miss the power by 5 points or more. Check by simulation.`,
    ],
    [
      Boolean(study.clusterSizeCv),
      "size-cv-ignored",
      "clusterSizeCv",
      "The formula for clusters with both arms takes their sizes as equal, and ignores `clusterSizeCv`. A simulation uses it.",
    ],
    [
      attrition > 0 && clusterSize * (1 - attrition) < 6,
      "arms-lost",
      "attrition",
      "Losses can leave clusters this small with one arm, which the formula does not allow for. Check by simulation.",
    ],
  ];
}

function parallelRules(study: WinStudy, details: WinDetails): Rule[] {
  const share = treatedShare(study.allocation);
  const smallerArm = Math.min(share, 1 - share) * (study.clusters ?? details.analysedParticipants);
  const { mao, alternative } = details.formulas ?? {};
  return [
    [
      study.assignment === "individual" && smallerArm < 50,
      "small-trial",
      "n",
      `With about ${formatNumber(Math.round(smallerArm))} analysed in the smaller arm, the large-sample test of pairwise comparisons can reject too often. Check by simulation, and consider the Finkelstein-Schoenfeld test, which holds its level.`,
    ],
    [
      study.assignment === "cluster" && smallerArm < 5,
      "few-clusters",
      "clusters",
      "With fewer than 5 clusters in an arm, neither the power nor the level of the test is assured. Check by simulation.",
    ],
    [
      study.formula === "mao" && (mao?.power ?? 0) > (alternative?.power ?? 1) + 0.01,
      "linear-formula",
      "formula",
      `Mao's formula is linear in the log hazard ratios, and overstates the power here. With the whole effect it is ${formatChance(alternative?.power ?? 0)}.`,
    ],
    [
      kindOf(study) === "summary" && study.tieProbability === 0 && study.measure === "win-ratio",
      "no-ties",
      "tieProbability",
      "`tieProbability` is 0, its default. A win ratio needs a larger trial if some pairs are tied, as most hierarchies leave them.",
    ],
  ];
}

export function warningsOf(study: WinStudy, details: WinDetails): Warning[] {
  const { relativeSizeError = 0, win, loss } = details;
  const rules: Rule[] = [
    [
      win < loss,
      "harmful-effect",
      effectKeyOf(study),
      "As given, the treated arm loses more pairs than it wins. If you meant a benefit, check the direction of the effect.",
    ],
    ...(splitsClusters(study) ? splitRules(study, details) : parallelRules(study, details)),
    [
      study.test === "z" && (study.clusters ?? Infinity) < 100,
      "large-sample-formula",
      "test",
      "With fewer than 100 clusters, the z formula overstates the power of a test that holds its level. Use t.",
    ],
    [
      relativeSizeError > 0.02,
      "imprecise-effect",
      "endpoints",
      `The net benefit is so small that the generated sample fixes the size only to within about ${formatNumber(200 * relativeSizeError, 2)}%.`,
    ],
  ];
  return rules.flatMap(([holds, code, key, message]) => (holds ? [{ code, message, key }] : []));
}
