import { fisherP } from "../../models/glm/hypergeometric.ts";
import { riskDifferenceVariance } from "../../models/glm/restricted-risks.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator } from "./method.ts";
import { outcomeOptions, zOptions } from "./options.ts";
import { armTotals, readSample, type Sample } from "./sample.ts";

const { alpha, test, term } = zOptions;

const fields = { ...outcomeOptions, alpha, test, term } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "fisher",
  title: "Fisher's exact test",
  summary: "The risk difference between two arms of individuals, with a Wald interval and Fisher's p-value.",
  reads: { shape: "person", alsoTakes: ["trials"], roles: { outcome: "outcome", treatment: "arm" } },
  estimand: "marginal-effect",
  inR: "`fisher.test` gives the p-value, and `prop.test(correct = FALSE)` the interval.",
  fields,
  outcomeKind: () => "binomial",
  scale: () => "difference",
  read: readSample,
  fitter: ({ cells }) => ({
    fit() {
      const { rows, means: risks } = armTotals(cells);
      const events = [Math.round(rows[0] * risks[0]), Math.round(rows[1] * risks[1])] as const;
      const [se, df] = [Math.sqrt(riskDifferenceVariance(risks, rows)), rows[0] + rows[1] - 2];
      return { effect: { estimate: risks[1] - risks[0], se, df, exactP: (side) => fisherP(rows, events, side) } };
    },
    details() {
      const [controlRisk, treatedRisk] = armTotals(cells).means;
      return { controlRisk, treatedRisk };
    },
  }),
});
