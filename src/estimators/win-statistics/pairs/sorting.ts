import { countGaps, floats, integers, leastGap, unbeatenGap } from "./sample.ts";
import type { Level, OrderedLevel, Sample, Scores } from "./sample.ts";

function isComplete({ values }: OrderedLevel, size: number): boolean {
  for (let row = 0; row < size; row++) if (Number.isNaN(values[row])) return false;
  return true;
}

/** Thresholds, censoring and gaps make wins non-transitive, so only the last level may have them. */
export const isSortable = ({ levels, size }: Sample): boolean =>
  levels.every(
    (level: Level, depth) =>
      level.kind === "ordered" &&
      (depth === levels.length - 1 || (level.threshold === 0 && !level.events && isComplete(level, size))),
  );

/** Scores a sortable hierarchy by sorting the partners once. Each level narrows the stretch that is still tied. */
export class SortingPath {
  private order: Int32Array = new Int32Array(0);
  private readonly keys: Float64Array[] = [];
  /** Running counts, along the order, of those with a value at the last level, and of those who can be beaten there. */
  private present: Int32Array = new Int32Array(0);
  private beatable: Int32Array = new Int32Array(0);

  score(sample: Sample, people: Int32Array, partners: Int32Array, scores: Scores): void {
    const levels = sample.levels as readonly OrderedLevel[];
    const last = levels.length - 1;
    if (last === 0 && !levels[0].events) this.sortValues(levels[0], partners);
    else this.sortRows(levels, partners);
    const { present, beatable } = this;
    const gaps = levels.map(leastGap);
    const unbeatenGaps = levels.map(unbeatenGap);

    for (let at = 0; at < people.length; at++) {
      const row = people[at];
      for (let depth = 0, from = 0, to = partners.length; depth <= last && from < to; depth++) {
        const { values, events, threshold } = levels[depth];
        if (Number.isNaN(values[row])) break;
        const low = countGaps(this.keys[depth], from, to, values[row], gaps[depth]);
        const high = countGaps(this.keys[depth], from, to, values[row], unbeatenGaps[depth]);
        let wins = low - from;
        let losses = to - high;
        if (depth === last) {
          const isCensored = events !== undefined && events[row] === 0;
          const censoredAlongside = threshold === 0 ? high - low - (beatable[high] - beatable[low]) : 0;
          wins = beatable[isCensored && threshold === 0 ? high : low] - beatable[from];
          losses = isCensored ? 0 : present[to] - present[high] + censoredAlongside;
        }
        scores.wins[row] += wins;
        scores.losses[row] += losses;
        scores.levelWins[depth] += wins;
        scores.levelLosses[depth] += losses;
        from = low;
        to = high;
      }
    }
  }

  private makeRoom(depths: number, count: number): void {
    for (let depth = 0; depth < depths; depth++)
      this.keys[depth] = floats(this.keys[depth] ?? new Float64Array(0), count);
    this.present = integers(this.present, count + 1);
    this.beatable = integers(this.beatable, count + 1);
  }

  /** Bare numbers sort several times faster than rows do. */
  private sortValues({ values }: OrderedLevel, partners: Int32Array): void {
    this.makeRoom(1, partners.length);
    const keys = this.keys[0].subarray(0, partners.length);
    for (let at = 0; at < keys.length; at++) keys[at] = values[partners[at]];
    keys.sort();
    for (let at = 0; at < keys.length; at++) {
      this.beatable[at + 1] = this.present[at + 1] = this.present[at] + Number(!Number.isNaN(keys[at]));
    }
  }

  private sortRows(levels: readonly OrderedLevel[], partners: Int32Array): void {
    this.makeRoom(levels.length, partners.length);
    const order = (this.order = integers(this.order, partners.length)).subarray(0, partners.length);
    order.set(partners);
    order.sort((first, second) => {
      for (const { values } of levels) {
        const difference = values[first] - values[second];
        if (Number.isNaN(difference)) return Number(Number.isNaN(values[first])) - Number(Number.isNaN(values[second]));
        if (difference !== 0) return difference;
      }
      return 0;
    });
    const { values, events } = levels[levels.length - 1];
    for (let at = 0; at < order.length; at++) {
      const row = order[at];
      for (let depth = 0; depth < levels.length; depth++) this.keys[depth][at] = levels[depth].values[row];
      const isPresent = !Number.isNaN(values[row]);
      this.present[at + 1] = this.present[at] + Number(isPresent);
      this.beatable[at + 1] = this.beatable[at] + Number(isPresent && (!events || events[row] === 1));
    }
  }
}
