// The value of a regime by inverse probability weighting, with or without augmentation.
import { sum } from "../../../numerics/sums.ts";
import { FitError } from "../../../study/errors.ts";
import { choices, type ChoiceField } from "../../../study/fields.ts";
import { BackwardFit } from "../backward/fit.ts";
import { receivedChances } from "../propensity.ts";
import { directionOf, type RegimeOptions } from "../stage-keys.ts";
import type { StageFit } from "../backward/stage-fit.ts";
import { totalOutcome, type StagedData } from "../staged-data.ts";

export interface ValueOptions extends RegimeOptions {
  readonly estimator: "aipw" | "ipw" | "normalized-ipw";
}

export const estimatorField = {
  kind: "choice",
  choices: choices({
    aipw: "Augmented weighting",
    ipw: "Inverse probability weighting",
    "normalized-ipw": "Normalised weighting",
  }),
  default: "aipw",
  label: "Estimator of the value",
  help: "Augmentation adds Q-learning's models, and is usually the most precise.",
} as const satisfies ChoiceField;

export const nobodyFollowed = "Nobody followed the regime at every stage, so weighting cannot estimate its value.";

/** For each row, after some stages: its weight, and the augmentation so far. */
export interface Followed {
  readonly weights: Float64Array;
  readonly augmentation: Float64Array;
}

/** The models, fitted once for any number of regimes. */
export class WeightedValue {
  readonly outcome: Float64Array;
  readonly received: readonly Float64Array[];
  private readonly models: readonly StageFit[] | undefined;

  constructor(
    readonly data: StagedData,
    private readonly options: ValueOptions,
  ) {
    this.outcome = totalOutcome(data);
    this.received = data.stages.map(receivedChances);
    const total = {
      ...data,
      outcome: this.outcome,
      stages: data.stages.map((stage) => ({ ...stage, reward: undefined })),
    };
    const method = { equations: "q-learning", pseudoOutcome: "fitted", direction: directionOf(options) } as const;
    this.models = options.estimator === "aipw" ? new BackwardFit(total, method).fit().stages : undefined;
  }

  start(): Followed {
    return { weights: new Float64Array(this.data.rows).fill(1), augmentation: new Float64Array(this.data.rows) };
  }

  /** Takes each row through a stage at which the regime gives it `decide(row)`, which is ±1. */
  advance(index: number, before: Followed, decide: (row: number) => number, after: Followed = this.start()): Followed {
    const { treatment } = this.data.stages[index];
    const [received, model] = [this.received[index], this.models?.[index]];
    for (let row = 0; row < treatment.length; row++) {
      const decision = decide(row);
      const weight = before.weights[row];
      const next = treatment[row] === -decision ? 0 : weight / received[row];
      after.weights[row] = next;
      after.augmentation[row] =
        before.augmentation[row] + (model ? (weight - next) * (model.level[row] + decision * model.effect[row]) : 0);
    }
    return after;
  }

  /** From the state after the last stage. The models count as known. */
  estimate({ weights, augmentation }: Followed): { value: number; se: number; followers: number } {
    const { outcome } = this;
    const followers = weights.filter((weight) => weight > 0).length;
    if (followers === 0 && !this.models) throw new FitError(nobodyFollowed);
    const isNormalised = this.options.estimator === "normalized-ipw";
    const divisor = isNormalised ? sum(weights) : outcome.length;
    const summands = weights.map((weight, row) => weight * outcome[row] + augmentation[row]);
    const value = sum(summands) / divisor;
    const squares = summands.map((summand, row) => (summand - value * (isNormalised ? weights[row] : 1)) ** 2);
    return { value, se: Math.sqrt(sum(squares)) / divisor, followers };
  }
}
