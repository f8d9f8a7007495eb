import { expect, test } from "vitest";
import { Stream } from "../../src/random/stream.ts";
import { assign, stratumColumn } from "../../src/trial/assign.ts";
import { enrolClusters } from "../../src/trial/enrol.ts";
import { subclusterColumns } from "../../src/trial/nest.ts";
import { Participants } from "../../src/trial/participants.ts";
import { stagesOf } from "../../src/trial/stages.ts";
import { checkStrata, stratumSizes } from "../../src/trial/strata.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

/** A two-arm trial of equal clusters that has no outcomes. */
function trialOf(keys, clusters, size) {
  const trial = new Participants();
  const design = {
    enrol: enrolClusters(clusters, () => size),
    assign: [assign({ ...keys, shares: [2 / 3, 1 / 3], set: 3 })],
    respond: { name: "respond", run() {} },
  };
  for (const stage of stagesOf(keys, design)) stage.run(trial, new Stream(5, 0, stage.name), "effect");
  return trial;
}

test("strata get whole sets as evenly as possible, and the last takes the remainder", () => {
  expect(stratumSizes({ strata: 3 }, 22, 3)).toEqual([9, 6, 7]);
  expect(stratumSizes({ stratumSize: 6 }, 18, 3)).toEqual([6, 6, 6]);
});

test("each stratum holds the arms in their planned shares", () => {
  const keys = { randomisation: "stratified", strata: 4 };
  const trial = trialOf(keys, 27, 1);
  const { stratum } = stratumColumn(keys, trial);
  const treatedIn = (label) => trial.assigned.filter((arm, row) => arm === 1 && stratum[row] === label).length;
  expect([1, 2, 3, 4].map(treatedIn)).toEqual([3, 2, 2, 2]);
});

test.each([
  [{ strata: 5 }, "`strata` is 5"],
  [{ stratumSize: 4 }, "multiple of 3"],
  [{ stratumSize: 9 }, "divide the 12"],
])("refuses %j for 12 units in sets of 3", (keys, text) =>
  expect(refusalOf(() => checkStrata(keys, 12, 3)).message).toContain(text),
);

test("people are dealt in turn to subclusters, each lower one within one upper", () => {
  const keys = { subclusters: [2, 3] };
  const { subcluster, subcluster2 } = subclusterColumns(keys, trialOf(keys, 3, 7));
  expect([...subcluster.subarray(7, 14)]).toEqual([1, 2, 1, 2, 1, 2, 1]);
  expect([...subcluster2.subarray(7, 14)]).toEqual([1, 2, 3, 4, 5, 6, 1]);
});

test("clusters are lost whole, at the stated rate", () => {
  const { lost } = trialOf({ clusterAttrition: 0.2 }, 6000, 2);
  expect(lost.every((isLost, row) => isLost === lost[row - (row % 2)])).toBe(true);
  expectNear(lost.filter(Boolean).length / lost.length, 0.2, 4 * Math.sqrt(0.16 / 6000));
});
