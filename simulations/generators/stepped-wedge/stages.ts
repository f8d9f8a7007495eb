// A stepped wedge's part of the shared stages. Its arms are its groups of like clusters, and a row is one measurement.
import { blockSizesOf } from "../../../calculators/stepped-wedge/checks.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { commonVariance, effectSpread } from "../../../calculators/stepped-wedge/outcome.ts";
import { clusterCount, overlap, type Group } from "../../../calculators/stepped-wedge/plan.ts";
import { sum, sumOf } from "../../../src/numerics/sums.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { asAssigned } from "../../../src/trial/adhere.ts";
import { allocator, isOneBlock } from "../../../src/trial/allocator.ts";
import { stratumColumn } from "../../../src/trial/assign.ts";
import { enrolUnits } from "../../../src/trial/enrol.ts";
import { hasNormalErrors } from "../../../src/trial/error-shape.ts";
import type { TreatedRisk } from "../../../src/trial/lose.ts";
import { subclusterColumns } from "../../../src/trial/nest.ts";
import { checkTrialSize, drawClusterSize } from "../../../src/trial/sizes.ts";
import type { Hypothesis, Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import type { Population } from "../generator.ts";
import type { Covariate, OutcomeModel } from "./outcomes.ts";

/** What the stages and the shortcut both draw from. */
export interface WedgeTrial {
  readonly study: Population<Wedge>;
  readonly groups: readonly Group[];
  readonly covariates: readonly Covariate[];
  /** By group. */
  readonly models: Readonly<Record<Hypothesis, readonly OutcomeModel[]>>;
}

/** The share of a cluster's places whose people were there in the last period that was measured. */
export const stayingShare = (study: Wedge, { measured }: Group, cell: number): number =>
  cell === 0 ? 0 : overlap(study, measured[cell] - measured[cell - 1]);

/** A cluster has a fixed number of places, and whoever leaves one is replaced. */
export const keepsPlace = (study: Wedge, stream: Stream, staying: number, place: number, places: number): boolean =>
  study.churnModel === "geometric" ? stream.chance(staying) : place < Math.round(staying * places);

/** Each batch's clusters are dealt to its own groups. */
function assignWithinBatches({ study, groups }: WedgeTrial): Stage {
  const batches = blockSizesOf(study).map((set, batch) => {
    const counts = groups.flatMap((group) => (group.batch === batch ? group.count : []));
    const clusters = sum(counts);
    const allocate = allocator({ ...study, set, counts, shares: counts.map((count) => count / clusters) });
    return { clusters, allocate, first: groups.findIndex((group) => group.batch === batch) };
  });
  return {
    name: "assign",
    needsRows: !isOneBlock(study),
    run({ arm, stratum }, stream) {
      let start = 0;
      for (const { clusters, allocate, first } of batches) {
        const end = start + clusters;
        allocate(arm.subarray(start, end), stream, stratum.subarray(start, end));
        while (start < end) arm[start++] += first;
      }
    },
  };
}

/** People enter throughout each period, so their follow-up is spread evenly whatever their row. */
const enterEachPeriod = ({ accrualTime = 0 }: Wedge): Stage => ({
  name: "enter each period",
  run({ entry }, stream) {
    for (let row = 0; row < entry.length; row++) entry[row] = accrualTime * stream.uniform();
  },
});

/** Gives each cluster a row for each of its places in each period that its sequence measures. */
const schedule = ({ study, groups }: WedgeTrial): Stage => ({
  name: "schedule",
  run(trial, stream) {
    const { arm, size } = trial;
    const placesIn = (cluster: number, period: number): number =>
      study.clusterSizes ? groups[arm[cluster]].sizes[period] : size[cluster];
    trial.rows = sumOf([...arm], (group, cluster) => sumOf(groups[group].measured, (at) => placesIn(cluster, at)));
    checkTrialSize(study.clusterSizes ? "clusterSizes" : "clusterSize", "rows", trial.rows / 2);
    const { unit, assigned } = trial;
    const [cells, periods, people, seats] = ["cell", "period", "person", "place"].map((name) => trial.byRow(name));
    for (let cluster = 0, row = 0, count = 0; cluster < arm.length; cluster++) {
      const group = groups[arm[cluster]];
      for (let cell = 0; cell < group.measured.length; cell++) {
        const [period, staying] = [group.measured[cell], stayingShare(study, group, cell)];
        for (let place = 0, places = placesIn(cluster, period); place < places; place++, row++) {
          unit[row] = cluster;
          cells[row] = cell;
          periods[row] = period;
          seats[row] = place;
          assigned[row] = group.row[period] ?? 0;
          people[row] = keepsPlace(study, stream, staying, place, places) ? people[row - places] : count++;
        }
      }
    }
  },
});

function respond({ study, models }: WedgeTrial): Stage {
  const mostTraits = Math.max(...[...models.effect, ...models.null].map(({ traits }) => traits));
  const isContinuous = study.outcome === "continuous";
  const variance = isContinuous ? commonVariance(study) : 1;
  const sds = { effect: Math.sqrt(variance + effectSpread(study) ** 2), null: Math.sqrt(variance) };
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: !hasNormalErrors(study) || study.outcome === "survival" || Boolean(study.sizeEffect),
    run(trial, stream, hypothesis) {
      const { unit, arm, size, assigned, received, y, score } = trial;
      const subcluster = study.subclusters === undefined ? undefined : trial.subcluster;
      const [cells, people, x1, x2] = ["cell", "person", "x1", "x2"].map((name) => trial.byRow(name));
      const traits = trial.byRow("traits", mostTraits);
      const [byGroup, treatedSd] = [models[hypothesis], sds[hypothesis]];
      for (let row = 0, seen = 0; row < y.length; row++) {
        const model = byGroup[arm[unit[row]]];
        const cell = cells[row];
        const offset = people[row] * mostTraits;
        const hasSwitched = received[row] !== assigned[row];
        if (row === 0 || unit[row] !== unit[row - 1]) model.startCluster(stream, size[unit[row]]);
        if (people[row] === seen) {
          model.drawTraits(stream, traits, offset);
          seen++;
        }
        y[row] = model.measure(stream, cell, traits, offset, hasSwitched, subcluster?.[row]);
        x1[row] = model.x1?.[cell] ?? 0;
        x2[row] = model.x2 ?? 0;
        const mean = (hasSwitched ? model.switched : model.means)[cell];
        score[row] = isContinuous ? (y[row] - mean) / (received[row] > 0 ? treatedSd : sds.null) : y[row];
      }
    },
  };
}

