import { hasCovariate, isBinary, timesOf } from "../../../calculators/shared/smart/study.ts";
import type { Smart } from "../../../calculators/smart/inputs.ts";
import { cellVariances, covariateSlope } from "../../../calculators/smart/outcomes.ts";
import { enrolPeople } from "../../../src/trial/enrol.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import type { Generator, TrialModel } from "../generator.ts";
import { checkGenerable } from "../shared/smart/analyses.ts";
import { repeatedModel } from "../shared/smart/repeated.ts";
import { measuredModel } from "./measured.ts";
import { survivalModel } from "./survival.ts";

const generator: Generator<Smart> = {
  model(study, { plan }) {
    const times = timesOf(study);
    checkGenerable(study);
    checkTrialSize("n", "rows", study.n * (times?.length ?? 1));
    if (study.outcome === "survival") return survivalModel(study) as TrialModel<unknown>;
    const isAdjusted = hasCovariate(study) || hasCovariate(plan);
    // Normal outcomes that do not decide response can be drawn after the paths, which is quicker.
    if (!times || (!isBinary(study) && !study.responseCorrelation))
      return measuredModel(study, plan, isAdjusted) as TrialModel<unknown>;
    return repeatedModel(study, {
      enrol: enrolPeople(study.n),
      units: study.n,
      hasClusters: false,
      sds: cellVariances(study).map(Math.sqrt),
      slope: isAdjusted ? covariateSlope(study) : undefined,
    }) as TrialModel<unknown>;
  },
};

export default generator;
