import { unlessRefused } from "../../../../src/study/errors.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import type { Calculation } from "../../../../src/study/results.ts";
import type { Curve, Design } from "../../../core/design.ts";
import type { SmartTrial } from "../study.ts";
import { checkedRow, everyRow } from "./table.ts";
import { aimsIn, briefAim } from "./wording.ts";

/** More lines than this could not be told apart. */
const mostLines = 5;

/** The power of each aim, at the sizes of the study's own curve. Aims with the same power share a line. */
export function aimsCurve(design: Design, result: Calculation<SmartTrial & Draft>, own: Curve): Curve | undefined {
  const [{ study }, aims] = [result, aimsIn(result)];
  const central = own.series.find(({ isCentral }) => isCentral);
  const key = study.solveFor === "clusterSize" ? "clusterSize" : design.solvable(study)[0];
  const powerOf = (label: string): number => aims[label].power ?? NaN;
  const rows = everyRow(study).filter(([label]) => label !== "primary" && aims[label].power !== undefined);
  const distinct = rows.filter(
    ([label], at) => rows.findIndex(([other]) => Math.abs(powerOf(other) - powerOf(label)) < 1e-9) === at,
  );
  if (!central || rows.length === 0) return undefined;
  // Of too many, an even spread from the weakest to the strongest is drawn.
  const ranked = distinct.toSorted(([a], [b]) => powerOf(a) - powerOf(b));
  const spread = Array.from(
    { length: mostLines },
    (_, line) => ranked[Math.round((line * (ranked.length - 1)) / (mostLines - 1))],
  );
  const series = distinct
    .filter((row) => spread.includes(row))
    .flatMap(([label, given]) => {
      const row = checkedRow(design, study, given);
      if (!row) return [];
      const formula = design.formula(row, {});
      const points = central.points.flatMap(
        ([size]) => unlessRefused(() => [[size, formula.power({ ...row, [key]: size })] as const]) ?? [],
      );
      return { label: briefAim(study, label, aims[label]), isCentral: false, points };
    });
  const rest = series.length < rows.length ? " Aims that are not drawn lie on these lines or between them." : "";
  return {
    ...own,
    title: "Power of each aim",
    caption: `The mark is at the size of this trial.${rest}`,
    series: [{ ...central, label: "Primary aim" }, ...series],
  };
}
