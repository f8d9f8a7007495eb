// Several analyses of the same simulated trials, side by side.
import { formatChance, formatInput, formatShare, listed } from "../../src/study/format.ts";
import type { Performance, Simulation } from "../../src/study/results.ts";
import { drawDots, type Dot, type Panel } from "../drawing/dot-plot.ts";
import type { Figure } from "../drawing/svg.ts";
import { rate } from "../grids.ts";
import { levelOf } from "../verdict.ts";

interface Row extends Performance {
  readonly name: string;
  readonly holds?: boolean;
}

const rowsOf = (simulation: Simulation): Row[] =>
  Object.entries(simulation.analyses).map(([name, performance]) => ({
    ...performance,
    power: performance.unconditionalPower,
    name,
    holds: levelOf(simulation, performance).holds,
  }));

export function comparisonSentence(simulation: Simulation): string {
  const rows = rowsOf(simulation);
  const level = `${formatShare(firstLevel(simulation))} level`;
  const failing = rows.filter(({ holds }) => holds === false).map(({ name }) => `“${name}”`);
  const valid = rows.filter(
    ({ holds, power, failed }) => holds && power !== undefined && failed <= 0.01 * simulation.replicates,
  );
  if (rows.every(({ holds }) => holds === undefined))
    return "These analyses have no type I error to compare here. The table has their other figures.";
  // A test that is too liberal by less than the simulation can prove has the most power, and must not be praised for it.
  const isClose = (row: Row): boolean => {
    const { alpha } = levelOf(simulation, row);
    return (row.typeIError ?? 0) <= alpha + Math.sqrt((alpha * (1 - alpha)) / simulation.replicates);
  };
  const [planned] = rows;
  const [best] = valid
    .filter((row) => row === planned || isClose(row))
    .toSorted((a, b) => (b.power ?? 0) - (a.power ?? 0));
  const verdict =
    failing.length === 0
      ? `Every test holds its ${level}, within Monte Carlo error.`
      : `${listed(failing)} ${failing.length === 1 ? "does not hold its" : "do not hold their"} ${level} at this size, so ${failing.length === 1 ? "its" : "their"} power is too flattering.`;
  const figuresOf = ({ power = 0, typeIError = 0 }: Row): string =>
    `${formatChance(power)}, with a type I error of ${formatChance(typeIError)}`;
  return [
    verdict,
    valid.includes(planned) && `The planned analysis, “${planned.name}”, has a power of ${figuresOf(planned)}.`,
    best &&
      best !== planned &&
      `Of the tests that keep close to the level, “${best.name}” has the most power: ${figuresOf(best)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const firstLevel = (simulation: Simulation): number => levelOf(simulation, Object.values(simulation.analyses)[0]).alpha;

/** Undefined if no analysis has a test. */
export function comparisonFigure(simulation: Simulation): Figure | undefined {
  const { study, replicates, seed } = simulation;
  const rows = rowsOf(simulation);
  const both: (Panel & { read: (row: Row) => Dot })[] = [
    {
      title: "Type I error",
      guide: firstLevel(simulation),
      read: (row) => ({ value: row.typeIError, mcse: row.typeIErrorMcse }),
    },
    {
      title: "Power",
      guide: study.power,
      read: (row) => ({ value: row.unconditionalPower, mcse: row.unconditionalPowerMcse }),
    },
  ];
  const panels = both.filter(({ read }) => rows.some((row) => read(row).value !== undefined));
  if (panels.length === 0) return undefined;
  const dotRows = rows.map((row) => ({
    name: row.name,
    flag: row.holds === false ? "does not hold its level" : undefined,
    dots: panels.map(({ read }) => ({ ...read(row), isFlagged: row.holds === false })),
  }));
  return {
    title: "Type I error and power of each analysis",
    caption: `All analyses ran on the same ${formatInput(replicates)} trials, seed ${seed}. Bars are 95% Monte Carlo intervals; the upright lines are the level and the target power. An open circle marks a test that does not hold its level.`,
    description: `A dot plot. ${comparisonSentence(simulation)}`,
    draw: (width) => drawDots(dotRows, panels, width),
    grid: {
      header: ["Analysis", "Type I error", "Holds its level", "Power", "Failed fits"],
      rows: rows.map((row) => [
        row.name,
        rate(row.typeIError, row.typeIErrorMcse),
        row.holds === undefined ? "" : row.holds ? "Yes" : "No",
        rate(row.unconditionalPower, row.unconditionalPowerMcse),
        formatInput(row.failed),
      ]),
    },
  };
}
