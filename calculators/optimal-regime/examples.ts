import { toTable, type Table } from "../../src/table/table.ts";
import type { Example } from "../core/design.ts";

/** A made-up pilot of 60: symptoms at entry and at week 6, and the improvement by the end. */
const examplePilot = (): Table =>
  toTable({
    baseline: [
      13, 25, 22, 15, 21, 16, 29, 17, 20, 16, 18, 16, 28, 20, 18, 23, 23, 18, 26, 24, 20, 20, 28, 19, 20, 22, 25, 19,
      16, 18, 15, 25, 24, 25, 21, 18, 24, 19, 18, 25, 24, 24, 19, 25, 27, 26, 17, 15, 23, 22, 16, 16, 17, 19, 22, 23,
      20, 28, 23, 17,
    ],
    first: [
      1, 1, 1, -1, 1, 1, -1, -1, -1, -1, 1, 1, -1, 1, -1, 1, 1, 1, 1, -1, -1, -1, 1, 1, -1, -1, 1, -1, 1, 1, -1, 1, 1,
      -1, -1, -1, 1, -1, 1, 1, -1, 1, 1, -1, 1, -1, -1, 1, -1, -1, -1, -1, -1, 1, -1, 1, -1, -1, -1, -1,
    ],
    week6: [
      8, 9, 13, 15, 12, 13, 20, 7, 14, 8, 6, 14, 21, 18, 14, 12, 14, 10, 15, 17, 19, 19, 17, 15, 16, 14, 14, 16, 17, 10,
      11, 15, 14, 15, 12, 12, 23, 14, 13, 10, 16, 15, 10, 19, 19, 18, 12, 12, 20, 21, 14, 9, 13, 8, 14, 15, 16, 22, 19,
      14,
    ],
    second: [
      1, 1, -1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 1, 1, 1, -1, 1, -1, 1, 1, -1,
      -1, -1, -1, 1, 1, -1, 1, 1, 1, -1, 1, -1, 1, -1, -1, 1, 1, -1, 1, 1, 1, 1, 1, -1, -1, -1, 1, -1,
    ],
    improvement: [
      3, 12, 8, 9, 7, 8, 14, 8, 6, 14, 9, 11, 13, 4, 9, 11, 7, 16, 9, 5, -1, 3, 10, 2, 4, 7, 6, 13, 0, 8, 2, 7, 9, 8,
      14, 9, 8, 12, 13, 10, 13, 8, 7, 2, 13, 10, 5, 7, 11, -1, 12, 3, 6, 8, 13, 4, 4, 6, 11, 6,
    ],
  });

export const pilotModel = {
  outcomeColumn: "improvement",
  stages: [
    { treatment: "first", main: ["baseline"], contrast: ["baseline"] },
    { treatment: "second", main: ["baseline", "first", "week6"], contrast: ["week6"] },
  ],
  simulateFrom: "pilot",
};

const rose = { sides: 1, power: 0.9 };
const onPilot = { ...pilotModel, ...rose, standardCareMean: 8.6 };

export const examples: readonly Example[] = [
  {
    title: "An assumed SD, with no pilot",
    about:
      "The first row of Rose's (2019) Tables 2.1 and 2.2: 130 participants for power, and 277 for a near-optimal regime.",
    study: { valueSd: 3.892, difference: 1, valueTolerance: 0.3, ...rose },
  },
  {
    title: "Oversampling a pilot of 60",
    about: "A made-up pilot: symptoms at baseline and week 6 guide two treatments. Replace its file with your own.",
    study: { ...onPilot, procedure: "projection", difference: 2 },
    data: examplePilot,
  },
  {
    title: "The same pilot, trusting normal models",
    about: "The pilot supplies only the SD of the regime's estimated value.",
    study: { ...onPilot, difference: 2, valueTolerance: 0.3 },
    data: examplePilot,
  },
  {
    title: "Rose's normal scenario",
    about: "A generating model from Rose (2019), in which tailoring gains 0.5 over the best fixed regime.",
    study: { scenario: "rose-normal", setting: 2, valueTolerance: 0.3, ...rose },
  },
];
