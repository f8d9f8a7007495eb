import { unlessRefused } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Calculation, StudyCore } from "../../src/study/results.ts";
import type { Curve, Formula } from "./design.ts";

/** One line of a curve: the study with some inputs changed. The central line changes none. */
export interface Scenario<S> {
  readonly label: string;
  readonly change?: Partial<S>;
}

/** Half, once and twice the assumed ICC, kept below 1. An ICC of 0 is set beside two small ones. */
export function iccScenarios(icc: number): Scenario<{ icc: number }>[] {
  const values = icc === 0 ? [0, 0.01, 0.05] : [icc / 2, icc, Math.min(2 * icc, (1 + icc) / 2)];
  return values.map((value) => ({
    label: `ICC ${formatInput(value)}`,
    ...(value !== icc && { change: { icc: value } }),
  }));
}

/** Power against a size, over the allowed sizes up to twice the study's. Points that a scenario forbids are left out. */
export function sizeCurve<S extends StudyCore>(
  { study, power }: Calculation<S>,
  formula: Formula<S>,
  axis: { readonly key: string & keyof S; readonly label: string },
  scenarios: readonly Scenario<S>[],
): Curve | undefined {
  const size = formula.unknown(study, axis.key);
  const current = study[axis.key];
  if (size.kind !== "size" || typeof current !== "number" || power === null) return undefined;
  const { least, step = 1 } = size;
  const steps = Math.floor((Math.min(size.most, Math.max(2 * current, least + 10 * step)) - least) / step);
  const grid = Array.from({ length: 41 }, (_, index) => least + step * Math.round((steps * index) / 40));
  const sizes = [...new Set([...grid, current])].sort((a, b) => a - b);

  const series = scenarios.map(({ label, change }) => ({
    label,
    isCentral: change === undefined,
    points: sizes.flatMap((x): [number, number][] => {
      const at = unlessRefused(() => formula.power({ ...study, ...change, [axis.key]: x }));
      return at === undefined ? [] : [[x, at]];
    }),
  }));
  const title = `Power by ${axis.label.toLowerCase()}`;
  return { title, xLabel: axis.label, series, target: study.power, mark: [current, power] };
}
