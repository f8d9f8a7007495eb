// The analyses that a win trial can compare. A page needs none but the first for its first answer.
import type { Analysis } from "../../src/study/results.ts";
import { fields, hasClusters, splitsClusters, type WinStudy } from "./inputs.ts";

export function analysesToCompare(study: WinStudy): Record<string, Analysis> {
  const [pairwise, door] = [{ method: "pairwise-comparisons" }, { method: "cluster-door" }];
  if (splitsClusters(study)) {
    const terms = fields.comparison.choices.toSorted(
      (a, b) => Number(b.value === study.comparison) - Number(a.value === study.comparison),
    );
    return Object.fromEntries(terms.map(({ value, label }) => [label, { ...door, term: value }]));
  }
  if (hasClusters(study)) {
    return {
      "Cluster scores (Fang)": pairwise,
      "Between-cluster DOOR (Shao)": door,
      "Mixed model of win fractions (Zou)": { method: "win-fraction-mixed" },
      "Ignoring the clusters": { ...pairwise, variance: "u-statistic" },
    };
  }
  return {
    "U-statistic variance": pairwise,
    "Variance under the null (Dong)": { ...pairwise, variance: "null" },
    "Variance from ties (Yu and Ganju)": { ...pairwise, variance: "yu-ganju" },
    "Finkelstein-Schoenfeld": { method: "finkelstein-schoenfeld" },
  };
}
