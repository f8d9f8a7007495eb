// Equivalence by two one-sided tests (Schuirmann 1987): the effect must be shown above one margin and below another.
import type { Field, Fields } from "../../study/fields.ts";
import type { Fit } from "../../study/results.ts";
import type { ReplicateResult } from "../estimator.ts";

export type Margin = number | readonly number[] | undefined;

/** No margin, one, or the lower and the upper. */
export const marginsOf = ({ margin }: { readonly margin?: Margin }): (number | undefined)[] =>
  typeof margin === "object" ? [...margin] : [margin];

/** The same fields, with a `margin` that also takes a pair. */
export function marginFields(fields: Fields): Fields {
  const margin: Field | undefined = fields.margin;
  if (margin?.kind !== "number") return fields;
  const help = `${margin.help} A lower and an upper margin together test equivalence.`;
  const pair = { kind: "one-or-each", item: margin, parts: ["Lower margin", "Upper margin"], help } as const;
  return { ...fields, margin: { ...margin, ...pair } };
}

/** From the fits against the lower and the upper margin, whose two-sided p-values are halved. */
export function withLargerP([lower, upper]: readonly Fit[], nulls: readonly number[]): Fit {
  const estimates = Object.entries(lower.estimates).map(([name, term]) => {
    const [above, below] = [term.p, upper.estimates[name].p];
    if (above === undefined || below === undefined || name === "sizeContrast") return [name, term] as const;
    const oneSided = (p: number, isOnItsSide: boolean): number => (isOnItsSide ? p / 2 : 1 - p / 2);
    const p = Math.max(oneSided(above, term.estimate > nulls[0]), oneSided(below, term.estimate < nulls[1]));
    return [name, { ...term, p }] as const;
  });
  return { ...lower, estimates: Object.fromEntries(estimates) };
}

export const bothRejecting = (lower: () => ReplicateResult, upper: () => ReplicateResult) => (): ReplicateResult => {
  const result = lower();
  return { ...result, rejects: result.rejects && upper().rejects, statistic: undefined };
};
