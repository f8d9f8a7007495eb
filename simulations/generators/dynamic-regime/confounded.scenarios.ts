// Rose, Moodie and Shortreed (2023), section 3: a hidden normal variable drives both the treatments and the outcome.
import type { Prior } from "../../../src/estimators/regime/backward/confounder.ts";
import { combine, expits, times } from "../../../src/numerics/columns/arithmetic.ts";
import { meanAbsolute } from "../../../src/numerics/folded-normal.ts";
import { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import { blankPeople, type People } from "../shared/regime/mechanism.ts";
import { Population, type Level } from "../shared/regime/population.ts";
import { lazily, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const names = ["u", "x11", "x12", "a1", "x2", "a2", "y", "work"] as const;
type Group = People<(typeof names)[number]>;

const baseline = ["x11", "x12"];
const stages = [
  { treatment: "a1", main: baseline, contrast: baseline, propensity: baseline },
  {
    treatment: "a2",
    main: [...baseline, "a1", "x11:a1", "x12:a1", "x2"],
    contrast: [...baseline, "x2"],
    propensity: [...baseline, "a1", "x2"],
  },
];

/** The regression of u on an intercept and every observed column but the outcome, for one stage and for two. */
const projections = [
  [-0.264, 0.217, -0.357, 0.528],
  [-0.453, 0.161, -0.352, 0.359, -0.039, 0.507],
];

/** The mean of the positive part of a normal contrast whose mean is −1. */
const gain = (variance: number): number => (meanAbsolute(-1, Math.sqrt(variance)) - 1) / 2;

// The model is linear, so it is written for whole columns, which is several times as fast as for one person.

function drawBaseline({ u, x11, x12 }: Group, stream: Stream): void {
  stream.normals(u);
  combine([stream.normals(x11), u], [1, 1], 0, x11);
  combine([stream.normals(x12), u], [1, -1], 0, x12);
}

const drawInterim = ({ x11, x12, x2 }: Group, stream: Stream): Float64Array =>
  combine([stream.normals(x2), x11, x12], [1, 1, 1], 0, x2);

const firstChances = ({ u, x11, x12 }: Group, into: Float64Array): Float64Array =>
  expits(combine([x11, x12, u], [1, 1, 2], 0, into), into);

const secondChances = ({ u, x11, x12, a1, x2 }: Group, into: Float64Array): Float64Array =>
  expits(combine([x11, x12, a1, x2, u], [1, 1, 1, 1, 3], 0, into), into);

const firstContrast = ({ x11, x12, work }: Group, isSingle: boolean): Float64Array =>
  combine([x11, x12], isSingle ? [0.5, 0.5] : [1, 1], 0, work, -1);

const secondContrast = ({ x11, x12, x2, work }: Group): Float64Array =>
  combine([x11, x12, x2], [0.5, 0.5, 0.5], 0, work, -1);

/** Replaces each chance by a draw of 1 or 0. */
function flipCoins(column: Float64Array, stream: Stream): void {
  for (let row = 0; row < column.length; row++) column[row] = +stream.chance(column[row]);
}

function trialDrawer(isSingle: boolean, confounderEffect: number): Scenario["draw"] {
  let group = blankPeople(names, 0);
  let table: Table = { columns: { id: [] } };
  return (stream, size, hypothesis) => {
    const isResized = table.columns.id.length !== size;
    if (isResized) group = blankPeople(names, size);
    const { u, x11, x12, a1, x2, a2, y, work } = group;
    if (isResized)
      table = { columns: { id: u.map((_, row) => row + 1), x11, x12, a1, ...(!isSingle && { x2, a2 }), y } };
    const effect = hypothesis === "effect" ? 1 : 0;
    drawBaseline(group, stream);
    flipCoins(firstChances(group, a1), stream);
    times(firstContrast(group, isSingle), a1, work);
    combine([stream.normals(y), x11, x12, u, work], [1, isSingle ? 1 : -1, 1, confounderEffect, effect], 0, y, 1);
    if (isSingle) return table;
    drawInterim(group, stream);
    flipCoins(secondChances(group, a2), stream);
    combine([y, x2, times(secondContrast(group), a2, work)], [1, 1, effect], 0, y);
    return table;
  };
}

/** With two stages, each person of the test population goes on under both first treatments. */
function testLevels(isSingle: boolean, { seed, testSize }: ScenarioContext): Level[] {
  const stream = new Stream(seed, 0, "t");
  const levelOf = (columns: Table["columns"], contrasts: Float64Array, chances: Float64Array): Level => ({
    people: { columns },
    weights: contrasts.map(() => 1 / testSize),
    effects: contrasts.map((contrast) => contrast / 2),
    chances,
  });
  const first = blankPeople(names, testSize);
  drawBaseline(first, stream);
  const levels = [
    levelOf({ x11: first.x11, x12: first.x12 }, firstContrast(first, isSingle), firstChances(first, first.a1)),
  ];
  if (isSingle) return levels;

  const second = blankPeople(names, 2 * testSize);
  const parents = new Int32Array(2 * testSize).map((_, row) => row >> 1);
  const arms = new Uint8Array(2 * testSize).map((_, row) => row & 1);
  for (const name of ["u", "x11", "x12"] as const)
    parents.forEach((parent, row) => (second[name][row] = first[name][parent]));
  second.a1.set(arms);
  drawInterim(second, stream);
  const { x11, x12, a1, x2, a2 } = second;
  return [
    ...levels,
    { ...levelOf({ x11, x12, a1, x2 }, secondContrast(second), secondChances(second, a2)), parents, arms },
  ];
}

const makers: ScenarioMakers = {
  "confounded-outcome"(context, { stageCount = 1, confounderEffect = 2, priorVariance = 0.1, priorShift = 0 }) {
    const isSingle = stageCount === 1;
    const columns = isSingle ? ["x11", "x12", "a1", "y"] : ["x11", "x12", "a1", "x2", "a2", "y"];
    const optimalValue = 1 + (isSingle ? gain(0.5) : gain(2) + gain(2.25));
    const prior = (truth: number): Prior => ({ mean: truth + priorShift, sd: Math.sqrt(priorVariance) });
    return {
      columns,
      stages: stages.slice(0, stageCount),
      options: {
        confounder: {
          terms: columns.slice(0, -1),
          coefficients: projections[stageCount - 1].map(prior),
          effect: prior(confounderEffect),
        },
      },
      scales: [2, 2],
      hasNull: true,
      draw: trialDrawer(isSingle, confounderEffect),
      population: lazily(() => new Population(testLevels(isSingle, context), optimalValue)),
    };
  },
};

export default makers;
