// Sequences that are filled one cluster at a time, each going where it leaves the smallest variance.
import { ensured } from "../../../src/study/validate.ts";
import { remembering } from "../../core/memory.ts";
import type { Wedge } from "../inputs.ts";
import { sequenceCount } from "../layout.ts";
import { groupsOf } from "../plan.ts";
import { Pooling } from "./pooling.ts";
import { closedPrecision, isPooled } from "./precision.ts";

export const mostFilled = 1000;

export const isFilled = ({ fill = "equal" }: Wedge): boolean => fill !== "equal";

/** What each sequence starts with. ANCOVA needs two to estimate its variance. */
export const firstShare = ({ formula }: Wedge): number => (formula === "ancova" ? 2 : 1);

/** The clusters so far. */
interface Filling {
  varianceWith(row: number): number;
  add(row: number): void;
}

function fillingOf(study: Wedge, counts: readonly number[]): Filling {
  const groups = groupsOf({ ...study, clustersPerSequence: counts });
  if (!isPooled(study)) {
    const grown = (row: number): typeof groups =>
      groups.map((group, at) => ({ ...group, count: counts[at] + Number(at === row) }));
    return { varianceWith: (row) => closedPrecision(study, grown(row)).variance, add: () => undefined };
  }
  const pooling = new Pooling(study, groups);
  const parts = groups.map((_, row) => pooling.partOf(row));
  parts.forEach((part, row) => pooling.add(part, counts[row]));
  return { varianceWith: (row) => pooling.estimate(parts[row]).variance, add: (row) => pooling.add(parts[row]) };
}

/** Gives the counts at any total. They are ranked once for each cluster, and only as far as is asked for. */
const fillerOf = remembering(
  (study: Wedge): ((total: number) => number[]) => {
    const start = new Array<number>(sequenceCount(study)).fill(firstShare(study));
    const [counts, chosen] = [[...start], new Array<number>()];
    const filling = fillingOf(study, counts);
    function addOne(): void {
      const fewest = Math.min(...counts);
      let [best, least] = [-1, Infinity];
      counts.forEach((count, row) => {
        if (study.fill === "near-equal" && count > fewest) return;
        const variance = filling.varianceWith(row);
        // Mirror images tie, and rounding error must not choose between them.
        if (best < 0 || variance < least * (1 - 1e-9)) [best, least] = [row, variance];
      });
      filling.add(best);
      counts[best]++;
      chosen.push(best);
    }
    return (total) => {
      const extra = total - start.length * firstShare(study);
      while (chosen.length < extra) addOne();
      const found = [...start];
      for (let at = 0; at < extra; at++) found[chosen[at]]++;
      return found;
    };
  },
  8,
  (study) => ({ ...study, clusters: 0, clustersPerSequence: 0, effectSize: 0, difference: 0, analyses: 0, truth: 0 }),
);

/** The study with each sequence's count beside its total, if it fills them so. */
export const filled = (study: Wedge): Wedge =>
  isFilled(study) ? { ...study, clustersPerSequence: fillerOf(study)(ensured(study.clusters)) } : study;
