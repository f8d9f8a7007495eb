import { families, fitGlm } from "../../models/glm.ts";
import { innerProduct, toModelMatrix } from "../../models/least-squares.ts";
import { FitError } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import type { StageData } from "./staged-data.ts";

/** Each row's chance of the treated arm: as stated, or else by logistic regression. */
export function treatmentChances(
  { stage, index, eligible, treatment, propensity }: StageData,
  weights?: Float64Array,
  into: Float64Array = new Float64Array(eligible.length),
): Float64Array {
  if (stage.probability !== undefined) return into.fill(stage.probability);
  try {
    if (propensity.length === 1) {
      return into.fill(
        (1 + innerProduct(treatment, eligible, weights) / innerProduct(eligible, eligible, weights)) / 2,
      );
    }
    const treated = treatment.map((arm) => Number(arm === 1));
    into.set(fitGlm(toModelMatrix(propensity), treated, families.binomial, weights).means);
    return into;
  } catch (error) {
    if (!(error instanceof FitError)) throw error;
    throw new FitError(
      `The \`propensity\` model of stage ${index + 1} cannot be fitted: its terms follow from each other, or decide the treatment.`,
    );
  }
}

/** The chance of the treatment that each row received; 1 where there was no choice. */
export const receivedChances = (data: StageData): Float64Array =>
  treatmentChances(data).map((chance, row) =>
    data.treatment[row] === 0 ? 1 : data.treatment[row] === 1 ? chance : 1 - chance,
  );

export function overlapWarnings(received: readonly Float64Array[]): Warning[] {
  const index = received.findIndex((chances) => chances.some((chance) => chance < 0.02));
  if (index < 0) return [];
  const message = `At stage ${index + 1} someone received a treatment that had a chance below 2%. A few rows then carry much of the weight, and the estimate is unsteady.`;
  return [{ code: "extreme-weights", message, key: `stages[${index}].propensity` }];
}
