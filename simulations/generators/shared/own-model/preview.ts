import { Stream } from "../../../../src/random/stream.ts";
import { formatNumber, listed } from "../../../../src/study/format.ts";
import { peopleDrawer } from "./evaluate.ts";
import { isHidden, parseModel } from "./parse.ts";
import { stagesOf } from "./stages.ts";

export interface ModelPreview {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** What each stage's rule may use by default. */
  readonly stages: readonly string[];
}

const [shown, drawn] = [4, 4000];

/** A few generated people, with each column's mean and SD. It throws whatever a simulation would first refuse. */
export function previewModel(source: unknown, tailoring?: readonly string[]): ModelPreview {
  const model = parseModel(source);
  const stages = stagesOf(model, tailoring);
  const people = Object.entries(peopleDrawer(model)(new Stream(1), drawn, "effect")).filter(
    ([name]) => !isHidden(name),
  );
  const meanOf = (column: Float64Array): number => column.reduce((total, value) => total + value, 0) / drawn;
  const sdOf = (column: Float64Array, mean = meanOf(column)): number =>
    Math.sqrt(meanOf(column.map((value) => (value - mean) ** 2)));
  const row = (head: string, read: (column: Float64Array) => number): string[] => [
    head,
    ...people.map(([, column]) => formatNumber(sdOf(column) > 0.1 ? Number(read(column).toFixed(2)) : read(column))),
  ];
  return {
    header: ["Person", ...people.map(([name]) => name)],
    rows: [
      ...Array.from({ length: shown }, (_, person) => row(String(person + 1), (column) => column[person])),
      row("Mean", meanOf),
      row("SD", sdOf),
    ],
    stages: stages.map(({ treatment, contrast = [] }) =>
      contrast.length > 0
        ? `The rule for ${treatment} may use ${listed(contrast)}.`
        : `The rule for ${treatment} is the same for everyone.`,
    ),
  };
}
