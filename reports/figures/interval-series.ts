import type { Estimate } from "../../src/study/results.ts";
import type { Series } from "../drawing/line-chart.ts";

const lines = [
  ["estimate", "Estimate"],
  ["lower", "Lower limit"],
  ["upper", "Upper limit"],
] as const;

/** An estimate along some axis, with whichever limits it has. */
export const intervalSeries = (path: readonly (readonly [x: number, estimate: Estimate])[]): Series[] =>
  lines
    .filter(([key]) => path.some(([, estimate]) => estimate[key] !== undefined))
    .map(([key, label]) => ({
      label,
      isCentral: key === "estimate",
      points: path.map(([x, estimate]) => [x, estimate[key] ?? estimate.estimate]),
    }));
