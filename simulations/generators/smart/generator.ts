import type { Smart } from "../../../calculators/smart/inputs.ts";
import type { Generator } from "../generator.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { checkGenerable } from "../shared/smart/targets.ts";
import { measuredModel } from "./measured.ts";
import type { People } from "./people.ts";
import { survivalModel } from "./survival.ts";

const generator: Generator<Smart, People> = {
  model(study, { plan }) {
    checkGenerable(study);
    checkTrialSize("n", "rows", study.n * (study.times?.length ?? 1));
    return study.outcome === "survival" ? survivalModel(study) : measuredModel(study, plan);
  },
};

export default generator;
