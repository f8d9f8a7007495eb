import { comparedResponse } from "../../../../src/estimators/smart/aims.ts";
import { describeCandidate, groupNames, type Marker } from "../../../../src/estimators/smart/names.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import { capitalised, formatChance, formatNumber, formatShare, listed } from "../../../../src/study/format.ts";
import { verbatim } from "../../../../src/study/names.ts";
import type { Calculation } from "../../../../src/study/results.ts";
import type { Narrative } from "../../../core/design.ts";
import type { SmartTrial } from "../study.ts";
import { markerOf } from "../wording.ts";
import { rowsOf } from "./rows.ts";
import type { AimRow } from "./table.ts";

export const aimsIn = ({ details }: Calculation<SmartTrial>): Record<string, AimRow> =>
  (details.aims ?? {}) as unknown as Record<string, AimRow>;

/** Such as "Coach against Text, among non-responders". */
export function describeAim(
  { tree, smartType }: SmartTrial,
  { aim, compare }: Pick<AimRow, "aim" | "compare">,
  mark?: Marker,
): string {
  if (aim === "omnibus") return "any difference among the regimes";
  if (aim === "best-regime") return "excluding the inferior regimes";
  if (!compare) return aim === "regimes" ? "a contrast of the regimes" : "the treatments of one stage";
  const [first, second] = compare.map((name) => describeCandidate({ tree, smartType, aim }, name, mark));
  if (aim === "regimes") return `“${first}” against “${second}”`;
  const response = comparedResponse({ aim });
  return response === undefined
    ? `starting on ${first} against starting on ${second}`
    : `being given ${first} against being given ${second}, among ${groupNames[response]}`;
}

/** For a chart's key: a row's own label, or what it compares. */
export function briefAim(
  { tree, smartType, secondaryAims }: SmartTrial,
  label: string,
  { aim, compare = [] }: AimRow,
): string {
  const names = compare.map((name) =>
    describeCandidate({ tree, smartType, aim }, name).replace(/ for (non-)?responders/g, ""),
  );
  const text = secondaryAims === "all" && !tree ? names.join(" vs ") : label;
  return text.length > 44 ? `${text.slice(0, 43)}…` : text;
}

/** A row's own inputs, over the study's. */
const inputsOf = (study: SmartTrial, label: string): Draft => ({
  ...study,
  ...(label !== "primary" && { margin: undefined, ...rowsOf(study)[label] }),
});

function detectableText({ detectable, detectableKey }: AimRow, { controlRisk }: Draft): string {
  if (detectable === undefined) return "";
  if (detectableKey === "treatedRisk")
    return `a risk of ${formatNumber(100 * detectable)}% against ${formatShare(Number(controlRisk))}`;
  const noun = { effectSize: "standardised effect", difference: "difference" }[String(detectableKey)] ?? "hazard ratio";
  return `a ${noun} of ${formatNumber(detectable)}`;
}

/** The effect at which a row's power stands, in the terms in which its detectable one is given. */
function assumedText({ effect, detectableKey }: AimRow, { outcome, margin, sd = 1, cells }: Draft): string {
  if (effect === undefined) return "";
  if (outcome === "survival") return `a hazard ratio of ${formatNumber(Math.exp(effect))}`;
  if (outcome === "binary")
    return margin === undefined
      ? `an odds ratio of ${formatNumber(Math.exp(effect))}`
      : `a difference in risk of ${formatNumber(effect)}`;
  if (detectableKey === "difference") return `a difference of ${formatNumber(effect * Number(sd))}`;
  return `a ${cells && !detectableKey ? "difference" : "standardised effect"} of ${formatNumber(effect)}`;
}

