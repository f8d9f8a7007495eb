import { cellChance, hasResponseRates, responseShare, type SmartPlan } from "../../calculators/shared/smart/plan.ts";
import type { About } from "../../src/study/about.ts";
import { namer } from "../../src/study/names.ts";
import { comparedCells, comparedNames, contrastOf, hasEffect } from "../../src/estimators/smart/aims.ts";
import { describeCandidate, describeCell } from "../../src/estimators/smart/names.ts";
import { structureOf, type SmartCell } from "../../src/estimators/smart/structure.ts";
import { sum } from "../../src/numerics/sums.ts";
import { capitalised, formatNumber, formatShare } from "../../src/study/format.ts";
import { legend } from "../drawing/axes.ts";
import {
  box,
  label,
  polyline,
  shape,
  shortened,
  textWidth,
  type Drawing,
  type Figure,
  type Shape,
} from "../drawing/svg.ts";

/** The two things that the aim compares, each with its cells. Nothing, for an aim that is no comparison. */
function sidesOf(plan: SmartPlan): { label: string; cells: readonly number[] }[] {
  if (!hasEffect(plan)) return [];
  const [{ regimes }, pairs, contrast] = [structureOf(plan), comparedCells(plan), contrastOf(plan)];
  return [1, -1].map((sign, side) => {
    const cells = [
      ...pairs.map((pair) => pair[side]),
      ...regimes.flatMap((regime, d) => (sign * contrast[d] > 0 ? regime.cells : [])),
    ];
    if (plan.regimeContrast) return { label: `Counts ${side ? "against" : "for"}`, cells };
    const name = describeCandidate(plan, comparedNames(plan)[side]);
    if (plan.aim !== "regimes")
      return { label: `${pairs.length > 0 ? "Re-randomised to" : "Starts on"} ${name}`, cells };
    return { label: name.replace(/ for responders and (.*) for non-responders$/, " (responders) or $1"), cells };
  });
}

const expected = (count: number): string => (count >= 100 ? formatNumber(count) : count.toFixed(1).replace(/\.0$/, ""));

const chance = (share: number): string => `${Math.round(100 * share)}%`;

const rowHeight = 42;
const sideColours = ["accent", "second"] as const;

type Named = SmartPlan & { readonly about?: About };

