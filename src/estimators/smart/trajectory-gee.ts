// What the GEEs for repeated measures share, whether the outcome is continuous or binary.
import { FitError, refuse } from "../../study/errors.ts";
import type { LongitudinalOptions } from "./longitudinal-options.ts";
import { ReplicatedGee } from "./replicated-gee.ts";
import { effectContrast, trajectoriesOf, type Trajectories, type TrajectoryChoice } from "./trajectories.ts";
import type { ResidualSums } from "./visit-block.ts";
import type { VisitPattern, Visits } from "./visits.ts";

export const mostIterations = 100;

/** The weighted mean product of a unit's residuals (neighbours only, under AR(1)), over their mean square. */
export const correlationFrom = ({ squares, visits, products, pairs }: ResidualSums): number =>
  pairs > 0 ? Math.min(0.99, Math.max(0, products / pairs / (squares / visits))) : 0;

function choiceAt(options: LongitudinalOptions, times: readonly number[]): TrajectoryChoice {
  const [{ changeTime, model }, lastTime] = [options, times[times.length - 1]];
  if (model === "embedded" && times.length === 2) return { ...options, changeTime: undefined, firstTime: times[0] };
  if (model !== "embedded" && model !== "piecewise") return options;
  if (changeTime === undefined)
    refuse("changeTime", "`changeTime` is missing. It must be the time of the last visit before re-randomisation.");
  if (changeTime >= lastTime)
    refuse("changeTime", `\`changeTime\` is ${changeTime}, but must be before the last time, ${lastTime}.`);
  return options;
}

/** One object serves trials with the same patterns of visits. */
export abstract class TrajectoryGee extends ReplicatedGee<LongitudinalOptions> {
  readonly curves: Trajectories;
  readonly effect: readonly number[];
  readonly lastTime: number;
  correlation = 0;
  variance = 0;
  hasConverged = true;
  /** The number of variables: the covariates, and then the outcome. */
  protected readonly width: number;
  protected readonly estimatesCorrelation: boolean;
  private readonly isFollowed: readonly boolean[];

  constructor(
    options: LongitudinalOptions,
    protected readonly patterns: readonly VisitPattern[],
    capacity: number,
  ) {
    const times = [...new Set(patterns.flatMap((pattern) => pattern.times))].sort((a, b) => a - b);
    const choice = choiceAt(options, times);
    const curves = trajectoriesOf(choice);
    super(options, capacity, curves.termNames.length + options.covariates.length, options.weights);
    this.curves = curves;
    this.lastTime = times[times.length - 1];
    this.effect = effectContrast(choice, options.estimand, this.lastTime);
    this.width = options.covariates.length + 1;
    this.estimatesCorrelation = options.correlation !== "independence" && options.fixedCorrelation === undefined;
    this.isFollowed = this.cells.map((_, cell) => curves.regimes.some((regime) => regime.cells.includes(cell)));
  }

  /** May centre `data.values` in place. */
  abstract fit(data: Visits): void;

  isEmpty(cell: number): boolean {
    return this.kept.cellCounts[cell] === 0 && this.isFollowed[cell];
  }

  /** Counts the units, and gives each cell's weight. All are kept, since any unit helps to estimate the weights. */
  protected weigh({ count, cell }: Visits): readonly number[] {
    const { kept } = this;
    kept.count = count;
    kept.cellCounts.fill(0);
    this.used = 0;
    for (let unit = 0; unit < count; unit++) {
      kept.cellCounts[(kept.cell[unit] = cell[unit])]++;
      if (this.isFollowed[cell[unit]]) this.used++;
    }
    const unfollowed = this.curves.regimes.find((regime) => regime.cells.every((at) => kept.cellCounts[at] === 0));
    if (unfollowed) throw new FitError(`Nobody followed regime ${unfollowed.name}.`);
    if (this.used <= this.equations.order) throw new FitError("The comparison has no more people than coefficients.");
    return this.cellWeights();
  }
}
