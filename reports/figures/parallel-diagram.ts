import { armSizes } from "../../calculators/shared/arms.ts";
import type { About } from "../../src/study/about.ts";
import { namer } from "../../src/study/names.ts";
import { counted, formatInput } from "../../src/study/format.ts";
import { box, label, polyline, textWidth, type Drawing, type Figure, shortened, type Shape } from "../drawing/svg.ts";

interface Flow {
  /** The units that are randomised, in all. */
  readonly units: number;
  readonly unit: "participant" | "cluster";
  readonly participants: number;
  readonly allocation: number;
  readonly attrition: number;
  readonly about?: About;
}

const lineHeight = 19;

function node(
  centre: number,
  top: number,
  width: number,
  lines: readonly string[],
  fill: "tint" | "accentTint",
): Shape[] {
  return [
    box(centre - width / 2, top, width, lineHeight * lines.length + 14, { fill, stroke: "line", rx: 6 }),
    ...lines.map((text, at) =>
      label(centre, top + 7 + lineHeight * (at + 0.5), shortened(text, width - 8, 12), {
        "text-anchor": "middle",
        "font-size": 12,
        "font-weight": at === 0 ? 600 : undefined,
      }),
    ),
  ];
}

function draw(top: string, arms: readonly (readonly string[])[], room: number): Drawing {
  const width = Math.min(room, Math.max(460, 2 * Math.max(...arms.map(([name]) => textWidth(name, 12) + 16))));
  const shapes = arms.flatMap((lines, arm) => {
    const centre = width * (0.25 + 0.5 * arm);
    const path = polyline(
      [
        [width / 2, 34],
        [width / 2, 48],
        [centre, 48],
        [centre, 62],
      ],
      { stroke: "muted" },
    );
    return [path, ...node(centre, 62, width / 2 - 6, lines, arm === 0 ? "accentTint" : "tint")];
  });
  return {
    width,
    height: 78 + lineHeight * arms[0].length,
    shapes: [...node(width / 2, 1, 250, [top], "tint"), ...shapes],
  };
}

/** Who goes to which arm, and how many are left to analyse. */
export function parallelDiagram({ units, unit, participants, allocation, attrition, about }: Flow): Figure {
  const named = namer(about);
  const { treated, control } = armSizes(units, allocation);
  const arms = (
    [
      ["Treatment", treated],
      ["Control", control],
    ] as const
  ).map(([name, count]) => {
    const people = (participants * count) / units;
    return [
      name,
      counted(count, unit),
      ...(unit === "cluster" ? [counted(Math.round(people), "participant")] : []),
      ...(attrition > 0 ? [`about ${formatInput(Math.round(people * (1 - attrition)))} analysed`] : []),
    ].map(named);
  });
  const top = `${named(counted(units, unit))} randomised`;
  return {
    title: "Flow of the trial",
    caption: "",
    description: `A flow chart. ${top}. ${arms.map(([name, ...lines]) => `${name}: ${lines.join(", ")}.`).join(" ")}`,
    draw: (width) => draw(top, arms, width),
  };
}
