import { restrictedRisks, riskDifferenceVariance, type ByArm } from "../../models/glm/restricted-risks.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator, type Term } from "./method.ts";
import { outcomeOptions, riskMargin, strata, zOptions } from "./options.ts";
import { armTotals, readStratifiedSample, treatmentColumn, type Sample } from "./sample.ts";

const fields = {
  ...outcomeOptions,
  strata,
  continuity: {
    kind: "boolean",
    default: false,
    advanced: true,
    label: "Continuity correction",
    help: "Yates's correction, which makes the test cautious. It leaves the estimate and its interval alone.",
  },
  ...zOptions,
  margin: riskMargin,
} as const satisfies Fields;

type Options = Values<typeof fields>;

interface TwoByTwo {
  readonly rows: ByArm;
  readonly means: ByArm;
}

/** Of each stratum that holds both arms. */
function tablesOf({ cells, strata }: Sample): TwoByTwo[] {
  if (!strata) return [armTotals(cells)];
  const tables: ReturnType<typeof armTotals>[] = [];
  strata.forEach((stratum, cell) => {
    const [table, arm] = [
      (tables[stratum] ??= { rows: [0, 0], means: [0, 0] }),
      cells.means[3 * cell + treatmentColumn],
    ];
    [table.rows[arm], table.means[arm]] = [cells.size[cell], cells.means[3 * cell + 2]];
  });
  return tables.filter(({ rows }) => rows[0] > 0 && rows[1] > 0);
}

/** The strata's differences, weighted by n₀n₁/n. With no margin, the test is Cochran, Mantel and Haenszel's. */
function riskDifference(sample: Sample, { margin = 0, continuity }: Options): Term {
  const tables = tablesOf(sample);
  if (tables.length === 0) throw new FitError("No stratum holds both arms.");
  let [weights, total, variance, nullVariance, people] = [0, 0, 0, 0, 0];
  for (const { rows, means: risks } of tables) {
    const n = rows[0] + rows[1];
    const weight = (rows[0] * rows[1]) / n;
    const atNull = riskDifferenceVariance(restrictedRisks(risks, rows, margin), rows);
    weights += weight;
    people += n;
    total += weight * (risks[1] - risks[0]);
    variance += weight ** 2 * riskDifferenceVariance(risks, rows);
    nullVariance += weight ** 2 * atNull * (sample.strata ? n / (n - 1) : 1);
  }
  const estimate = tables.length === 1 ? tables[0].means[1] - tables[0].means[0] : total / weights;
  const distance = Math.max(0, Math.abs(estimate - margin) - (continuity ? 0.5 / weights : 0));
  const statistic =
    nullVariance > 0 ? (Math.sign(estimate - margin) * distance * weights) / Math.sqrt(nullVariance) : undefined;
  return { estimate, se: Math.sqrt(variance) / weights, statistic, df: people - 1 - tables.length };
}

export default parallelEstimator<Options, Sample>({
  id: "proportions",
  title: "Two proportions",
  summary:
    "The risk difference between two arms of individuals, with a Wald interval and the score (chi-squared) test.",
  reads: { shape: "person", alsoTakes: ["trials"], roles: { outcome: "outcome", treatment: "arm", strata: "strata" } },
  estimand: "marginal-effect",
  inR: "`prop.test(correct = FALSE)` gives the interval and, with no margin, the test. With strata the test is `mantelhaen.test(correct = FALSE)`.",
  fields,
  outcomeKind: () => "binomial",
  scale: () => "difference",
  read: readStratifiedSample,
  fitter: (sample, options) => ({
    fit: () => ({ effect: riskDifference(sample, options) }),
    details() {
      const [controlRisk, treatedRisk] = armTotals(sample.cells).means;
      return { controlRisk, treatedRisk };
    },
  }),
});
