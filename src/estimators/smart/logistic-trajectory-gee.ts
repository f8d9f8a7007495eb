// The GEE of replicated-gee.ts for a binary outcome at several visits. With A = diag p(1 − p), the mean's derivative is
// AD and the working covariance is A^½RA^½, so a copy's score is D′A^½R⁻¹A^−½(y − p). Each of Fisher's scoring steps
// is followed by a moment estimate of ρ from the Pearson residuals.
import { allocateEquations } from "../../models/gee/sandwich.ts";
import { expit } from "../../models/glm/links.ts";
import { solveNormalEquations } from "../../models/linear/normal-equations.ts";
import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import { writePrecision } from "./trajectories.ts";
import { correlationFrom, mostIterations, TrajectoryGee } from "./trajectory-gee.ts";
import type { NormalEquations, ResidualSums } from "./visit-block.ts";
import type { VisitPattern, Visits } from "./visits.ts";

/** Units with one path, one pattern of visits and the same covariates, which therefore have the same means. */
interface Profile {
  readonly pattern: VisitPattern;
  /** D for each regime that the path agrees with, visit after visit. */
  readonly designs: readonly Float64Array[];
  /** Its units' summed weights, and the weighted sums of their outcomes and of the outcomes' products. */
  weight: number;
  readonly totals: Float64Array;
  readonly products: Float64Array;
  /** Summed over the copies, for a weight of 1: the score is projection × y − offset. */
  readonly projection: Float64Array;
  readonly offset: Float64Array;
  readonly information: Float64Array;
}

interface Member {
  readonly profile: Profile;
  readonly weight: number;
  readonly outcomes: Float64Array;
}

const largestLogOdds = 25;

/** The first steps are taken under independence, since ρ means nothing until the means are near their fit. */
const firstSteps = 2;

function addEquations(
  { projection, offset, information }: Profile,
  weight: number,
  outcomes: Float64Array,
  scale: number,
  { order, scores, information: into }: NormalEquations,
  unit: number,
): void {
  for (let j = 0; j < order; j++) {
    scores[unit * order + j] += scale * dot(outcomes, projection, j * outcomes.length) - weight * offset[j];
    for (let k = 0; k <= j; k++) into[(unit * order + j) * order + k] += weight * information[j * order + k];
  }
}

export class LogisticTrajectoryGee extends TrajectoryGee {
  readonly coefficients = new Float64Array(this.equations.order);
  private readonly step = allocateEquations(1, this.equations.order);
  /** By pattern and cell: D without the covariates, for each copy and visit. */
  private readonly knownTerms = new Map<number, number[][][]>();

  fit(data: Visits): void {
    const { coefficients, step, equations } = this;
    const members = this.membersOf(data);
    const profiles = [...new Set(members.map(({ profile }) => profile))];
    coefficients.fill(0);
    this.correlation = 0;
    for (this.iterations = 0; ; this.iterations++) {
      const sums = { squares: 0, visits: 0, products: 0, pairs: 0 };
      step.information.fill(0);
      step.scores.fill(0);
      for (const profile of profiles) {
        this.evaluate(profile, sums);
        addEquations(profile, profile.weight, profile.totals, 1, step, 0);
      }
      solveNormalEquations(step.information, step.scores);
      const next = this.estimatesCorrelation ? correlationFrom(sums) : (this.options.fixedCorrelation ?? 0);
      this.variance = sums.squares / sums.visits;
      this.hasConverged =
        Math.abs(next - this.correlation) < 1e-8 && step.scores.every((move) => Math.abs(move) < 1e-8);
      if (this.hasConverged || this.iterations === mostIterations) break;
      step.scores.forEach((move, j) => (coefficients[j] += move));
      if (this.iterations >= firstSteps) this.correlation = next;
    }
    equations.count = data.count;
    equations.information.fill(0, 0, data.count * equations.order ** 2);
    equations.scores.fill(0, 0, data.count * equations.order);
    members.forEach(({ profile, weight, outcomes }, unit) =>
      addEquations(profile, weight, outcomes, weight, equations, unit),
    );
    this.findInfluences();
  }