export function wedgeStages(wedge: WedgeTrial): DesignStages {
  const { study, groups, covariates, models } = wedge;
  const { clusterSize, clusterSizeCv = 0 } = study;
  const [clusters, isSurvival] = [clusterCount(study), study.outcome === "survival"];
  const treatedRisk: TreatedRisk = (hypothesis, trial, row) => {
    const [{ means, switched }, cell] = [models[hypothesis][trial.arm[trial.unit[row]]], trial.byRow("cell")[row]];
    return asAssigned(study, [switched[cell], means[cell]])[1];
  };
  return {
    enrol: enrolUnits(clusters, (stream) => (clusterSize ? drawClusterSize(stream, clusterSize, clusterSizeCv) : 0)),
    assign: [assignWithinBatches(wedge), schedule(wedge), ...(isSurvival ? [enterEachPeriod(study)] : [])],
    places: (trial) => trial.byRow("place"),
    respond: respond(wedge),
    treatedRisk: study.outcome === "binary" ? treatedRisk : undefined,
    table(trial) {
      const ofGroups = (key: "batch" | "sequence"): Float64Array =>
        trial.spread(
          trial.arm.map((group) => groups[group][key] + 1),
          trial.byRow(key),
        );
      return trial.observed({
        cluster: trial.labels("cluster", trial.unit),
        ...(Number(study.batches) > 1 && { batch: ofGroups("batch") }),
        ...stratumColumn(study, trial),
        ...subclusterColumns(study, trial),
        ...(study.sizeEffect && { size: trial.spread(trial.size, trial.byRow("size")) }),
        sequence: ofGroups("sequence"),
        period: trial.labels("period", trial.byRow("period")),
        id: trial.labels("id", trial.byRow("person")),
        treatment: trial.assigned,
        ...Object.fromEntries(covariates.map((name) => [name, trial.byRow(name)])),
        ...(isSurvival ? { time: trial.y, status: trial.status } : { y: trial.y }),
      });
    },
  };
}
