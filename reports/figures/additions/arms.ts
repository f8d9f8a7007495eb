// The flow of a trial of several arms, in place of that of two.
import { unitKeyOf } from "../../../calculators/shared/additions/adding.ts";
import { armCounts, type ArmsStudy } from "../../../calculators/shared/additions/arms/comparisons.ts";
import { namesOf } from "../../../calculators/shared/additions/family/family.ts";
import type { FamilyDetails } from "../../../calculators/shared/additions/family/formula.ts";
import { counted, formatChance } from "../../../src/study/format.ts";
import { namer } from "../../../src/study/names.ts";
import { box, label, polyline, shortened, type Drawing } from "../../drawing/svg.ts";
import type { AddedFigures } from "../additions.ts";

const [rowHeight, indent] = [52, 34];

/** The arms stand one below another, so that seven fit a narrow page. */
function draw(top: string, rows: readonly (readonly string[])[], room: number): Drawing {
  const width = Math.min(room, 460);
  const text = (x: number, y: number, words: string, weight?: number): ReturnType<typeof label> =>
    label(x, y, shortened(words, width - x - 8, 12), { "font-size": 12, "font-weight": weight });
  const arms = rows.flatMap(([name, ...rest], at) => {
    const y = 44 + at * rowHeight;
    const path = [
      [14, 34],
      [14, y + 22],
      [indent, y + 22],
    ] as const;
    return [
      polyline(path, { stroke: "muted" }),
      box(indent, y, width - indent - 1, 44, { fill: at === 0 ? "tint" : "accentTint", stroke: "line", rx: 6 }),
      text(indent + 10, y + 14, name, 600),
      text(indent + 10, y + 31, rest.join(", ")),
    ];
  });
  const head = [box(1, 1, width - 2, 33, { fill: "tint", stroke: "line", rx: 6 }), text(12, 17.5, top, 600)];
  return { width, height: 38 + rows.length * rowHeight, shapes: [...head, ...arms] };
}

const armsFlow: AddedFigures = (result, soFar) => {
  if (result.study.arms === undefined) return soFar;
  const [study, { comparisons }] = [result.study as ArmsStudy, result.details as unknown as FamilyDetails];
  const [key, named] = [unitKeyOf(study), namer(study.about)];
  const units = (count: number): string => named(counted(count, key === "n" ? "participant" : "cluster"));
  const names = namesOf(study.arms, "arm");
  const rows = armCounts(study, Number(study[key])).map((count, at) => {
    if (at === 0) return [named("Control"), units(count)];
    const power = study.factorial ? [] : [`${formatChance(comparisons[names[at - 1]].power)} power`];
    return [names[at - 1], units(count), ...power];
  });
  const top = `${units(Number(study[key]))} randomised`;
  return [
    {
      title: "Flow of the trial",
      caption: "",
      description: `A flow chart. ${top}. ${rows.map(([name, ...rest]) => `${name}: ${rest.join(", ")}.`).join(" ")}`,
      draw: (width) => draw(top, rows, width),
    },
    ...soFar,
  ];
};

export default armsFlow;
