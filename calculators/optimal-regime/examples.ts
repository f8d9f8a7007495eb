import { Stream } from "../../src/random/stream.ts";
import { toTable, type Table } from "../../src/table/table.ts";
import type { Example } from "../design.ts";

/** A made-up pilot of 60: symptoms at entry and at week 6, and the improvement by the end. */
function examplePilot(): Table {
  const stream = new Stream(1);
  const rows = Array.from({ length: 60 }, () => {
    const [first, second] = [0, 1].map(() => (stream.chance(0.5) ? 1 : -1));
    const baseline = Math.round(20 + 4 * stream.normal());
    const week6 = Math.round(14 + 0.5 * (baseline - 20) - first * (1 + 0.3 * (baseline - 20)) + 3 * stream.normal());
    const improvement = Math.round(
      8 + 0.6 * (baseline - week6 - 6) + second * 0.5 * (week6 - 13) + 3 * stream.normal(),
    );
    return { baseline, first, week6, second, improvement };
  });
  return toTable(rows);
}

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
