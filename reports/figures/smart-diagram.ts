import { cellChance, responseShare, type SmartPlan } from "../../calculators/shared/smart/plan.ts";
import type { About } from "../../src/study/about.ts";
import { namer } from "../../src/study/names.ts";
import { comparedRegimes, comparedResponse, isInSecondStageAim } from "../../src/estimators/smart/aims.ts";
import { describeCell, describeRegime, firstName, secondName } from "../../src/estimators/smart/names.ts";
import { chanceOf, structures, type SmartCell } from "../../src/estimators/smart/structure.ts";
import { sum } from "../../src/numerics/sums.ts";
import { capitalised, formatNumber, formatShare } from "../../src/study/format.ts";
import { legend } from "../drawing/axes.ts";
import { box, label, polyline, shape, shortened, type Drawing, type Figure, type Shape } from "../drawing/svg.ts";

/** The two things that the aim compares, each with its cells. Nothing, for an aim that is no comparison. */
function sidesOf(plan: SmartPlan): { label: string; holds: (cell: SmartCell) => boolean }[] {
  const { cells } = structures[plan.smartType];
  if (plan.aim === "regimes") {
    return comparedRegimes(plan).map((regime) => ({
      label: describeRegime(regime)
        .replace(" for responders and ", " (responders) or ")
        .replace(/(?<=or .) for non-responders/, ""),
      holds: (cell) => regime.cells.includes(cells.indexOf(cell)),
    }));
  }
  if (plan.aim !== "first-stage" && comparedResponse(plan) === undefined) return [];
  return ([1, -1] as const).map((sign) =>
    plan.aim === "first-stage"
      ? { label: `Starts on ${firstName(sign)}`, holds: (cell) => cell.a1 === sign }
      : {
          label: `Re-randomised to ${secondName(sign)}`,
          holds: (cell) => isInSecondStageAim(plan, cell) && cell.a2 === sign,
        },
  );
}

const expected = (count: number): string => (count >= 100 ? formatNumber(count) : count.toFixed(1).replace(/\.0$/, ""));

const rowHeight = 42;
const sideColours = ["accent", "second"] as const;

type Named = SmartPlan & { readonly about?: About };

function drawTree(plan: Named, units: number, noun: string, width: number): Drawing {
  const { cells } = structures[plan.smartType];
  const sides = sidesOf(plan);
  const keys = legend(
    sides.map((side, index) => ({ label: side.label, style: { stroke: sideColours[index], "stroke-width": 6 } })),
    width,
  );
  const isNarrow = width < 480;
  const size = isNarrow ? 12 : 13;
  // The centre and width of each column.
  const [start, arm, status, again, leaf] = (
    isNarrow
      ? [
          [0.04, 0],
          [0.175, 0.13],
          [0.44, 0.29],
          [0.665, 0],
          [0.87, 0.25],
        ]
      : [
          [0.025, 0],
          [0.17, 0.12],
          [0.41, 0.2],
          [0.615, 0],
          [0.85, 0.29],
        ]
  ).map(([centre, share]) => ({ x: centre * width, half: (share * width) / 2 }));
  const top = keys.height + 28;
  const middleOf = (test: (cell: SmartCell) => boolean): number => {
    const rows = cells.flatMap((cell, row) => (test(cell) ? [row + (cell.a1 === 1 ? 0.5 : 0.8)] : []));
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
      label(x, y - 7, title, { ...centred, "font-weight": 600 }),
      label(x, y + 8, note, { ...centred, fill: "muted", "font-size": 12 }),
    );

  randomisation(
    start.x,
    middleOf(() => true),
  );
  cells.forEach((cell, row) => {
    const y = middleOf((other) => other === cell);
    const armY = middleOf(({ a1 }) => a1 === cell.a1);
    const statusY = middleOf(({ a1, response }) => a1 === cell.a1 && response === cell.response);
    if (cell.a1 !== cells[row - 1]?.a1) {
      link(
        start.x,
        middleOf(() => true),
        start.x,
        arm.x,
        armY,
      );
      card(arm, armY, firstName(cell.a1), expected(units * chanceOf(cell.a1, plan.allocation)));
    }
    if (cell.a2 !== -1) {
      link(arm.x, armY, (arm.x + arm.half + status.x - status.half) / 2, status.x, statusY);
      card(status, statusY, cell.response ? "Response" : "No response", formatShare(responseShare(plan, cell)));
      if (cell.a2) randomisation(again.x, statusY);
    }
    link(status.x, statusY, (again.x + 10 + leaf.x - leaf.half) / 2, leaf.x, y);

    const left = leaf.x - leaf.half;
    const within = sideColours.filter((_, index) => sides[index]?.holds(cell));
    const kept = isNarrow ? firstName(cell.a1) : `Stay on ${firstName(cell.a1)}`;
    nodes.push(
      box(left, y - 16, 2 * leaf.half, 32, {
        rx: 3,
        fill: within.length === 1 ? `${within[0]}Tint` : "paper",
        stroke: "line",
      }),
      ...within.map((fill, index) => box(left, y - 16 + (32 * index) / within.length, 5, 32 / within.length, { fill })),
      label(left + 12, y, cell.a2 ? secondName(cell.a2) : kept, { "font-size": size, "font-weight": 600 }),
      label(left + 2 * leaf.half - 7, y, expected(units * cellChance(plan, cell)), {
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
  const bottom = top + rowHeight * (cells.length + 0.3);
  const names = (["A", "B", "C", "D"] as const)
    .flatMap((letter) => (plan.about?.[`treatment${letter}`] ? `${letter}: ${plan.about[`treatment${letter}`]}` : []))
    .map((text, row) => label(0, bottom + 12 + 18 * row, shortened(text, width)));
  return {
    width,
    height: Math.ceil(bottom + (names.length > 0 ? 18 * names.length + 6 : 0)),
    shapes: [...keys.shapes, ...headings, ...links, ...nodes, ...names],
  };
}

/** The paths through a SMART, with the units expected on each. `noun` is "clusters" or "participants". */
export function smartDiagram(plan: Named, units: number, noun: string): Figure {
  const rows = structures[plan.smartType].cells.map((cell) => [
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
