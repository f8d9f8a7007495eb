// A study that gives each cell's own outcome (NeCamp's appendix B).
import { describeCell } from "../../../src/estimators/smart/names.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Fields, ListField } from "../../../src/study/fields.ts";
import { groups } from "../../../src/study/keys.ts";
import { readValue } from "../../../src/study/validate.ts";
import { isBinary, timesOf, type GivenCell, type SmartTrial } from "./study.ts";

const treatment = {
  kind: "custom",
  valid: "1 or -1, or a name in the `tree`",
  read: (value, path): string | number =>
    value === 1 || value === -1 || typeof value === "string"
      ? value
      : refuse(path, `\`${path}\` is ${show(value)}, but must be 1 or -1, or a name in the \`tree\`.`),
  label: "Second treatment",
  help: "1 for C, −1 for D; absent if there is none.",
} as const satisfies Fields[string];

const mean = { kind: "number", min: -1e15, max: 1e15, label: "Mean", help: "The mean outcome." } as const;

const cellFields = {
  a1: { ...treatment, required: true, label: "First treatment", help: "1 for A, −1 for B." },
  response: {
    kind: "number",
    whole: true,
    min: 0,
    max: 1,
    label: "Response",
    help: "1 for responders, 0 for the rest; absent in an arm with no options.",
  },
  a2: treatment,
  mean,
  variance: { kind: "number", min: 1e-30, max: 1e30, label: "Variance", help: "Given any covariate." },
  icc: {
    kind: "number",
    min: 0,
    below: 1,
    default: 0,
    applies: { only: "without `risk`", when: ({ risk }) => risk === undefined },
    label: "ICC",
    help: "Given any covariate.",
  },
  risk: { kind: "number", above: 0, below: 1, label: "Risk", help: "For a binary outcome, in place of the others." },
} as const satisfies Fields;

export const cellsKey = {
  kind: "list",
  item: { kind: "object", fields: cellFields, label: "Cell", help: "One treatment path." },
  minLength: 1,
  maxLength: 24,
  applies: {
    only: "for a continuous or binary outcome, outside a pilot",
    when: ({ aim, outcome }) => aim !== "pilot" && outcome !== "survival",
  },
  editor: "smart-cells",
  group: groups.effect,
  label: "Outcome on each treatment path",
  help: "The mean, variance and ICC, or the risk, on every path. The effect follows from them.",
} as const satisfies ListField;

/** A person has no ICC, and may have a mean for each visit. */
export const personCellsKey = {
  ...cellsKey,
  item: {
    ...cellsKey.item,
    fields: {
      ...cellFields,
      mean: {
        ...mean,
        kind: "custom",
        valid: "a number; with `times`, a list of one for each visit",
        read: (value, path) =>
          readValue(
            Array.isArray(value) ? { ...mean, kind: "list", item: mean, maxLength: 100 } : mean,
            value,
            path,
          ) as number | readonly number[],
      },
      icc: { ...cellFields.icc, applies: { only: "for clusters", when: () => false } },
    },
  },
  help: "The mean and variance, or the risk, on every path. With visit times, give a mean for each visit, such as [0, 1, 2].",
} as const satisfies ListField;

export const nameOfCell = ({ a1, response, a2 }: Partial<GivenCell>): string =>
  [a1, response, a2].filter((code) => code !== undefined).join(",");

/** The study's cells in the design's own order. Refuses a list that does not hold each exactly once. */
export function orderedCells(study: Pick<SmartTrial, "cells" | "tree" | "smartType">): GivenCell[] {
  const [{ cells = [] }, paths] = [study, structureOf(study).cells];
  const names = cells.map(nameOfCell);
  const fail = (key: string, complaint: string): never =>
    refuse(
      key,
      `\`${key}\` ${complaint}. The paths (a1,response,a2) are ${paths.map(({ name }) => `(${name})`).join(" ")}.`,
    );
  names.forEach((name, index) => {
    if (!paths.some((path) => path.name === name)) fail(`cells[${index}]`, "is not a path of this design");
    if (names.indexOf(name) < index) fail(`cells[${index}]`, "repeats an earlier path");
  });
  return paths.map((path) => cells[names.indexOf(path.name)] ?? fail("cells", `lacks ${describeCell(path)}`));
}

export function checkCells(study: SmartTrial): void {
  orderedCells(study);
  const times = timesOf(study);
  study.cells?.forEach((cell, index) => {
    for (const name of ["mean", "variance", "risk"] as const) {
      const [key, value, isWanted] = [`cells[${index}].${name}`, cell[name], (name === "risk") === isBinary(study)];
      const fail = (valid: string): never => refuse(key, `\`${key}\` is ${show(value)}, but must be ${valid}.`);
      if ((value !== undefined) !== isWanted) fail(`${isWanted ? "given" : "left out"} for a ${study.outcome} outcome`);
      if (name === "mean" && isWanted && (Array.isArray(value) ? value.length : undefined) !== times?.length)
        fail(times ? `a list of ${times.length} means, one for each visit` : "one number, without `times`");
    }
  });
}
