// Rose (2019), section 4.3.4: a control arm beside two active arms whose non-responders are randomised again.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine, innerProduct } from "../../../numerics/columns/arithmetic.ts";
import { dot } from "../../../numerics/cholesky.ts";
import { sum } from "../../../numerics/sums.ts";
import { refuse, show } from "../../../study/errors.ts";
import type { Fields, Values } from "../../../study/fields.ts";
import type { Estimate, Fit, Scale } from "../../../study/results.ts";
import { armsOf, treatedField } from "../../../table/codes.ts";
import { dropIncomplete, numbersOf, refuseCell } from "../../../table/columns.ts";
import type { Table } from "../../../table/table.ts";
import { termValues } from "../../../table/terms.ts";
import { analysisKeys, type Estimator } from "../../estimator.ts";
import { waldEstimate } from "../../wald.ts";

const fields = {
  outcome: analysisKeys.outcome,
  treatment: {
    ...analysisKeys.treatment,
    default: "a1",
    label: "First treatment",
    help: "−1 or 1, or 0 for control, randomised in equal thirds.",
  },
  secondTreatment: {
    kind: "column",
    default: "a2",
    label: "Second treatment",
    help: "−1 or 1, and blank for those not randomised again.",
  },
  secondTreated: { ...treatedField, advanced: true, label: "Second treatment that counts as 1" },
  covariates: analysisKeys.covariates,
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

type Options = Values<typeof fields>;

/** One row of the regression. Someone on an active arm who was not randomised again follows two regimes, and has two. */
interface Copy {
  readonly person: number;
  readonly terms: readonly number[];
  readonly weight: number;
}

const termsOf = (a1: number, a2: number): number[] => [1, Number(a1 === 0), a1, a2, a1 * a2];

function copiesOf(table: Table, { treatment, secondTreatment, secondTreated }: Options): Copy[] {
  const first = numbersOf(table, treatment);
  const second = armsOf(table, secondTreatment, {
    treated: secondTreated,
    option: "secondTreated",
    where: (row) => first[row] !== 0,
  });
  return Array.from(first).flatMap((a1, person) => {
    if (a1 !== 0 && Math.abs(a1) !== 1) refuseCell(table, treatment, person, "must hold -1 or 1, or 0 for control");
    if (!Number.isNaN(second[person])) return [{ person, terms: termsOf(a1, 2 * second[person] - 1), weight: 6 }];
    return (a1 === 0 ? [0] : [1, -1]).map((a2) => ({ person, terms: termsOf(a1, a2), weight: 3 }));
  });
}

function fit(whole: Table, options: Options): Fit {
  const { table, warnings } = dropIncomplete(whole, [options.outcome, options.treatment, ...options.covariates]);
  const copies = copiesOf(table, options);
  const outcome = numbersOf(table, options.outcome);
  const column = (read: (copy: Copy) => number): Float64Array => Float64Array.from(copies, read);
  const columns = [
    ...termsOf(0, 0).map((_, term) => column(({ terms }) => terms[term])),
    ...options.covariates.map((name) => {
      const values = termValues(table, name);
      const mean = sum(values) / values.length;
      return column(({ person }) => values[person] - mean);
    }),
  ];
  const [y, weights] = [column(({ person }) => outcome[person]), column(({ weight }) => weight)];
  const regression = new ColumnRegression(columns, (term) =>
    term < 5
      ? "The model is singular: it needs a control arm (0), both active arms, and both second treatments after each."
      : `The model is singular: the covariate ${show(options.covariates[term - 5])} is constant or follows from the others.`,
  ).weigh(weights);
  const fitted = combine(columns, regression.fit(y));

  const wald = (contrast: readonly number[], scale: Scale): Estimate => {
    const loads = combine(columns, regression.solve(Float64Array.from(columns, (_, term) => contrast[term] ?? 0)));
    const influences = new Float64Array(outcome.length);
    copies.forEach(({ person, weight }, row) => (influences[person] += weight * loads[row] * (y[row] - fitted[row])));
    return waldEstimate(
      dot(contrast, regression.coefficients),
      Math.sqrt(innerProduct(influences, influences)),
      Infinity,
      options.alpha,
      scale,
    );
  };
  const control = termsOf(0, 0);
  const regimes = [1, -1].flatMap((a1) =>
    [1, -1].map((a2) => ({ name: `regime(${a1},${a2})`, terms: termsOf(a1, a2) })),
  );
  const estimates = Object.fromEntries<Estimate>([
    ["control", wald(control, "value")],
    ...regimes.map(({ name, terms }) => [name, wald(terms, "value")] as const),
    ...regimes.map(
      ({ name, terms }) =>
        [
          `${name}-control`,
          wald(
            terms.map((value, term) => value - control[term]),
            "difference",
          ),
        ] as const,
    ),
  ]);
  return {
    estimates,
    details: { participants: outcome.length, randomisedAgain: copies.filter(({ weight }) => weight === 6).length },
    warnings,
  };
}

const controlArmRegimes: Estimator<Options> = {
  id: "control-arm-regimes",
  title: "Regimes of a SMART against a control arm",
  summary: "Estimates the mean under each of four embedded regimes and under control, and their differences.",
  reads: {
    shape: "person",
    roles: { outcome: "outcome", treatment: "label", secondTreatment: "label", covariates: "covariate" },
  },
  estimand: "regimes-and-control",
  inR: '`lm` on the replicated rows, with `sandwich::vcovCL(type = "HC0", cadjust = FALSE)` by person, gives the same fit.',
  fields,
  check({ outcome, treatment, secondTreatment, covariates }, prefix) {
    const clash = covariates.find((name) => [outcome, treatment, secondTreatment].includes(name));
    if (clash === undefined) return;
    refuse(
      `${prefix}covariates`,
      `\`${prefix}covariates\` holds ${show(clash)}, which is the outcome or a treatment. Remove it.`,
    );
  },
  fit,
};

export default controlArmRegimes;
