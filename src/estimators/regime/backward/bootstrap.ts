// The ordinary and the m-out-of-n bootstrap of a backward fit.
import { roundUp } from "../../../numerics/rounding.ts";
import type { Stream } from "../../../random/stream.ts";
import { refuse } from "../../../study/errors.ts";
import { formatInput } from "../../../study/format.ts";
import { BackwardFit, type Induction } from "./fit.ts";
import { bootstrapLimits, repeatFit, Resample } from "../resampling.ts";
import type { StagedData } from "../staged-data.ts";

export const resampleSize = (people: number, nonRegularity: number, tuning: number): number =>
  roundUp(people ** (1 - (nonRegularity * tuning) / (1 + tuning)));

const adaptive = { outer: 500, inner: 100, steps: 40, mostPeople: 5000 };

export class BackwardBootstrap {
  private readonly resample: Resample;
  private readonly refit: BackwardFit;
  private readonly people: number;

  constructor(
    data: StagedData,
    method: Induction,
    private readonly stream: Stream,
  ) {
    this.people = data.rows;
    this.resample = new Resample(data);
    this.refit = new BackwardFit(this.resample.data, method, this.resample);
  }

  /** By stage and coefficient, the values in resamples of a size. Stages before `first` are not fitted. */
  draws(resamples: number, size: number, first: number, from?: Int32Array): Float64Array[][] {
    const { stages } = this.refit;
    const draws = stages.map(({ coefficients }) => Array.from(coefficients, () => new Float64Array(resamples)));
    const people = new Int32Array(size);
    repeatFit(resamples, (draw) => {
      this.resample.draw(this.stream, people, from);
      this.refit.fit(first);
      for (let stage = first; stage < stages.length; stage++) {
        for (let j = 0; j < draws[stage].length; j++) draws[stage][j][draw] = stages[stage].coefficients[j];
      }
    });
    return draws;
  }

  /** The smallest tuning parameter whose intervals, in a double bootstrap, cover a first-stage estimate often enough. */
  adaptiveTuning(coefficient: number, estimate: number, alpha: number, pretestAlpha: number): number {
    const { outer, inner, steps, mostPeople } = adaptive;
    if (this.people > mostPeople) {
      refuse(
        "mTuning",
        `\`mTuning\` is "adaptive", which takes at most ${formatInput(mostPeople)} rows, but there are ${formatInput(this.people)}. Give a number, such as 0.1.`,
      );
    }
    const allowed = outer * (alpha + 1.96 * Math.sqrt((alpha * (1 - alpha)) / outer));
    const people = new Int32Array(this.people);
    for (let step = 1; step < steps; step++) {
      let misses = 0;
      repeatFit(outer, () => {
        if (misses > allowed) return;
        this.resample.draw(this.stream, people);
        const centre = this.refit.fit().stages[0].coefficients[coefficient];
        const size = resampleSize(this.people, this.refit.nonRegularity(pretestAlpha), step / steps);
        const { lower, upper } = bootstrapLimits(centre, this.draws(inner, size, 0, people)[0][coefficient], alpha);
        if (estimate < lower || upper < estimate) misses++;
      });
      if (misses <= allowed) return step / steps;
    }
    return 1;
  }
}
