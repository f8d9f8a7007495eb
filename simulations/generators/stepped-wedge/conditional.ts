// Trials from the logistic or Poisson mixed model itself: a normal effect on the link's scale for each cell.
import { populationMean } from "../../../calculators/stepped-wedge/additions/conditional.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { linkOf } from "../../../calculators/stepped-wedge/outcome.ts";
import type { Group } from "../../../calculators/stepped-wedge/plan.ts";
import { links } from "../../../src/models/glm/links.ts";
import { cellEffectDrawer } from "./cell-effects.ts";
import type { CellMeans, OutcomeModel } from "./outcomes.ts";

/** `medians` are the median cluster's. */
export function conditional(study: Wedge, { measured }: Group, medians: CellMeans): OutcomeModel {
  const { link, mean } = links[linkOf(study)];
  const [predictors, switched] = [medians.means, medians.switched].map((means) => means.map(link));
  const drawEffects = cellEffectDrawer(study, measured, study.cac, study.clusterSd);
  const [effects, level] = [0, 1].map(() => new Float64Array(measured.length));
  return {
    means: medians.means.map((median) => populationMean(study, median)),
    switched: medians.switched.map((median) => populationMean(study, median)),
    traits: 0,
    drawTraits: () => undefined,
    startCluster(stream) {
      drawEffects(stream, effects);
      for (let j = 0; j < level.length; j++) level[j] = mean(predictors[j] + effects[j]);
    },
    measure(stream, cell, _, __, hasSwitched) {
      const own = hasSwitched ? mean(switched[cell] + effects[cell]) : level[cell];
      return study.outcome === "binary" ? Number(stream.chance(own)) : stream.poisson(own);
    },
    cellMean: (cell) => level[cell],
    shortfall: 0,
  };
}
