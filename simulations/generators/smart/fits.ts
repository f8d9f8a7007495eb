// Each feeds an estimator's own fitting code from the drawn people, without a table.
import { timesOf } from "../../../calculators/shared/smart/study.ts";
import type { Smart } from "../../../calculators/smart/inputs.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import { SmartGee } from "../../../src/estimators/smart/gee.ts";
import { LongitudinalGee } from "../../../src/estimators/smart/longitudinal-gee.ts";
import type { LongitudinalOptions } from "../../../src/estimators/smart/longitudinal-options.ts";
import { allocateUnits } from "../../../src/estimators/smart/units.ts";
import type { People } from "./people.ts";

/** Person after person: the covariate at each visit if it is used, and then the outcomes. */
function interleave({ count, covariate, outcome }: People, visits: number, width: number, into: Float64Array): void {
  for (let person = 0, at = 0; person < count; person++) {
    for (let visit = 0; width > 1 && visit < visits; visit++) into[at++] = covariate[person];
    for (let visit = 0; visit < visits; visit++) into[at++] = outcome[person * visits + visit];
  }
}

export function geeFitter({ n }: Smart, options: GeeOptions): (people: People) => SmartGee {
  const width = options.covariates.length + 1;
  const gee = new SmartGee(options, n, false);
  const units = allocateUnits(n, width);
  units.size.fill(1);
  const everyone = Int32Array.from({ length: n }, (_, person) => person);
  return (people) => {
    const { count, cell, outcome } = people;
    if (options.family === "binomial") {
      const groups = { index: everyone.subarray(0, count), labels: [] };
      gee.fitBinary({ groups, cell: cell.subarray(0, count), variables: [outcome.subarray(0, count)] });
    } else {
      units.count = count;
      units.cell.set(cell);
      interleave(people, 1, width, units.means);
      gee.fitContinuous(units);
    }
    return gee;
  };
}

export function longitudinalFitter(study: Smart, options: LongitudinalOptions): (people: People) => LongitudinalGee {
  const [{ n }, times = []] = [study, timesOf(study)];
  const width = options.covariates.length + 1;
  const patterns = [{ times, visits: [...times.keys()] }];
  const gee = new LongitudinalGee(options, patterns, n);
  const [pattern, values] = [new Int32Array(n), new Float64Array(n * width * times.length)];
  return (people) => {
    interleave(people, times.length, width, values);
    gee.fit({ count: people.count, patterns, pattern, cell: people.cell, values });
    return gee;
  };
}
