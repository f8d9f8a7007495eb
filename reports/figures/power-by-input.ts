// The power of a sized trial against one of its inputs, beside other ways to run it.
import type { Design } from "../../calculators/core/design.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { unlessRefused } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";
import { powerCurve } from "./power-curve.ts";

/** Undefined where the changed study is refused. */
export function powerWith(design: Design, { study }: Calculation, changes: Draft): number | undefined {
  return unlessRefused(() => {
    const changed = readStudy(design, {
      ...study,
      truth: undefined,
      direction: undefined,
      solveFor: "power",
      ...changes,
    });
    return design.formula(changed, {}).power(changed);
  });
}

export const spaced = (from: number, to: number, count = 20): number[] =>
  Array.from({ length: count + 1 }, (_, at) => forEditing(from + ((to - from) * at) / count));

export interface Variation {
  readonly title: string;
  readonly key: string;
  readonly values: readonly number[];
  /** By label: what else changes. The first is the trial as planned. A line that takes the key away is level. */
  readonly lines: Readonly<Record<string, Draft>>;
}

export function powerByInput(design: Design, result: Calculation, { title, key, values, lines }: Variation): Figure {
  const own = Number(result.study[key]);
  const xs = [...new Set([...values, own])].sort((a, b) => a - b);
  const series = Object.entries(lines).map(([label, changes], at) => {
    const level = key in changes ? powerWith(design, result, changes) : undefined;
    const points = xs.flatMap((x) => {
      const power = key in changes ? level : powerWith(design, result, { [key]: x, ...changes });
      return power === undefined ? [] : [[x, power] as const];
    });
    return { label, isCentral: at === 0, points };
  });
  const mark = [own, Number(result.power)] as const;
  return powerCurve({
    title,
    xLabel: design.fields[key].label,
    series: series.filter(({ points }) => points.length > 0),
    target: result.study.power,
    mark,
  });
}
