import type { DynamicRegime } from "../../calculators/dynamic-regime/inputs.ts";
import { scenarios } from "../../calculators/dynamic-regime/scenarios.ts";
import { formatStated } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import { unpublished, type Accounting } from "./account.ts";

const account: Accounting<DynamicRegime> = ({ study: { scenario, term, valueTolerance }, analysis }) => {
  const source = scenarios[scenario].source.replace(/(?<=\d\)), [A-Z].*/, "");
  const coefficient = term && verbatim(`“${term.replaceAll(":", " × ")}”`);
  return {
    opening: [
      `We studied how well a dynamic treatment regime can be learned from data that follow ${source}.`,
      valueTolerance &&
        `A learned regime is within tolerance if its mean outcome is within ${formatStated(valueTolerance)} of ${scenario.startsWith("rose-survival") ? "what the method learns from a very large trial" : "the best regime's"}.`,
    ],
    estimand: coefficient
      ? `the coefficient ${coefficient} in the effect of treatment`
      : "the regime with the best mean of {outcome}; a learned regime is judged by its own true mean",
    scale: "coefficient of the fitted rule",
    uncertain: ["secondStageEffect", "confounderEffect", "heteroscedasticity", "tailoringStrength", "n"],
    generation: [
      `Trials were drawn from ${source}. Each learned regime was scored by its true mean outcome, as an exact sum or on one fixed test population.`,
    ],
    methods: [
      scenario !== "own-model" && `The scenario is ${source}.`,
      unpublished(
        "the scoring of learned regimes",
        term !== undefined && analysis?.variance === "sandwich" && "the sandwich variance across stages",
      ),
    ],
  };
};

export default account;
