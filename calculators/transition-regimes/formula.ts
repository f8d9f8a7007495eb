import { regimeOf } from "../../src/estimators/transition-regimes/regimes.ts";
import { NoFormulaError, show } from "../../src/study/errors.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { wholeArms } from "../shared/arms.ts";
import type { Formula } from "../core/design.ts";
import { ignoringSize } from "../core/memory.ts";
import { testDetails, waldPower, zTest, type TestDetails } from "../core/power.ts";
import { samplerCost } from "./analyses.ts";
import { fields, type TransitionRegimes } from "./inputs.ts";
import { modelOf, momentsOf } from "./model.ts";

export interface Comparison {
  readonly difference: number;
  /** Of survival under the two regimes. */
  readonly means: readonly number[];
  readonly sds: readonly number[];
  /** n times the variance of the estimated difference. */
  readonly unitVariance: number;
}

export type TransitionDetails = Comparison & TestDetails;

/** A quarter of the patients follow each regime, and two regimes that start differently share nobody. */
function compared(study: TransitionRegimes): Comparison {
  const [first, second] = ensured(study.compare).map((regime) => momentsOf(modelOf(study), regime));
  return {
    difference: first.mean - second.mean,
    means: [first.mean, second.mean],
    sds: [first.sd, second.sd],
    unitVariance: 4 * (first.sd ** 2 + second.sd ** 2),
  };
}

const comparisonOf = ignoringSize(compared);

const smallTrial = 200;
const heavyTail = 1.5;

function warnings(study: TransitionRegimes): Warning[] {
  const { means, sds } = comparisonOf(study);
  const found: Warning[] = samplerCost(study);
  if (study.n < smallTrial) {
    const message = `Only about ${Math.round(study.n / 4)} patients follow each regime. With fewer than ${smallTrial / 4} the z test rejects too often, and the power may be off. Check it by simulation.`;
    found.push({ code: "small-trial", key: "n", message });
  }
  if (sds.some((sd, index) => sd > heavyTail * means[index])) {
    const message = `Survival is very skewed: its SD is over ${heavyTail} times its mean. A few long lives then decide the result, and the formula is rough. Check it by simulation.`;
    found.push({ code: "skewed-survival", key: "logSd", message });
  }
  return found;
}

const formula: Formula<TransitionRegimes> = {
  power(study) {
    const { difference, unitVariance } = comparisonOf(study);
    return waldPower(difference * Math.sqrt(study.n / unitVariance), zTest(study));
  },
  unknown: () => ({
    ...wholeArms(0.5, fields.n.max, fields.n.min),
    realFrom: 1e-9,
    advice: () => ({
      key: "transitions",
      message: "The two regimes have nearly the same mean survival. Change `transitions` or `compare`.",
    }),
  }),
  participants: ({ n }) => n,
  details(study): TransitionDetails {
    const comparison = comparisonOf(study);
    return { ...comparison, ...testDetails(zTest(study), comparison.difference) };
  },
  warnings,
};

export function formulaOf(study: TransitionRegimes): Formula<TransitionRegimes> {
  const [first, second] = (study.compare ?? []).map(regimeOf);
  const obstacles = [
    ["scenario", study.scenario !== undefined, "a fully randomised trial"],
    ["confounded", study.confounded, "randomised salvage"],
    ["attrition", study.attrition, "every death to be seen"],
    ["compare", first?.frontline === second?.frontline, "regimes with different frontline treatments"],
  ] as const;
  const obstacle = obstacles.find(([, holds]) => holds);
  if (!obstacle) return formula;
  const [key, , need] = obstacle;
  const cost = samplerCost(study).map(({ message }) => ` ${message}`);
  const message = `\`${key}\` is ${show(study[key])}, but the formula needs ${need}. Give \`n\` and simulate the study, or let \`calibrate\` find the size by simulation.${cost.join("")}`;
  throw new NoFormulaError({ key, message });
}