  private membersOf(data: Visits): Member[] {
    const [{ count, cell, pattern, values, sizes }, { width, patterns }] = [data, this];
    const weights = this.weigh(data);
    let start = 0;
    const columns = Array.from({ length: count }, (_, unit) => {
      const { length } = patterns[pattern[unit]].times;
      return Array.from({ length: width }, () => values.subarray(start, (start += length)));
    });
    const centres = this.options.covariates.map((_, j) => {
      const all = columns.flatMap((own) => [...own[j]]);
      return all.reduce((total, value) => total + value, 0) / all.length;
    });
    const shared = new Map<number, Profile>();
    return columns.map((own, unit) => {
      const key = pattern[unit] * this.cells.length + cell[unit];
      const covariatesAt = (visit: number): number[] => centres.map((centre, j) => own[j][visit] - centre);
      const profile = shared.get(key) ?? this.profileOf(key, patterns[pattern[unit]], cell[unit], covariatesAt);
      if (width === 1) shared.set(key, profile);
      const [outcomes, weight] = [own[width - 1], weights[cell[unit]] * (sizes ? sizes[unit] : 1)];
      profile.weight += weight;
      for (let s = 0; s < outcomes.length; s++) {
        profile.totals[s] += weight * outcomes[s];
        for (let t = 0; t <= s; t++) profile.products[s * outcomes.length + t] += weight * outcomes[s] * outcomes[t];
      }
      return { profile, weight, outcomes };
    });
  }

  private profileOf(
    key: number,
    pattern: VisitPattern,
    cell: number,
    covariatesAt: (visit: number) => number[],
  ): Profile {
    const [{ curves, knownTerms }, { order }, { length }] = [this, this.equations, pattern.times];
    const terms =
      knownTerms.get(key) ??
      curves.regimes
        .filter((regime) => regime.cells.includes(cell))
        .map((regime) => pattern.times.map((time) => curves.termsAt(regime, time)));
    knownTerms.set(key, terms);
    const designs = terms.map((rows) => {
      const design = new Float64Array(length * order);
      rows.forEach((row, visit) => design.set(row.concat(covariatesAt(visit)), visit * order));
      return design;
    });
    const [totals, products, projection, offset, information] = [
      length,
      length ** 2,
      order * length,
      order,
      order ** 2,
    ].map((size) => new Float64Array(size));
    return { pattern, designs, weight: 0, totals, products, projection, offset, information };
  }

  /** Sets a profile's equations at the present coefficients and ρ, and adds its residuals to `sums`. */
  private evaluate(profile: Profile, sums: ResidualSums): void {
    const { pattern, projection, offset, information, weight, totals, products } = profile;
    const [{ order }, { visits }] = [this.equations, pattern];
    const { length } = visits;
    const precision = new Float64Array(length * length);
    writePrecision(this.options.correlation, this.correlation, visits, precision);
    for (const part of [projection, offset, information]) part.fill(0);
    for (const design of profile.designs) {
      const logOdds = visits.map((_, visit) => dot(this.coefficients, design, visit * order));
      if (!logOdds.every((each) => Math.abs(each) < largestLogOdds))
        throw new FitError(
          "The logistic estimates are infinite: some regime has no events at a visit, or only events.",
        );
      const means = logOdds.map(expit);
      const sds = means.map((mean) => Math.sqrt(mean * (1 - mean)));
      for (let t = 0; t < length; t++) {
        for (let j = 0; j < order; j++) {
          let entry = 0;
          for (let s = 0; s < length; s++) entry += design[s * order + j] * sds[s] * precision[s * length + t];
          projection[j * length + t] += entry / sds[t];
          offset[j] += (entry * means[t]) / sds[t];
          for (let k = 0; k <= j; k++) information[j * order + k] += entry * sds[t] * design[t * order + k];
        }
        for (let s = 0; s <= t; s++) {
          if (s < t && this.options.correlation === "ar1" && visits[t] - visits[s] !== 1) continue;
          const centred = products[t * length + s] - means[s] * totals[t] - means[t] * (totals[s] - weight * means[s]);
          sums[s < t ? "products" : "squares"] += centred / (sds[s] * sds[t]);
          sums[s < t ? "pairs" : "visits"] += weight;
        }
      }
    }
  }
}
