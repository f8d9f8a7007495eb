// Yu (2021), chapters 2 and 3: courses of treatments that can each work for only some people.
import { pairOf, type ResponseLaw } from "../../../src/estimators/regime/mixture/regimes.ts";
import { sum } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";
import { pairsOf } from "../../../calculators/dynamic-regime/pairs.ts";
import type { ScenarioMakers } from "./makers.ts";
import { sequenceTrials } from "./sequence-trials.ts";

const named = (values: readonly number[], suffix = ""): Record<string, number> =>
  Object.fromEntries(values.map((value, k) => [`tau${k + 1}${suffix}`, value]));

const makers: ScenarioMakers = {
  "yu-two-treatment"(_, study) {
    const [effects, shares, mu, subjectSd] = [
      ensured(study.effects),
      ensured(study.subgroupShares),
      ensured(study.baselineLogit),
      ensured(study.subjectSd),
    ];
    const law: ResponseLaw = {
      pair: (a, b) => pairOf(shares, a, b),
      logit: (k, _, isResponsive) => mu + (isResponsive ? effects[k] : 0),
      subjectSd,
    };
    const truths = { ...named(effects), mu, subjectSd };
    return sequenceTrials(
      { protocol: "two-stage", treatments: 2, hasCovariates: false, law: () => law, truths },
      study,
    );
  },

  "yu-prostate"(_, study) {
    const [effects, responsive, overlaps] = [study.effects, study.responsiveShares, study.overlapShares].map(ensured);
    const [subjectSd, treatmentPairs] = [ensured(study.subjectSd), pairsOf(effects.length)];
    const law: ResponseLaw = {
      pair(a, b) {
        const both = overlaps[treatmentPairs.findIndex((pair) => pair.includes(a) && pair.includes(b))];
        return [1 - responsive[a] - responsive[b] + both, responsive[b] - both, responsive[a] - both, both];
      },
      logit: (k, _, isResponsive) => (isResponsive ? effects[k] : -Infinity),
      subjectSd,
    };
    const truths = { ...named(effects), subjectSd };
    return sequenceTrials(
      { protocol: "switch-on-failure", treatments: effects.length, hasCovariates: false, law: () => law, truths },
      study,
    );
  },

  "yu-prostate-covariates"(_, study) {
    const { pairLogits = [], timeSlopes = [0, 0, 0, 0], stageEffects = [0, 0, 0] } = study;
    const [effects, slopes, subjectSd] = [ensured(study.effects), ensured(study.slopes), ensured(study.subjectSd)];
    const treatmentPairs = pairsOf(4);
    const features = [
      ...ensured(study.subgroupLogits).map((line, k) => ({ line, mask: 1 << k })),
      ...pairLogits.map((line, at) => ({ line, mask: (1 << treatmentPairs[at][0]) | (1 << treatmentPairs[at][1]) })),
    ];
    function law(xz: number, xr: number): ResponseLaw {
      const logs = new Float64Array(16);
      for (const { line, mask } of features)
        for (let z = 0; z < 16; z++) if ((z & mask) === mask) logs[z] += line[0] + line[1] * xz;
      const top = Math.max(...logs);
      const odds = logs.map((log) => Math.exp(log - top));
      const total = sum(odds);
      const shares = odds.map((it) => it / total);
      return {
        pair: (a, b) => pairOf(shares, a, b),
        logit: (k, stage, isResponsive) =>
          isResponsive
            ? effects[k] + slopes[k] * xr + timeSlopes[k] * stage + (stage > 0 ? stageEffects[stage - 1] : 0)
            : -Infinity,
        subjectSd,
      };
    }
    const truths = { ...named(effects), ...named(slopes, ":xr"), subjectSd };
    return sequenceTrials({ protocol: "switch-on-failure", treatments: 4, hasCovariates: true, law, truths }, study);
  },
};

export default makers;
