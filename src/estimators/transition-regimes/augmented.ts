// Mean survival under a regime by augmented weighting, with a lognormal regression for each transition.
// A regime's mean is that of the regressions, m(x), plus two weighted residuals: what the course up to salvage adds to
// m(x), and what the last stage adds to its own mean. Either the weights or the regressions may be wrong.
import { innerProduct } from "../../numerics/columns/arithmetic.ts";
import { sum } from "../../numerics/sums.ts";
import { Stream } from "../../random/stream.ts";
import { firstStates, type Courses } from "./courses.ts";
import { addPatient, lognormalsOf } from "./lognormal-fit.ts";
import type { TransitionOptions } from "./options.ts";
import { regimeOf } from "./regimes.ts";
import { entriesOf, Totals, transitionsOf } from "./transitions.ts";
import { courseWeights, type WeightedMean } from "./weighted.ts";

/** For each patient, where deaths before salvage leave no closed form. */
const simulatedLives = 200;

export function augmentedMeans(courses: Courses, options: TransitionOptions): (name: string) => WeightedMean {
  const { time, time1, time2, state1, frontline, salvage } = courses;
  const [laws, entries] = [lognormalsOf(transitionsOf(courses)), entriesOf(courses)];
  const stream = new Stream(options.seed, 0, "paths");
  const patients = entries.map((arms) => {
    const totals = new Totals();
    addPatient(totals, laws, arms, 1, simulatedLives, stream);
    return totals;
  });
  const whole = courseWeights(courses, options);
  // Those for censoring and the frontline alone.
  const early = courseWeights(courses, { ...options, propensityModel: "known" }).map((weight, row) =>
    salvage[row] >= 0 ? weight / 2 : weight,
  );

  /** A patient's survival if their last stage took its mean under a salvage. */
  function expected(row: number, given: number): number {
    const history = [...entries[row][frontline[row]], Math.log(time1[row])];
    if (state1[row] === firstStates.resistance)
      return time1[row] + (laws.resistantDeath?.meanTime([...history, given]) ?? 0);
    return time1[row] + time2[row] + (laws.progressionDeath?.meanTime([...history, Math.log(time2[row]), given]) ?? 0);
  }

  return (name) => {
    const regime = regimeOf(name);
    const due = state1.map((state) =>
      state === firstStates.resistance ? regime.afterResistance : regime.afterProgression,
    );
    const modelled = Float64Array.from(patients, (totals) => totals.of(name));
    const atSalvage = time.map((own, row) => (salvage[row] >= 0 ? expected(row, due[row]) : own));
    const followed = whole.map((weight, row) =>
      frontline[row] === regime.frontline && salvage[row] !== 1 - due[row] ? weight : 0,
    );
    const parts = [
      [modelled.map(() => 1), modelled],
      [
        early.map((weight, row) => (frontline[row] === regime.frontline ? weight : 0)),
        atSalvage.map((value, row) => value - modelled[row]),
      ],
      [followed, time.map((value, row) => value - atSalvage[row])],
    ];
    const influence = new Float64Array(time.length);
    let estimate = 0;
    for (const [weights, values] of parts) {
      const total = sum(weights);
      const mean = innerProduct(weights, values) / total;
      estimate += mean;
      weights.forEach((weight, row) => (influence[row] += (weight * (values[row] - mean)) / total));
    }
    return { estimate, influence, deaths: followed.filter((weight) => weight > 0).length };
  };
}
