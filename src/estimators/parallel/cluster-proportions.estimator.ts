import { riskDifferenceVariance, riskScore, riskScoreInterval } from "../../models/glm/restricted-risks.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { noEquivalentInR } from "../declaration.ts";
import { anovaIcc, weightedRisks } from "./cluster-risks.ts";
import { parallelEstimator } from "./method.ts";
import { cluster, outcomeOptions, riskMargin, tOptions } from "./options.ts";
import { readSample, type Sample } from "./sample.ts";

const fields = { ...outcomeOptions, cluster, ...tOptions, margin: riskMargin } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "cluster-proportions",
  title: "Score test of risks in clusters",
  summary: "The risk difference in a parallel cluster trial, by a test that holds its level against a margin.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster" },
  },
  estimand: "marginal-effect",
  inR: noEquivalentInR,
  fields,
  outcomeKind: () => "binomial",
  scale: () => "difference",
  read: readSample,
  fitter: ({ cells }, { margin = 0 }) => ({
    fit() {
      const { weights, risks } = weightedRisks(cells, anovaIcc(cells));
      return {
        effect: {
          estimate: risks[1] - risks[0],
          se: Math.sqrt(riskDifferenceVariance(risks, weights)),
          df: cells.count - 2,
          statistic: riskScore(risks, weights, margin),
          interval: (critical) => riskScoreInterval(risks, weights, critical),
        },
      };
    },
    details() {
      const icc = anovaIcc(cells);
      const [controlRisk, treatedRisk] = weightedRisks(cells, icc).risks;
      return { icc, controlRisk, treatedRisk };
    },
  }),
});
