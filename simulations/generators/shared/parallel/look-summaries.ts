// The shortcut for a trial of people with looks: each arm's summaries grow by those of the people who have come since.
import { armsOfTotal } from "../../../../calculators/shared/parallel/effect.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import { unitsAtLook, type Cut } from "../../../../src/trial/looks/cuts.ts";
import { drawCompleters } from "../../../../src/trial/sizes.ts";
import type { LookShortcut } from "../../generator.ts";
import { GroupedTrial } from "./groups.ts";
import { predictorsOf, type ParallelTrial } from "./outcomes.ts";

export function summariesByLook(parallel: ParallelTrial, cuts: readonly Cut[]): LookShortcut<GroupedTrial> | undefined {
  const { study, units, spread } = parallel;
  const [arms, predictors, empty] = [
    armsOfTotal(units, study.allocation),
    predictorsOf(parallel),
    new GroupedTrial(2, 1),
  ];
  const looks = cuts.flatMap((cut) => {
    const trial = new GroupedTrial(2, 1);
    if (cut.by === "units") trial.recruited.set(arms.map((size) => unitsAtLook(size, cut.share)));
    return cut.by === "units" ? trial : [];
  });
  let [stream, levels, drawn]: [Stream?, (readonly number[])?, number?] = [];

  function extend(before: GroupedTrial, now: GroupedTrial, arm: number, level: number, random: Stream): void {
    const added = drawCompleters(random, now.recruited[arm] - before.recruited[arm], study.attrition);
    const sd = spread.errorSds[arm];
    const size = (now.size[arm] = before.size[arm] + added);
    const isBinary = study.outcome === "binary";
    const mean =
      added === 0
        ? 0
        : isBinary
          ? random.binomial(added, level) / added
          : level + (sd * random.normal()) / Math.sqrt(added);
    const squares = isBinary ? added * mean * (1 - mean) : sd * sd * random.chiSquare(added - 1);
    const gap = mean - before.mean[arm];
    now.mean[arm] = size === 0 ? 0 : before.mean[arm] + (gap * added) / size;
    now.squares[arm] = size === 0 ? 0 : before.squares[arm] + squares + (gap * gap * before.size[arm] * added) / size;
  }

  if (looks.length === 0) return undefined;
  return {
    start(own, hypothesis) {
      stream = own;
      levels = predictors[hypothesis];
      drawn = 0;
    },
    at(look) {
      for (; stream && levels && drawn !== undefined && drawn <= look; drawn++) {
        for (let arm = 0; arm < 2; arm++)
          extend(drawn === 0 ? empty : looks[drawn - 1], looks[drawn], arm, levels[arm], stream);
        looks[drawn].rows = looks[drawn].size[0] + looks[drawn].size[1];
      }
      return looks[look];
    },
  };
}
