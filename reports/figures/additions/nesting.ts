// What lies within what in a parallel trial, with the arms coloured.
import { counted, formatStated } from "../../../src/study/format.ts";
import { namer } from "../../../src/study/names.ts";
import type { Calculation } from "../../../src/study/results.ts";
import { box, label, shape, shortened, type Drawing, type Shape } from "../../drawing/svg.ts";
import type { AddedFigures } from "../additions.ts";

/** One row of the drawing: a stratum, or else an arm. Its units are clusters or groups, or people if they hold one. */
interface Band {
  readonly label: string;
  readonly units: readonly { readonly arm: number; readonly parts: number; readonly people: number }[];
}

const [mostBands, mostUnits, mostParts, mostPeople, gap, pitch] = [3, 6, 3, 4, 6, 9];

const colours = [
  { fill: "tint", stroke: "muted" },
  { fill: "accentTint", stroke: "accent" },
] as const;

function bandsOf({ study, details }: Calculation): Band[] {
  const {
    clusters,
    n,
    subclusters = 1,
    treatedGroupSize = 1,
    controlGroupSize = 1,
  } = study as Readonly<Record<string, number | undefined>>;
  const unit = (arm: number): Band["units"][number] => ({
    arm,
    parts: Math.min(mostParts, subclusters),
    people: clusters ? mostPeople : Math.min(mostPeople, arm === 1 ? treatedGroupSize : controlGroupSize),
  });
  const strata = Number(details.strata ?? 0);
  if (strata === 0)
    return [1, 0].map((arm) => ({
      label: arm === 1 ? "Treatment" : "Control",
      units: Array.from({ length: mostUnits }, () => unit(arm)),
    }));
  const [noun, size] = [
    study.randomisation === "matched" ? "Pair" : study.effectSd === undefined ? "Stratum" : "Site",
    Math.min(mostUnits, Math.round(Number(clusters ?? n) / strata)),
  ];
  return Array.from({ length: Math.min(mostBands, strata) }, (_, at) => ({
    label: `${noun} ${at + 1}`,
    units: Array.from({ length: size }, (_, place) => unit((place + at + 1) % 2)),
  }));
}

function unitShapes(
  { arm, parts, people }: Band["units"][number],
  x: number,
  y: number,
): { shapes: Shape[]; width: number } {
  const columns = Math.ceil(people / 2);
  const partWidth = columns * pitch + 6;
  const width = people === 1 ? 12 : parts * (partWidth + 3) + 3;
  const dot = (cx: number, cy: number, r = 3): Shape =>
    shape("circle", { cx, cy, r, fill: arm === 1 ? "accent" : "paper", stroke: colours[arm].stroke });
  if (people === 1) return { width, shapes: [dot(x + 6, y + 16, 5)] };
  const inside = Array.from({ length: parts }, (_, part) => {
    const left = x + 3 + part * (partWidth + 3);
    const dots = Array.from({ length: people }, (_, at) =>
      dot(left + 7.5 + pitch * (at % columns), y + 11.5 + pitch * Math.floor(at / columns)),
    );
    return [...(parts > 1 ? [box(left, y + 4, partWidth, 24, { fill: "paper", stroke: "line", rx: 3 })] : []), ...dots];
  });
  return { width, shapes: [box(x, y, width, 32, { ...colours[arm], rx: 5 }), ...inside.flat()] };
}

function draw(bands: readonly Band[], named: (text: string) => string, room: number): Drawing {
  const [width, indent] = [Math.min(room, 620), 84];
  const shapes = bands.flatMap((band, row) => {
    const drawn = [
      box(0.5, 48 * row + 0.5, width - 1, 42, { fill: "none", stroke: "line", rx: 7 }),
      label(8, 48 * row + 21, shortened(named(band.label), indent - 10, 12), { "font-size": 12 }),
    ];
    let x = indent;
    for (const unit of band.units) {
      const { shapes: own, width: taken } = unitShapes(unit, x, 48 * row + 5.5);
      if (x + taken > width - 4) break;
      drawn.push(...own);
      x += taken + gap;
    }
    return drawn;
  });
  return { width, height: 48 * bands.length - 4, shapes };
}

const figures: AddedFigures = (result, soFar) => {
  const { study, details } = result;
  const isGrouped = details.treatedGroups !== undefined;
  if (
    !["two-arm", "cluster-parallel"].includes(study.design) ||
    !(details.strata ?? study.subclusters ?? isGrouped) ||
    study.arms
  )
    return soFar;
  const kind = study.randomisation === "matched" ? "pairs" : study.effectSd === undefined ? "strata" : "sites";
  const levels = [
    details.strata && `${formatStated(Number(details.strata))} ${kind}`,
    study.clusters && counted(Number(study.clusters), "cluster"),
    study.subclusters && counted(Number(study.subclusters) * Number(study.clusters), "subcluster"),
    Number(study.treatedGroupSize) > 1 && counted(Math.round(Number(details.treatedGroups)), "treated group"),
    Number(study.controlGroupSize) > 1 && counted(Math.round(Number(details.controlGroups)), "control group"),
    counted(Number(result.participants), "participant"),
  ].filter(Boolean);
  const caption = `The trial has ${levels.join(", ")}, of which only some are drawn. Each dot is a participant, and the filled ones are treated.`;
  return [
    ...soFar,
    {
      title: "What lies within what",
      caption,
      description: `A diagram of the nesting. ${caption}`,
      draw: (width) => draw(bandsOf(result), namer(study.about), width),
    },
  ];
};

export default figures;
