// The agreement map: formulas' promises beside what simulation gave.
import { formatInput } from "../../src/study/format.ts";
import { frame, legend, percent } from "../drawing/axes.ts";
import { line, shape, type Drawing, type Figure, type Grid } from "../drawing/svg.ts";

export interface MappedStudy {
  /** Its number among the design's sampled studies, which is also its seed. */
  readonly index: number;
  readonly size: number;
  readonly alpha: number;
  readonly promised: number;
  readonly power: number;
  readonly typeIError?: number;
  readonly failed: number;
  /** The codes of the warnings that came with the formula's answer. */
  readonly warnings: readonly string[];
}

export interface AgreementMap {
  readonly design: string;
  readonly replicates: number;
  readonly passedOver: { readonly refused: number; readonly large: number };
  readonly studies: readonly MappedStudy[];
}

const tolerances = { power: 0.03, level: 0.01 } as const;

/** Each gap must pass its tolerance by 1.96 Monte Carlo standard errors. */
export function judged(
  study: MappedStudy,
  replicates: number,
): { isShort: boolean; isLiberal: boolean; isCautious: boolean; gap: number } {
  const { promised, power, alpha, typeIError = 0, failed } = study;
  const error = (rate: number): number => 1.96 * Math.sqrt((rate * (1 - rate)) / Math.max(1, replicates - failed));
  const gap = power - promised;
  return {
    gap,
    isShort: -gap > tolerances.power + error(power),
    isLiberal: typeIError - alpha > tolerances.level + error(typeIError),
    isCautious: gap > tolerances.power + error(power),
  };
}

const missesIn = ({ studies, replicates }: AgreementMap): MappedStudy[] =>
  studies.filter((study) => judged(study, replicates).isShort || judged(study, replicates).isLiberal);

export function agreementGrid(maps: readonly AgreementMap[]): Grid {
  const rows = maps.map((map) => {
    const { design, studies, replicates } = map;
    const [verdicts, misses] = [studies.map((study) => judged(study, replicates)), missesIn(map)];
    const counts = [
      verdicts.filter(({ isShort }) => isShort),
      verdicts.filter(({ isLiberal }) => isLiberal),
      misses.filter(({ warnings }) => warnings.length === 0),
      studies.filter(({ warnings }) => warnings.length > 0),
      verdicts.filter(({ isCautious }) => isCautious),
      studies.filter(({ failed }) => failed > 0.05 * replicates),
    ];
    return [
      design,
      formatInput(studies.length),
      formatInput(replicates),
      percent(1 - misses.length / studies.length),
      ...counts.map(({ length }) => formatInput(length)),
    ];
  });
  return {
    header: [
      "Design",
      "Studies",
      "Trials of each",
      "Agree",
      "Power too low",
      "Level too high",
      "Of those, unwarned",
      "All with a warning",
      "Formula cautious",
      "Over 5% of fits fail",
    ],
    rows,
  };
}

function drawMap(map: AgreementMap, width: number): Drawing {
  const { studies, replicates } = map;
  const keys = legend(
    [
      { label: "No warning", style: { stroke: "accent", "stroke-width": 6 } },
      { label: "Warned (open circles)", style: { stroke: "second", "stroke-width": 2 } },
    ],
    width,
  );
  const points = studies.map((study) => ({
    x: Math.log2(study.size),
    y: 100 * judged(study, replicates).gap,
    isWarned: study.warnings.length > 0,
  }));
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const height = keys.height + 250;
  const { x, y, left, right, shapes } = frame(
    {
      label: "Size by formula",
      range: [Math.floor(Math.min(...xs)), Math.ceil(Math.max(...xs))],
      isWhole: true,
      format: (power) => formatInput(2 ** power),
    },
    { label: "Simulated minus promised power, in points", range: [Math.min(-8, ...ys), Math.max(8, ...ys)] },
    width,
    keys.height,
    height,
  );
  const floor = y(-100 * tolerances.power);
  const dots = points.map((point) =>
    shape("circle", {
      cx: x(point.x),
      cy: y(point.y),
      r: 2.5,
      stroke: point.isWarned ? "second" : "accent",
      fill: point.isWarned ? "none" : "accent",
    }),
  );
  return {
    width,
    height,
    shapes: [
      ...keys.shapes,
      ...shapes,
      line(left, floor, right, floor, { stroke: "bad", "stroke-dasharray": "4 3" }),
      ...dots,
    ],
  };
}

export const agreementFigure = (map: AgreementMap): Figure => ({
  title: map.design,
  caption: "",
  description: `A scatter plot of simulated minus promised power against size, for ${map.studies.length} ${map.design} studies. ${missesIn(map).length} miss a tolerance.`,
  draw: (width) => drawMap(map, width),
});

/** For each design with misses: the worst of them, and the warnings that they carried. */
export function missGrid(maps: readonly AgreementMap[]): Grid {
  const rows = maps.flatMap((map) => {
    const misses = missesIn(map);
    const codes = [...new Set(misses.flatMap(({ warnings }) => (warnings.length > 0 ? warnings : "none")))].sort();
    const shortfall = Math.max(0, ...misses.map((study) => -judged(study, map.replicates).gap));
    const excess = Math.max(0, ...misses.map(({ typeIError = 0, alpha }) => typeIError - alpha));
    return misses.length > 0 ? [[map.design, shortfall.toFixed(3), excess.toFixed(3), codes.join(", ")]] : [];
  });
  return {
    header: ["Design", "Worst shortfall in power", "Worst excess of type I error", "Warnings on these studies"],
    rows,
  };
}