function drawTree(plan: Named, units: number, noun: string, width: number): Drawing {
  const { arms, cells } = structureOf(plan);
  const sides = sidesOf(plan);
  const keys = legend(
    sides.map((side, index) => ({
      label: shortened(side.label, width - 40),
      style: { stroke: sideColours[index], "stroke-width": 6 },
    })),
    width,
  );
  const isNarrow = width < 480;
  const size = isNarrow ? 12 : 13;
  // The centre and width of each column.
  const columns = plan.tree
    ? isNarrow
      ? [0.035, 0, 0.2, 0.23, 0.455, 0.21, 0.615, 0, 0.845, 0.3]
      : [0.025, 0, 0.185, 0.22, 0.435, 0.18, 0.585, 0, 0.825, 0.34]
    : isNarrow
      ? [0.04, 0, 0.175, 0.13, 0.44, 0.29, 0.665, 0, 0.87, 0.25]
      : [0.025, 0, 0.17, 0.12, 0.41, 0.2, 0.615, 0, 0.85, 0.29];
  const [start, arm, status, again, leaf] = [0, 2, 4, 6, 8].map((at) => ({
    x: columns[at] * width,
    half: (columns[at + 1] * width) / 2,
  }));
  const top = keys.height + 28;
  const middleOf = (test: (cell: SmartCell) => boolean): number => {
    const rows = cells.flatMap((cell, row) => (test(cell) ? [row + 0.5 + 0.3 * cell.arm] : []));
    return top + (rowHeight * sum(rows)) / rows.length;
  };

  const links: Shape[] = [];
  const nodes: Shape[] = [];
  const link = (x1: number, y1: number, bend: number, x2: number, y2: number): void =>
    void links.push(
      polyline(
        [
          [x1, y1],
          [bend, y1],
          [bend, y2],
          [x2, y2],
        ],
        { stroke: "muted", "stroke-width": 1.2 },
      ),
    );
  const centred = { "text-anchor": "middle", "font-size": size };
  const randomisation = (cx: number, cy: number): void =>
    void nodes.push(
      shape("circle", { cx, cy, r: 10, fill: "ink" }),
      label(cx, cy, "R", { ...centred, fill: "paper", "font-weight": 700 }),
    );
  const card = ({ x, half }: typeof arm, y: number, title: string, note: string): void =>
    void nodes.push(
      box(x - half, y - 18, 2 * half, 36, { rx: 6, fill: "tint", stroke: "line" }),
      label(x, y - 7, shortened(title, 2 * half + 4, size), { ...centred, "font-weight": 600 }),
      label(x, y + 8, note, { ...centred, fill: "muted", "font-size": 12 }),
    );

  randomisation(
    start.x,
    middleOf(() => true),
  );
  cells.forEach((cell, row) => {
    const y = middleOf((other) => other === cell);
    const [{ first, response, second }, before] = [cell, cells[row - 1] as SmartCell | undefined];
    const armY = middleOf((other) => other.first === first);
    const statusY = middleOf((other) => other.first === first && other.response === response);
    if (first !== before?.first) {
      link(
        start.x,
        middleOf(() => true),
        start.x,
        arm.x,
        armY,
      );
      card(
        arm,
        armY,
        first.label,
        isNarrow ? expected(units * first.chance) : `${chance(first.chance)}: ${expected(units * first.chance)}`,
      );
    }
    if (response !== undefined && (first !== before?.first || response !== before.response)) {
      link(arm.x, armY, (arm.x + arm.half + status.x - status.half) / 2, status.x, statusY);
      const [none, some] = isNarrow && plan.tree ? ["No resp.", "Resp."] : ["No response", "Response"];
      card(status, statusY, response ? some : none, formatShare(responseShare(plan, cell)));
      if (second) randomisation(again.x, statusY);
    }
    link(first.isPlain ? arm.x : status.x, statusY, (again.x + 10 + leaf.x - leaf.half) / 2, leaf.x, y);

    const [left, count] = [leaf.x - leaf.half, expected(units * cellChance(plan, cell))];
    const within = sideColours.filter((_, index) => sides[index]?.cells.includes(row));
    const kept =
      (!first.isPlain && first.given[response ?? 0]) ||
      (isNarrow || first.isPlain ? first.label : `Stay on ${first.label}`);
    const odds = second && !isNarrow ? ` (${chance(second.chance)})` : "";
    const name = shortened(second?.label ?? kept, 2 * leaf.half - 16 - textWidth(odds + count, size), size) + odds;
    nodes.push(
      box(left, y - 16, 2 * leaf.half, 32, {
        rx: 3,
        fill: within.length === 1 ? `${within[0]}Tint` : "paper",
        stroke: "line",
      }),
      ...within.map((fill, index) => box(left, y - 16 + (32 * index) / within.length, 5, 32 / within.length, { fill })),
      label(left + 12, y, name, { "font-size": size, "font-weight": 600 }),
      label(left + 2 * leaf.half - 7, y, count, {
        "font-size": size,
        "text-anchor": "end",
      }),
    );
  });
  const heading = { fill: "muted", "font-size": 12 } as const;
  const headings = [
    label(arm.x, top - 12, "Stage 1", { ...heading, "text-anchor": "middle" }),
    label(leaf.x + leaf.half, top - 12, `Stage 2 and expected ${namer(plan.about)(noun)}`, {
      ...heading,
      "text-anchor": "end",
    }),
  ];
  // The boxes have room only for letters, so the treatments' names stand in a key below.
  const bottom = top + rowHeight * (cells.length + 0.3 * (arms.length - 1));
  const names = (plan.tree ? [] : (["A", "B", "C", "D"] as const))
    .flatMap((letter) => (plan.about?.[`treatment${letter}`] ? `${letter}: ${plan.about[`treatment${letter}`]}` : []))
    .map((text, row) => label(0, bottom + 12 + 18 * row, shortened(text, width)));
  return {
    width,
    height: Math.ceil(bottom + (names.length > 0 ? 18 * names.length + 6 : 0)),
    shapes: [...keys.shapes, ...headings, ...links, ...nodes, ...names],
  };
}

/** The paths through a SMART, with the units expected on each. `noun` is "clusters" or "participants". */
function smartDiagram(plan: Named, units: number, noun: string): Figure {
  const rows = structureOf(plan).cells.map((cell) => [
    capitalised(describeCell(cell)),
    expected(units * cellChance(plan, cell)),
  ]);
  return {
    title: "Paths through the trial",
    caption: `R marks a randomisation.${sidesOf(plan).length > 0 ? " The coloured paths are those compared." : ""} Actual numbers on each path will vary by chance.`,
    description: `A tree of the trial's paths, with the ${noun} expected on each. ${rows.map((row) => row.join(": ")).join(". ")}.`,
    draw: (width) => drawTree(plan, units, noun, width),
    grid: { header: ["Path", `Expected ${noun}`], rows },
  };
}

/** None for a study whose formula does without response rates, and that gives none. */
export const smartDiagrams = (plan: Named, units: number, noun: string): Figure[] =>
  hasResponseRates(plan) ? [smartDiagram(plan, units, noun)] : [];
