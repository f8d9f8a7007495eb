// The usual parallel trial, drawn as groups: fixed arms, losses as counts, and summaries where they say everything.
import { armSizes } from "../../../../calculators/shared/arms.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import { drawDropout, evenTimetable } from "../../../../src/trial/follow.ts";
import { checkTrialSize, drawCompleters } from "../../../../src/trial/sizes.ts";
import type { LookShortcut, TrialModel } from "../../generator.ts";
import { GroupedTrial, hasSummaries, tableOf } from "./groups.ts";
import { personDrawers, predictorsOf, type ParallelTrial, type PersonDrawer } from "./outcomes.ts";
import { summariesByLook } from "./look-summaries.ts";
import { timesByLook } from "./look-times.ts";
import { summaryAnalysis } from "./summary-analysis.ts";

export function parallelShortcut(
  parallel: ParallelTrial,
): Pick<TrialModel<GroupedTrial>, "draw" | "table" | "replicateAnalysis" | "lookShortcut"> {
  const { study, units, clusters, spread } = parallel;
  const { attrition, outcome, accrualTime = 0, followUp = 0, dropoutRate = 0 } = study;
  const { control, treated } = armSizes(units, study.allocation);
  const trial = clusters ? new GroupedTrial(units, treated) : new GroupedTrial(2, 1);
  if (!clusters) trial.recruited.set([control, treated]);
  const { arm, recruited, size, h, mean, squares } = trial;
  const [predictors, drawers, bySummaries] = [predictorsOf(parallel), personDrawers(parallel), hasSummaries(study)];
  if (!bySummaries && !clusters) checkTrialSize("n", "rows", units);

  function drawSummary(stream: Stream, group: number, level: number): void {
    if (outcome === "binary") {
      const events = stream.binomial(size[group], level);
      mean[group] = events / size[group];
      squares[group] = events * (1 - mean[group]);
    } else {
      const sd = spread.errorSds[arm[group]];
      mean[group] = level + (sd * stream.normal()) / Math.sqrt(size[group]);
      squares[group] = sd * sd * stream.chiSquare(size[group] - 1);
    }
  }

  function drawRows(stream: Stream, group: number, start: number, level: number, drawPerson: PersonDrawer): void {
    const { x, y, status } = trial;
    for (let row = start, end = start + size[group]; row < end; row++) {
      if (outcome === "continuous") x[row] = stream.normal();
      y[row] = drawPerson(stream, level, arm[group], x[row]);
      if (outcome !== "survival") continue;
      const plannedEnd = accrualTime > 0 ? followUp + accrualTime * stream.uniform() : followUp;
      const censoring = Math.min(plannedEnd, drawDropout(stream, dropoutRate));
      status[row] = Number(y[row] <= censoring);
      y[row] = Math.min(y[row], censoring);
    }
    if (outcome !== "survival") trial.summarise(group, start);
  }

  return {
    draw(stream, hypothesis) {
      trial.rows = 0;
      for (let group = 0; group < size.length; group++) {
        if (clusters) recruited[group] = clusters.drawSize(stream, group);
        trial.rows += size[group] = drawCompleters(stream, recruited[group], attrition);
        if (clusters) h[group] = stream.normal();
      }
      if (!bySummaries) trial.makeRoom(clusters ? "clusterSize" : "n");
      const [byArm, drawPerson] = [predictors[hypothesis], drawers[hypothesis]];
      for (let group = 0, start = 0; group < size.length; start += size[group++]) {
        const moved = clusters && hypothesis === "effect" && arm[group] === 1 ? clusters.shift(recruited[group]) : 0;
        const level = clusters ? clusters.effect.draw(stream, byArm[arm[group]] + moved, h[group]) : byArm[arm[group]];
        if (bySummaries) drawSummary(stream, group, level);
        else drawRows(stream, group, start, level, drawPerson);
      }
      return trial;
    },
    lookShortcut(cuts) {
      if (clusters) return undefined;
      const timetable = parallel.structure?.timetable ?? evenTimetable(study);
      if (outcome === "survival") return timesByLook(parallel, timetable, cuts) as LookShortcut<unknown>;
      return bySummaries ? (summariesByLook(parallel, cuts) as LookShortcut<unknown>) : undefined;
    },
    table: (drawn, stream) => tableOf(study, drawn, stream(), clusters !== undefined),
    replicateAnalysis: (analysis, test) => summaryAnalysis(study, analysis, test, clusters && units),
  };
}
