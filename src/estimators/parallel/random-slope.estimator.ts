import { fitRandomSlope, type Pattern } from "../../models/mixed/random-slope.ts";
import { dot } from "../../numerics/cholesky.ts";
import { spreadOf, standardised } from "../../numerics/standardise.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { tOptions } from "./options.ts";
import { readVisits, visitOptions, type Visits } from "./visits.ts";

const fields = { ...visitOptions, ...tOptions } as const satisfies Fields;

function patternsOf({ series, count, arms }: Visits, t: Float64Array, y: Float64Array): Pattern[] {
  const people = Array.from({ length: count }, () => ({ arm: 0, n: 0, t: 0, tt: 0, y: 0, ty: 0 }));
  series.forEach((own, row) => {
    const person = people[own];
    person.arm = arms[row];
    person.n++;
    person.t += t[row];
    person.tt += t[row] * t[row];
    person.y += y[row];
    person.ty += t[row] * y[row];
  });
  const patterns = new Map<string, Pattern>();
  let [last, pattern]: [(typeof people)[number]?, Pattern?] = [];
  for (const person of people) {
    const { arm, n, t, tt, y, ty } = person;
    // Most people have the same visits as the one before, which spares making a key.
    if (!pattern || last?.arm !== arm || last.n !== n || last.t !== t || last.tt !== tt) {
      const key = [arm, n, t, tt].join();
      pattern = patterns.get(key) ?? { arm, A: [n, t, tt], count: 0, u: [0, 0], uu: [0, 0, 0] };
      patterns.set(key, pattern);
    }
    last = person;
    pattern.count++;
    pattern.u[0] += y;
    pattern.u[1] += ty;
    pattern.uu[0] += y * y;
    pattern.uu[1] += y * ty;
    pattern.uu[2] += ty * ty;
  }
  return [...patterns.values()];
}

const fitter = (data: Visits): Fitter => ({
  fit() {
    const [t, y] = [standardised(data.time), standardised(data.y)];
    const patterns = patternsOf(data, t, y);
    const { slope, variance } = fitRandomSlope(patterns, dot(y, y), y.length);
    const unit = spreadOf(data.y).sd / spreadOf(data.time).sd;
    const seenTwice = patterns.reduce((total, { A, count }) => total + (A[0] > 1 ? count : 0), 0);
    return { effect: { estimate: unit * slope, se: unit * Math.sqrt(variance), df: seenTwice - 2 } };
  },
});

export default parallelEstimator<Values<typeof fields>, Visits>({
  id: "random-slope",
  title: "Mixed model of slopes",
  summary:
    "The difference between two arms in the change per unit of time, with a random intercept and slope for each person.",
  reads: { shape: "visit", roles: { id: "id", time: "visit", outcome: "outcome", treatment: "arm" } },
  estimand: "marginal-effect",
  inR: "`lme4::lmer(y ~ treatment * time + (time | id))` gives the estimate and its standard error.",
  fields,
  needsRows: () => true,
  outcomeKind: () => "gaussian",
  scale: () => "difference",
  read: readVisits,
  fitter,
});
