// The area under each arm's Kaplan-Meier curve up to a landmark, with the variance of Uno et al. (2014).
import { kaplanMeier } from "../../models/survival/kaplan-meier.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { armRows, endsEarly } from "../follow-up.ts";
import { landmarkKeys } from "../landmark.ts";
import { parallelEstimator } from "./method.ts";
import { survivalOptions, zOptions } from "./options.ts";
import { readSurvival, type SurvivalSample } from "./sample.ts";

const { alpha, test, term } = zOptions;

const fields = { ...survivalOptions, landmark: landmarkKeys.landmark, alpha, test, term } as const satisfies Fields;

function restrictedMeans(
  { columns: [arms], time, status }: SurvivalSample,
  landmark: number,
): { area: number; variance: number }[] {
  return armRows(arms).map((rows, arm) => {
    if (endsEarly(time, status, rows, landmark))
      throw new FitError("In one arm nobody was followed as far as `landmark`. Choose an earlier one.");
    const { times, survival, atRisk, events } = kaplanMeier(time, status, {
      weights: arms.map((own) => Number(own === arm)),
    });
    // From the landmark back, so that the area so far is that after each event.
    let [area, variance, end] = [0, 0, landmark];
    for (let step = times.length - 1; step >= 0; step--) {
      if (times[step] > landmark) continue;
      area += survival[step] * (end - times[step]);
      end = times[step];
      if (atRisk[step] > events[step])
        variance += (area * area * events[step]) / (atRisk[step] * (atRisk[step] - events[step]));
    }
    return { area: area + end, variance };
  });
}

export default parallelEstimator<Values<typeof fields>, SurvivalSample>({
  id: "rmst",
  title: "Restricted mean survival",
  summary: "The difference between two arms in the mean time free of the event, up to a landmark.",
  reads: { shape: "person", roles: { time: "time", status: "status", treatment: "arm" } },
  estimand: "restricted-mean",
  inR: "`survRM2::rmst2` gives the same fit.",
  fields,
  outcomeKind: () => "survival",
  scale: () => "difference",
  read: readSurvival,
  fitter: (sample, { landmark }) => ({
    fit() {
      const [control, treated] = restrictedMeans(sample, landmark);
      const se = Math.sqrt(control.variance + treated.variance);
      return { effect: { estimate: treated.area - control.area, se, df: sample.time.length - 2 } };
    },
    details() {
      const [control, treated] = restrictedMeans(sample, landmark);
      return { controlRmst: control.area, treatedRmst: treated.area };
    },
  }),
});