function sentenceOn(study: SmartTrial, label: string, row: AimRow): string {
  const inputs = inputsOf(study, label);
  const level = row.alpha === study.alpha ? "" : ` at the ${formatShare(row.alpha)} level`;
  const margin =
    inputs.margin === undefined
      ? ""
      : ` against the margin of ${listed([inputs.margin as number].flat().map((it) => formatNumber(it)))}`;
  const [assumed, detectable] = [assumedText(row, inputs), detectableText(row, inputs)];
  const findings = [
    row.power !== undefined && `${formatChance(row.power)} power${assumed && ` at ${assumed}`}`,
    detectable && `${formatShare(Number(inputs.power))} power at ${detectable}`,
  ].filter(Boolean);
  const name = study.secondaryAims === "all" ? "" : ` (${verbatim(label)})`;
  const subject = `For ${describeAim(study, row, markerOf(study))}${name}`;
  return findings.length > 0
    ? `${subject}, the trial has ${findings.join(", and ")}${level}${margin}.`
    : `${subject}, no power has been worked out.`;
}

const unadjusted = "No level is adjusted for the number of aims, unless it is stated.";

/** A column of effects, with its header first. A measure that they all share is named there, and not in each row. */
function effectColumn(kind: string, texts: readonly string[]): string[] {
  const parts = texts.map((text) => /^an? (.+?) of (.+)$/.exec(text)?.slice(1));
  const measures = new Set(parts.flatMap((part) => part?.[0] ?? []));
  return measures.size === 1
    ? [`${kind} ${[...measures][0]}`, ...parts.map((part) => part?.[1] ?? "")]
    : [`${kind} effect`, ...parts.map((part) => (part ? capitalised(part.join(" of ")) : ""))];
}

function tableOf(study: SmartTrial, aims: readonly [string, AimRow][]): NonNullable<Narrative["tables"]>[number] {
  const each = (text: (row: AimRow, inputs: Draft, label: string) => string): string[] =>
    aims.map(([label, row]) => text(row, inputsOf(study, label), label));
  const names = each((row, _, label) => {
    const name = label === "primary" ? "Primary: " : study.secondaryAims === "all" ? "" : `${verbatim(label)}: `;
    const aim = describeAim(study, row, markerOf(study));
    return `${name ? name + aim : capitalised(aim)}${row.note ? `. ${verbatim(row.note)}` : ""}`;
  });
  const hasOneLevel = aims.every(([, { alpha }]) => alpha === study.alpha);
  const columns = [
    ["Aim", ...names],
    hasOneLevel ? [] : ["Level", ...each(({ alpha }) => formatShare(alpha))],
    effectColumn("Assumed", each(assumedText)),
    ["Power", ...each(({ power }) => (power === undefined ? "" : formatChance(power)))],
    effectColumn("Detectable", each(detectableText)),
  ].filter((column) => column.slice(1).some(Boolean));
  const levels = hasOneLevel
    ? `Every aim is at the ${formatShare(study.alpha)} level, with no adjustment for their number.`
    : unadjusted;
  return {
    title: "Table of aims",
    note: `A detectable effect is the one with the target power. ${levels}`,
    header: columns.map(([heading]) => heading),
    rows: aims.map((_, at) => columns.map((column) => column[at + 1])),
  };
}

/** Past this many, the paragraph leaves them to the table. */
const mostInParagraph = 6;

export function withAims(narrative: Narrative, result: Calculation<SmartTrial>): Narrative {
  const [{ study }, aims] = [result, Object.entries(aimsIn(result))];
  const others = aims.filter(([label]) => label !== "primary");
  if (others.length === 0) return narrative;
  const powers = others.flatMap(([, { power }]) => power ?? []);
  const sentences =
    others.length <= mostInParagraph || powers.length === 0
      ? [
          "The secondary aims are assessed at this size.",
          ...others.map(([label, row]) => sentenceOn(study, label, row)),
        ]
      : [
          `At this size, the ${others.length} secondary comparisons in the table of aims have powers from ${formatChance(Math.min(...powers))} to ${formatChance(Math.max(...powers))}.`,
        ];
  return {
    ...narrative,
    paragraph: [narrative.paragraph, ...sentences, unadjusted].join(" "),
    tables: [...(narrative.tables ?? []), tableOf(study, aims)],
  };
}
