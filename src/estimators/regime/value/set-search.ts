// The least value of an objective over a confidence set: random points on its boundary, then descents from the lowest.
// The objective jumps whenever a row's best treatment changes, so no search is exact. Sizing and testing share this one.
import type { Stream } from "../../../random/stream.ts";
import { normalise, type ConfidenceSet } from "./confidence-set.ts";
import type { SearchOptions } from "./value-test-keys.ts";

/** sign × (value − max(floor, plain value − margin)) − penalty × SD. */
export interface Objective {
  readonly sign: 1 | -1;
  readonly floor: number;
  readonly margin: number;
  readonly penalty: number;
}

const heightOf = ({ sign, floor, margin, penalty }: Objective, value: number, sd: number, plainValue: number): number =>
  sign * (value - Math.max(floor, plainValue - margin)) - penalty * sd;

const rounds = 5;
const shortestStep = 1 / 8;

export class SetSearch {
  /** The centre, and then the random points. */
  private readonly points: Float64Array;
  /** The value, SD and plain value at each. */
  private readonly figures: Float64Array;
  private readonly heights: Float64Array;
  private readonly slopes: Float64Array;
  private readonly path: readonly Float64Array[];

  constructor(
    readonly set: ConfidenceSet,
    private readonly options: SearchOptions,
  ) {
    const count = options.searchPoints + 1;
    this.points = new Float64Array(count * set.dimension);
    this.figures = new Float64Array(3 * count);
    this.heights = new Float64Array(count);
    this.slopes = new Float64Array(set.scores.length);
    this.path = [0, 1, 2].map(() => new Float64Array(set.dimension));
  }

  drawPoints(stream: Stream): this {
    const { points, set } = this;
    for (let start = set.dimension; start < points.length; start += set.dimension) {
      for (let at = start; at < start + set.dimension; at++) points[at] = stream.normal();
      normalise(points, start, set.second.order);
      normalise(points, start + set.second.order, set.first.order);
    }
    return this;
  }

  /** Evaluates the points once, for any number of objectives. */
  survey(): this {
    const { set, figures } = this;
    for (let point = 0; point < this.heights.length; point++) {
      set.visit(this.points, point * set.dimension);
      figures[3 * point] = set.value;
      figures[3 * point + 1] = set.sd;
      figures[3 * point + 2] = set.plainValue;
    }
    return this;
  }

  least(objective: Objective): number {
    const { heights, figures } = this;
    for (let point = 0; point < heights.length; point++) {
      heights[point] = heightOf(objective, figures[3 * point], figures[3 * point + 1], figures[3 * point + 2]);
    }
    let least = heights[this.lowest()];
    for (let start = 0; start < Math.min(this.options.searchStarts, heights.length); start++) {
      const point = this.lowest();
      heights[point] = Infinity;
      least = Math.min(least, this.descend(objective, point));
    }
    return least;
  }

  private lowest(): number {
    const { heights } = this;
    let lowest = 0;
    for (let point = 1; point < heights.length; point++) if (heights[point] < heights[lowest]) lowest = point;
    return lowest;
  }

  private descend(objective: Objective, start: number): number {
    const { set } = this;
    const [here, goal, trial] = this.path;
    const heightAt = (point: Float64Array): number => {
      set.visit(point);
      return heightOf(objective, set.value, set.sd, set.plainValue);
    };
    for (let at = 0; at < here.length; at++) here[at] = this.points[start * here.length + at];
    let height = heightAt(here);
    for (let round = 0; round < rounds; round++) {
      set.steepest(this.slopesOf(objective), goal);
      let next = Infinity;
      for (let step = 1; step >= shortestStep && !(next < height); step /= 2) {
        for (let at = 0; at < here.length; at++) trial[at] = here[at] + step * (goal[at] - here[at]);
        next = heightAt(trial);
      }
      if (!(next < height)) break;
      here.set(trial);
      height = next;
    }
    return height;
  }

  /** The objective's derivative in each row's score. */
  private slopesOf({ sign, floor, margin, penalty }: Objective): Float64Array {
    const { slopes } = this;
    const { weights, scores, value, sd, plainValue } = this.set;
    const plainWeight = plainValue - margin > floor ? 1 / scores.length : 0;
    const perDeviation = sd > 0 ? penalty / sd : 0;
    for (let row = 0; row < slopes.length; row++) {
      slopes[row] = sign * (weights[row] - plainWeight) - perDeviation * weights[row] * (scores[row] - value);
    }
    return slopes;
  }
}
