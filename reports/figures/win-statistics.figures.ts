import type { WinDetails } from "../../calculators/win-statistics/formula.ts";
import type { WinStudy } from "../../calculators/win-statistics/inputs.ts";
import { formatChance, listed } from "../../src/study/format.ts";
import { box, label, textWidth, type Attributes, type Figure, type Shape } from "../drawing/svg.ts";
import type { DesignFigures } from "./catalogue.ts";

interface Bar {
  readonly title: string;
  /** Follows the title, which is cut short before this is. */
  readonly note?: string;
  /** Where the bar starts, as a share of the width. */
  readonly from: number;
  readonly parts: readonly { readonly share: number; readonly fill: Attributes; readonly ink: Attributes }[];
}

const [rowHeight, barHeight] = [54, 26];

function barShapes({ title, note = "", from, parts }: Bar, row: number, width: number): Shape[] {
  const top = row * rowHeight + 22;
  const letters = Math.max(8, Math.floor(width / textWidth("m")) - note.length);
  let left = from * width;
  const shapes = parts.flatMap(({ share, fill, ink }) => {
    const [x, size, text] = [left, share * width, formatChance(share)];
    left += size;
    const value = label(x + size / 2, top + barHeight / 2, text, { "text-anchor": "middle", "font-size": 12, ...ink });
    return [box(x, top, size, barHeight, { stroke: "paper", ...fill }), ...(textWidth(text, 12) < size ? [value] : [])];
  });
  return [label(0, top - 11, (title.length > letters ? `${title.slice(0, letters - 1)}…` : title) + note), ...shapes];
}

const drawBars =
  (bars: readonly Bar[]): Figure["draw"] =>
  (width) => ({
    width,
    height: bars.length * rowHeight,
    shapes: bars.flatMap((bar, row) => barShapes(bar, row, width)),
  });

/** Each endpoint's bar lies under the ties of the one before, which are the pairs that reach it. */
function pairsFigure({ endpoints }: WinStudy, details: WinDetails): Figure {
  let [won, open] = [0, 1];
  // The study gives the order, which an object's keys lose if a name is a number.
  const levels = (endpoints ?? []).map(({ name }, at) => {
    const { win = 0, loss = 0 } = details.endpoints?.[name] ?? {};
    const level = { title: `${at + 1}. ${name}`, from: won, win, loss, tie: Math.max(0, (open -= win + loss)) };
    won += win;
    return level;
  });
  const rows = [
    ...levels,
    { title: "All pairs", from: 0, win: details.win, loss: details.loss, tie: details.tieProbability },
  ];
  const bars = rows.map(({ title, from, win, tie, loss }): Bar => ({
    title,
    note: `: ${Math.round(100 * win)}% won, ${Math.round(100 * loss)}% lost`,
    from,
    parts: [
      { share: win, fill: { fill: "accent" }, ink: { fill: "paper" } },
      { share: tie, fill: { fill: "line" }, ink: {} },
      { share: loss, fill: { fill: "second" }, ink: { fill: "paper" } },
    ],
  }));
  const cells = rows.map(({ title, win, tie, loss }) => [title, ...[win, tie, loss].map(formatChance)]);
  return {
    title: endpoints ? "Wins, ties and losses at each endpoint" : "Wins, ties and losses",
    caption: `Shares of all pairs of one treated participant and one control: won by the treated (left), tied (middle) and lost (right).${endpoints ? " Only the tied pairs go on to the next endpoint." : ""}`,
    description: cells.map(([title, win, tie, loss]) => `${title}: ${win} won, ${tie} tied, ${loss} lost.`).join(" "),
    draw: drawBars(bars),
    grid: { header: ["Pairs", "Won", "Tied", "Lost"], rows: cells },
  };
}

function categoriesFigure(control: readonly number[], treated: readonly number[]): Figure {
  const barOf = (title: string, shares: readonly number[]): Bar => ({
    title,
    from: 0,
    parts: shares.map((share, at) => {
      const badness = (2 * at) / (shares.length - 1) - 1;
      const fill = badness < 0 ? "accent" : badness > 0 ? "second" : "muted";
      return { share, fill: { fill, "fill-opacity": 0.14 + 0.36 * Math.abs(badness) }, ink: {} };
    }),
  });
  return {
    title: "The outcome in each arm",
    caption: "The share in each category, from the best on the left to the worst on the right.",
    description: `From best to worst. Control: ${listed(control.map(formatChance))}. Treated: ${listed(treated.map(formatChance))}.`,
    draw: drawBars([barOf("Control", control), barOf("Treated", treated)]),
    grid: {
      header: ["Category", "Control", "Treated"],
      rows: control.map((share, at) => [String(at + 1), formatChance(share), formatChance(treated[at])]),
    },
  };
}

const figures: DesignFigures<WinStudy> = (result) => {
  const details = result.details as unknown as WinDetails;
  const [control, treated] = [result.study.controlProbabilities, details.treatedProbabilities];
  return [pairsFigure(result.study, details), ...(control && treated ? [categoriesFigure(control, treated)] : [])];
};

export default figures;
