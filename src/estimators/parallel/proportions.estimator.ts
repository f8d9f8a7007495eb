import { riskDifferenceVariance, riskScore } from "../../models/glm/restricted-risks.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator } from "./method.ts";
import { outcomeOptions, riskMargin, zOptions } from "./options.ts";
import { armTotals, readSample, type Sample } from "./sample.ts";

const fields = { ...outcomeOptions, ...zOptions, margin: riskMargin } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "proportions",
  title: "Two proportions",
  summary:
    "The risk difference between two arms of individuals, with a Wald interval and the score (chi-squared) test.",
  reads: { shape: "person", alsoTakes: ["trials"], roles: { outcome: "outcome", treatment: "arm" } },
  estimand: "marginal-effect",
  inR: "`prop.test(correct = FALSE)` gives the interval and, with no margin, the test.",
  fields,
  outcomeKind: () => "binomial",
  scale: () => "difference",
  read: readSample,
  fitter: ({ cells }, { margin = 0 }) => ({
    fit() {
      const { rows, means: risks } = armTotals(cells);
      const se = Math.sqrt(riskDifferenceVariance(risks, rows));
      const statistic = riskScore(risks, rows, margin);
      return { effect: { estimate: risks[1] - risks[0], se, statistic, df: rows[0] + rows[1] - 2 } };
    },
    details() {
      const [controlRisk, treatedRisk] = armTotals(cells).means;
      return { controlRisk, treatedRisk };
    },
  }),
});
