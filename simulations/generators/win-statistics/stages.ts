// A win trial's part of the shared stages.
import { treatedShare } from "../../../calculators/shared/arms.ts";
import { hasClusters, splitsClusters, type WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { clusterCounts, treatedIn } from "../../../calculators/win-statistics/layout.ts";
import { ensured } from "../../../src/study/validate.ts";
import { allocator, isOneBlock } from "../../../src/trial/allocator.ts";
import { assignToTwoArms, stratumColumn } from "../../../src/trial/assign.ts";
import { enrolClusters, enrolPeople } from "../../../src/trial/enrol.ts";
import type { Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import { twoArms } from "../shared/allocation.ts";
import { sizeDrawer, type Trials } from "./cells.ts";

/** The first clusters are dealt whole, and the people of each of the others are dealt apart. */
function assignWithinClusters(study: WinStudy): Stage {
  const { control, treated } = clusterCounts(study, ensured(study.clusters));
  const [allocation, share] = [twoArms(study, study.allocation), treatedShare(study.allocation)];
  const allocateWhole = allocator({ ...allocation, counts: [control, treated] });
  return {
    name: "assign",
    needsRows: !isOneBlock(study),
    run({ arm, size, assigned }, stream) {
      allocateWhole(arm.subarray(0, control + treated), stream);
      for (let cluster = 0, start = 0; cluster < size.length; start += size[cluster++]) {
        const [people, inTreated] = [assigned.subarray(start, start + size[cluster]), treatedIn(size[cluster], share)];
        if (cluster < control + treated) people.fill(arm[cluster]);
        else allocator({ ...allocation, counts: [people.length - inTreated, inTreated] })(people, stream);
      }
    },
  };
}

export function winStages(study: WinStudy, trials: Trials): DesignStages {
  const units = ensured(study.clusters ?? study.n);
  return {
    enrol: hasClusters(study) ? enrolClusters(units, sizeDrawer(study)) : enrolPeople(units),
    assign: [
      splitsClusters(study) ? assignWithinClusters(study) : assignToTwoArms(twoArms(study, study.allocation, units)),
    ],
    respond: {
      name: "respond",
      drawsOutcomes: true,
      run: (trial, stream, hypothesis) => trials.respond(trial, stream, hypothesis),
    },
    table: (trial) =>
      trial.observed({
        id: trial.labels("id"),
        ...(hasClusters(study) && { cluster: trial.labels("cluster", trial.unit) }),
        ...stratumColumn(study, trial),
        treatment: trial.assigned,
        ...trials.outcomeColumns(trial),
      }),
  };
}
