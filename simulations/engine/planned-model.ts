// A plan run in a population: the plan says how trials are analysed, and the population how they arise.
import { designOf } from "../../calculators/core/registry.ts";
import { populationOf } from "../../calculators/core/truth.ts";
import { estimatorOf } from "../../src/estimators/registry.ts";
import type { Analysis, Study } from "../../src/study/results.ts";
import { hasSwitching } from "../../src/trial/adhere.ts";
import type { TrialKeys } from "../../src/trial/stages.ts";
import { sideOf, type TrialModel } from "../generators/generator.ts";
import { generatorOf } from "../generators/registry.ts";
import type { Job } from "./job.ts";

/** One plan: the recommended analysis refers its statistic to the distribution that the formula does. */
export function withStudyTest(recommended: Analysis, { test, df, outcomes }: Study): Analysis {
  // Each of several outcomes has a test of its own already.
  if (outcomes) return recommended;
  const { fields } = estimatorOf(recommended.method);
  const takes = (key: string): boolean =>
    key in fields && (fields[key].applies?.when({ ...recommended, test }) ?? true);
  return {
    ...recommended,
    ...((test === "t" || test === "z") && takes("test") && { test }),
    ...(df !== undefined && takes("df") && { df }),
  };
}

export function plannedModel({ study, seed, data }: Job): { model: TrialModel<unknown>; population: TrialKeys } {
  const design = designOf(study);
  const resolved = (given: Study): Study => design.resolve?.(given) ?? given;
  const [plan, nature, reestimation] = [
    resolved(study),
    resolved(populationOf(design, study)),
    design.reestimation?.(study),
  ];
  // A trial that may grow is generated at its largest, and cut.
  const population = reestimation ? { ...nature, [reestimation.key]: reestimation.largest } : nature;
  const modelOf = (nature: Study): TrialModel<unknown> => generatorOf(design.id).model(nature, { plan, seed, data });
  const actual = modelOf(population);
  const keys = population as TrialKeys;
  if (!study.truth) return { model: actual, population: keys };

  const planned = modelOf(plan);
  const adherent = hasSwitching(keys) ? modelOf({ ...population, nonAdherence: 0, contamination: 0 }) : undefined;
  const model: TrialModel<unknown> = {
    ...actual,
    recommended: planned.recommended,
    inherited: planned.inherited,
    target(analysis, prefix) {
      const [asPlanned, asItIs] = [planned, actual].map((each) => each.target(analysis, prefix));
      return { ...asItIs, side: sideOf(asPlanned), trueSide: sideOf(asItIs) };
    },
    details: (analysis, observed) => ({
      ...actual.details?.(analysis, observed),
      effectIfAdherent: adherent?.target(analysis, "").truth,
    }),
  };
  return { model, population: keys };
}
