import { Logistic } from "../../models/glm/logistic.ts";
import { combine, innerProduct } from "../../numerics/columns/arithmetic.ts";
import { zeros, type Blank } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import type { StageData } from "./staged-data.ts";

/** A stage's chances of the treated arm: as stated, or else by logistic regression. */
export class Propensity {
  private readonly model: Logistic | undefined;

  constructor(
    private readonly data: StageData,
    blank: Blank = zeros,
  ) {
    if (data.stage.probability !== undefined || data.propensity.length === 1) return;
    const treated = combine([data.eligible, data.treatment], [0.5, 0.5], 0, blank(data.treatment.length));
    this.model = new Logistic(data.propensity, treated);
  }

  /** Later fits are to resamples, and start from the last one. */
  anchor(): void {
    this.model?.anchor();
  }

  fit(weights: Float64Array | undefined, into: Float64Array): Float64Array {
    const { stage, index, eligible, treatment } = this.data;
    if (!this.model) {
      return into.fill(
        stage.probability ??
          (1 + innerProduct(treatment, eligible, weights) / innerProduct(eligible, eligible, weights)) / 2,
      );
    }
    try {
      return this.model.fit(weights, into);
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
      throw new FitError(
        `The \`propensity\` model of stage ${index + 1} cannot be fitted: its terms follow from each other, or decide the treatment.`,
      );
    }
  }
}

const treatmentChances = (data: StageData, weights?: Float64Array): Float64Array =>
  new Propensity(data).fit(weights, new Float64Array(data.eligible.length));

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
