// Constrained randomisation: one allocation is drawn from those that balance the clusters' covariates best.
import { allocationsOf } from "../random/allocations.ts";
import { balancedNames } from "./cluster-keys.ts";
import type { Stage } from "./stage.ts";

/** It draws the covariates too, and writes each cluster's `chance`: the share of the kept allocations that treat it. */
export function constrain([control, treated]: readonly number[], covariates: number, share: number): Stage {
  const clusters = control + treated;
  const members = Array.from({ length: clusters }, (_, cluster) => cluster);
  return {
    name: "assign",
    needsRows: true,
    run(trial, stream) {
      const list = allocationsOf(clusters, [{ members, treated }]);
      const columns = balancedNames(covariates).map((name) => stream.normals(trial.byUnit(name)));
      const { kept } = list.bestBalanced(columns, share);
      const [chosen, { arm }, chance] = [kept[stream.index(kept.length)], trial, trial.byUnit("chance")];
      for (const cluster of members) {
        arm[cluster] = list.isTreated(chosen, cluster);
        // With equal arms an allocation is as well balanced as its mirror image.
        chance[cluster] =
          control === treated ? 0.5 : kept.reduce((count, at) => count + list.isTreated(at, cluster), 0) / kept.length;
      }
      trial.spread(arm, trial.assigned);
    },
  };
}
