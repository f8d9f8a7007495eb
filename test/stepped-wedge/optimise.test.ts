import { expect, test } from "vitest";
import { layoutFromGrid, pastedGrid } from "../../calculators/stepped-wedge/layout-file.ts";
import { calculate, optimise } from "../../index.ts";
import { expectNear } from "../support/expect.ts";

const trial = { design: "stepped-wedge", clusterSize: 20, icc: 0.05, cac: 0.8, effectSize: 0.6 };
const quick = { stress: false };
const rejectionOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

function everyRow(periods, { transitionPeriods: gap = 0, gaps, everyClusterSwitches = true }) {
  let rows = [[]];
  for (let period = 0; period < periods; period++)
    rows = rows.flatMap((row) => [0, 1, null].map((entry) => [...row, entry]));
  return rows.filter((row) => {
    const measured = [...row.keys()].filter((at) => row[at] !== null);
    const switches = row.includes(0) && row.includes(1);
    const holes = measured.at(-1) - measured[0] + 1 - measured.length;
    if (measured.length === 0 || (!switches && everyClusterSwitches)) return false;
    if (switches && row.indexOf(1) - row.lastIndexOf(0) - 1 < gap) return false;
    return gaps || holes === (switches ? gap : 0);
  });
}

test.each([
  [4, {}, {}],
  [5, { transitionPeriods: 1 }, { correlation: "decay", sampling: "closed-cohort", iac: 0.5 }],
  [3, { everyClusterSwitches: false }, { timeModel: "linear" }],
  [
    4,
    { gaps: true },
    { effectSize: undefined, outcome: "binary", formula: "conditional", controlRisk: 0.3, treatedRisk: 0.1 },
  ],
])(
  "over %i periods with %j, three clusters get the best of every layout at each cost",
  async (periods, rules, change) => {
    const [rows, best] = [everyRow(periods, rules), new Map()];
    rows.forEach((a, i) =>
      rows.slice(i).forEach((b, j) =>
        rows.slice(i + j).forEach((c) => {
          const cells = [a, b, c].flat().filter((entry) => entry !== null).length;
          try {
            const { power } = calculate({ ...trial, ...change, test: "z", layout: [a, b, c], clusters: 3 });
            best.set(cells, Math.max(power, best.get(cells) ?? 0));
          } catch (error) {
            if (error.problems[0].key !== "layout") throw error;
          }
        }),
      ),
    );
    const study = { ...trial, ...change, ...rules, test: "z", clusters: 3, periods, goal: "most-powerful" };
    const { frontier } = (await optimise(study, quick)).details;
    expect(frontier.length).toBe(best.size);
    for (const { cells, power } of frontier) expectNear(power, best.get(cells), 1e-9, `${cells} cells`);
  },
);

test("the result is a study of its own, stress-tested unless that is declined", async () => {
  const result = await optimise(
    { ...trial, effectSize: 0.8, clusters: 8, periods: 5, transitionPeriods: 1 },
    { replicates: 20, workers: 1 },
  );
  expect(calculate(result.study).power).toBe(result.power);
  expect(result.details.standard.power).toBe(
    calculate({ ...trial, effectSize: 0.8, sequences: 3, transitionPeriods: 1, clustersPerSequence: [3, 2, 3] }).power,
  );
  expect(result.stress.rows.map(({ label }) => label)).toContain("Effect builds slowly");
  expect(result.warnings[0].code).toBe("searched-layout");
});

test("under the GEE no period is left to one cluster", async () => {
  const risks = { effectSize: undefined, outcome: "binary", controlRisk: 0.4, treatedRisk: 0.15 };
  const { warnings } = await optimise({ ...trial, ...risks, clusters: 9, periods: 6 }, quick);
  expect(warnings.map(({ code }) => code)).not.toContain("lone-cluster");
});

test("a signal stops the search", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  expect((await rejectionOf(optimise({ ...trial, clusters: 60, periods: 24 }, options))).name).toBe("AbortError");
});

test.each([
  [{ effectSize: 0.05 }, "clusters"],
  [{ clusters: 61 }, "clusters"],
  [{ periods: 2 }, "periods"],
  [{ transitionPeriods: 4 }, "periods"],
  [{ sequences: 3 }, "sequences"],
  [{ budget: 100 }, "budget"],
  [{ participantCost: 0 }, "participantCost"],
  [{ formula: "ancova" }, "formula"],
  [{ batches: 2 }, "batches"],
  [{ clusterSizeCv: 1.2 }, "sizeAdjustment"],
  [{ design: "two-arm" }, "design"],
])("%j is refused by its key", async (change, key) => {
  const { problems } = await rejectionOf(optimise({ ...trial, clusters: 6, periods: 5, ...change }, quick));
  expect(problems[0].key).toBe(key);
});

test.each(["Ward\tJan\tFeb\tMar\r\nA\t0\t0,5\t1\r\nB\t0\t0\t\r\n", "0,0.5,1\n0,0,", "0 .5 1\n0 0 NA"])(
  "pasted text %j is read as a layout",
  (text) =>
    expect(layoutFromGrid(pastedGrid(text))).toEqual([
      [0, 0.5, 1],
      [0, 0, null],
    ]),
);
