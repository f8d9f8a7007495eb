// The report of a run of the reference cases.
import type { Comparison, Origin } from "../../simulations/reference.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";
import type { Grid } from "../drawing/svg.ts";
import type { Block } from "../report/document.ts";

export interface CheckedCase {
  readonly id: string;
  readonly origin: Origin;
  readonly source: string;
  readonly comparisons: readonly Comparison[];
}

export interface Validation {
  readonly release: string;
  /** The version of Node, the system and the processor. */
  readonly platform: string;
  readonly cases: readonly CheckedCase[];
}

const origins: Readonly<Record<Origin, string>> = {
  published: "Published",
  peer: "Peer program",
  own: "Our own computation",
  calibrated: "Solved from its answer",
  "bad-input": "Bad input",
};

export const holds = ({ comparisons }: CheckedCase): boolean =>
  comparisons.length > 0 && comparisons.every((it) => it.holds);

const familiesIn = (cases: readonly CheckedCase[]): [string, CheckedCase[]][] =>
  [...new Set(cases.map(({ id }) => id.split("/")[0]))].map((family) => [
    family,
    cases.filter(({ id }) => id.startsWith(`${family}/`)),
  ]);

export function summaryGrid({ cases }: Validation): Grid {
  const rows = [...familiesIn(cases), ["All", cases] as const].map(([family, members]) => [
    family,
    ...Object.keys(origins).map((origin) => formatInput(members.filter((it) => it.origin === origin).length)),
    `${members.filter(holds).length} of ${members.length}`,
  ]);
  return { header: ["Cases", ...Object.values(origins), "Passed"], rows };
}

const shown = (value: unknown): string =>
  typeof value === "number"
    ? formatNumber(value, 8)
    : typeof value === "string"
      ? value
      : (JSON.stringify(value) ?? "absent");

function caseBlock(checked: CheckedCase): Block {
  const rows = checked.comparisons.map(({ path, expected, tolerance, obtained, holds: isMet }) => [
    path,
    shown(expected) + (tolerance ? ` ± ${shown(tolerance)}` : ""),
    shown(obtained),
    isMet ? "Yes" : "NO",
  ]);
  return {
    kind: "table",
    isProse: true,
    caption: `${checked.id}. ${origins[checked.origin]}: ${checked.source}`,
    grid: { header: ["Figure", "Expected", "Obtained", "Agrees"], rows },
  };
}

export function familyBlocks({ cases }: Validation): [family: string, blocks: Block[]][] {
  return familiesIn(cases).map(([family, members]) => [family, members.map(caseBlock)]);
}

export function validationReport(validation: Validation): Block[] {
  const failed = validation.cases.filter((checked) => !holds(checked));
  return [
    { kind: "title", text: `Validation of Trialwright ${validation.release}` },
    {
      kind: "note",
      text: `Run on ${validation.platform}. Each case is an input, with figures that a paper, a peer program or a separate computation of ours gives for it.`,
    },
    {
      kind: "table",
      caption: "The reference cases, by where their expected values come from.",
      grid: summaryGrid(validation),
    },
    ...(failed.length > 0 ? [{ kind: "heading", text: "Cases that failed" } as const, ...failed.map(caseBlock)] : []),
    ...familyBlocks(validation).flatMap(([text, blocks]) => [{ kind: "heading", text } as const, ...blocks]),
  ];
}
