// A stress test, in words and as a chart.
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import type { Design } from "../../calculators/core/design.ts";
import type { Stress, StressRow } from "../../simulations/stress/stress.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import { formatChance, formatInput, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Study } from "../../src/study/results.ts";
import { drawDots } from "../drawing/dot-plot.ts";
import type { Figure, Grid } from "../drawing/svg.ts";
import { rate } from "../grids.ts";
import { inSentence, shortLabel, valueText } from "../values.ts";
import { worded } from "../worded.ts";

const rounded = (value: unknown): unknown =>
  typeof value === "number" ? Number(value.toPrecision(3)) : Array.isArray(value) ? value.map(rounded) : value;

/** Such as "ICC 0.1, planned 0.05". A table of values is too long to quote. */
export function truthPhrase(design: Design, plan: Study, truth: Draft): string {
  const [fields, resolved] = [truthFieldsOf(design), design.resolve?.(plan) ?? plan];
  const phrases = Object.entries(truth).map(([key, value]) => {
    const name = inSentence(shortLabel(fields[key]?.label ?? key));
    if (Array.isArray(value) && value.some((item) => isRecord(item) || Array.isArray(item)))
      return key === "endpoints" ? "on every endpoint" : `in the ${name}`;
    const [actual, planned] = [value, resolved[key]].map((each) => inSentence(valueText(rounded(each), fields[key])));
    return `${name} ${actual}${resolved[key] === undefined || planned === actual ? "" : `, planned ${planned}`}`;
  });
  return phrases.join("; ");
}

const nameOf = (design: Design, { study }: Stress, { label, truth }: StressRow): string =>
  Object.keys(truth).length === 0 ? label : `${label} (${truthPhrase(design, study, truth)})`;

const quoted = (rows: readonly StressRow[]): string => listed(rows.map(({ label }) => `“${label}”`));

/** The finding, in a sentence or two. */
export function stressSentence({ rows: [plan, ...others], level }: Stress): string {
  const run = others.filter(({ problems }) => !problems);
  if (plan.unconditionalPower === undefined)
    return "The planned analysis has no test, so there is no power to compare.";
  const opening = `As planned, the simulated power is ${formatChance(plan.unconditionalPower)}.`;
  if (run.length === 0) return `${opening} No departure was run.`;
  const [weak, liberal] = [run.filter((row) => row.losesPower), run.filter((row) => row.losesLevel)];
  const [worst] = run.toSorted((a, b) => (a.unconditionalPower ?? 0) - (b.unconditionalPower ?? 0));
  const lowest = `${formatChance(worst.unconditionalPower ?? 0)}, under “${worst.label}”`;
  return [
    opening,
    weak.length > 0
      ? `It falls by over 10 points under ${quoted(weak)}${weak.length > 1 ? `; the lowest is ${lowest}` : `, to ${formatChance(worst.unconditionalPower ?? 0)}`}.`
      : `No departure costs over 10 points; the lowest power is ${lowest}.`,
    plan.typeIError !== undefined &&
      (liberal.length > 0
        ? `The type I error is well above its ${formatShare(level)} level under ${quoted(liberal)}.`
        : `No type I error is clearly above its ${formatShare(level)} level.`),
  ]
    .filter(Boolean)
    .join(" ");
}

/** For a protocol. */
export function stressParagraph(design: Design, result: Stress): string {
  const findings = result.rows
    .filter(({ unconditionalPower }) => unconditionalPower !== undefined)
    .map((row) => {
      const { unconditionalPower = 0, typeIError, estimand } = row;
      const figures = [
        `power ${formatChance(unconditionalPower)}`,
        ...(typeIError === undefined ? [] : [`type I error ${formatChance(typeIError)}`]),
        ...(estimand === undefined ? [] : [`true effect ${formatNumber(estimand)}`]),
      ];
      return `${nameOf(design, result, row)}: ${figures.join(", ")}.`;
    });
  return [
    "We simulated the trial under departures from our assumptions, one at a time, with its size and analysis kept as planned.",
    `Each was run on ${formatInput(result.replicates)} trials from seed ${result.seed}, and a trial that could not be analysed counted as no success.`,
    "The true effect is the estimand on the scale of the analysis, which for a ratio is the log scale.",
    ...findings,
  ].join(" ");
}

export const stressGrid = (design: Design, result: Stress): Grid => ({
  header: ["Departure", "Power", "Type I error", "True effect", "Failed fits", "Flag"],
  rows: result.rows
    .filter(({ problems }) => !problems)
    .map((row) => [
      nameOf(design, result, row),
      rate(row.unconditionalPower, row.unconditionalPowerMcse),
      rate(row.typeIError, row.typeIErrorMcse),
      row.estimand === undefined ? "" : formatNumber(row.estimand),
      formatInput(row.failed ?? 0),
      flagOf(row) ?? "",
    ]),
});

const flagOf = ({ losesPower, losesLevel }: StressRow): string | undefined =>
  listed([...(losesPower ? ["loses power"] : []), ...(losesLevel ? ["loses its level"] : [])]) || undefined;

/** A sentence for each departure that could not be run. */
export const stressNotes = (design: Design, { rows }: Stress): string[] =>
  rows.flatMap(({ label, problems }) =>
    problems ? `“${label}” was not run. ${worded(design, problems[0].message)}` : [],
  );

/** Undefined if the planned analysis has no test. */
export function stressFigure(design: Design, result: Stress): Figure | undefined {
  const [plan] = result.rows;
  if (plan.unconditionalPower === undefined) return undefined;
  const panels = [
    { title: "Power", guide: plan.unconditionalPower },
    ...(plan.typeIError === undefined ? [] : [{ title: "Type I error", guide: result.level }]),
  ];
  const rowsAt = (width: number): Parameters<typeof drawDots>[0] =>
    result.rows
      .filter(({ problems }) => !problems)
      .map((row) => ({
        name: width < 480 ? row.label : nameOf(design, result, row),
        flag: flagOf(row),
        dots: [
          { value: row.unconditionalPower, mcse: row.unconditionalPowerMcse, isFlagged: row.losesPower },
          { value: row.typeIError, mcse: row.typeIErrorMcse, isFlagged: row.losesLevel },
        ],
      }));
  return {
    title: "Power and type I error if the assumptions are wrong",
    caption: `Each row is ${formatInput(result.replicates)} trials from seed ${result.seed}, sized and analysed as planned. Bars are 95% Monte Carlo intervals; the upright lines are the plan's power and its level. An open circle marks power over 10 points below the plan's, or a type I error clearly above 1.2 times the level.`,
    description: `A dot plot. ${stressSentence(result)}`,
    draw: (width) => drawDots(rowsAt(width), panels, width),
    grid: stressGrid(design, result),
  };
}
