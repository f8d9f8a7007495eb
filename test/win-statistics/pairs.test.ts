// Every fast path against the rules written out pair by pair.
import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { readAnalysis } from "../../src/estimators/analyze.ts";
import { pathFor, Scorer } from "../../src/estimators/win-statistics/pairs/scorer.ts";
import { readSample } from "../../src/estimators/win-statistics/read-sample.ts";
import { Stream } from "../../src/random/stream.ts";
import { toTable } from "../../src/table/table.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

function result({ name, type, threshold = 0, better, tieBreak }, a, b) {
  if (type === "recurrent") {
    const seen = [a, b].map((row) => row[`${name}List`].filter((time) => time <= Math.min(a.time, b.time)));
    if (seen[0].length !== seen[1].length) return Math.sign(seen[1].length - seen[0].length);
    if (seen[0].length === 0 || tieBreak === "none") return 0;
    const at = tieBreak === "last" ? -1 : 0;
    return Math.sign(seen[0].at(at) - seen[1].at(at));
  }
  const key = type === "survival" ? `${name}Time` : name;
  if (a[key] === null || b[key] === null) return 0;
  const beats = (x, y) => {
    const lead = (better === "lower" ? -1 : 1) * (x[key] - y[key]);
    const isEnough = threshold > 0 ? lead >= threshold - 1e-10 : lead > 0;
    if (type !== "survival") return isEnough;
    return y[`${name}Status`] === 1 && (isEnough || (threshold === 0 && lead === 0 && x[`${name}Status`] === 0));
  };
  return beats(a, b) ? 1 : beats(b, a) ? -1 : 0;
}

/** Coarse grids make ties, differences of exactly a threshold, and censoring at the time of an event all common. */
function randomTrial(seed, size) {
  const stream = new Stream(seed);
  const pick = (...options) => options[stream.index(options.length)];
  const grids = [
    () => stream.index(4),
    () => stream.index(12) / 10,
    () => stream.uniform(),
    () => 1 / stream.uniform() ** 4,
  ];
  const rows = Array.from({ length: size }, (_, row) => ({
    treatment: row < 2 ? row : stream.index(2),
    time: 1 + stream.index(6),
  }));
  const endpoints = Array.from({ length: pick(1, 1, 2, 3, 4) }, (_, at) => {
    const [name, type, grid] = [`e${at}`, pick("continuous", "continuous", "survival", "recurrent"), pick(...grids)];
    const [gaps, mostEvents] = [pick(0, 0, 0.2), size < 12 ? pick(4, 400) : 4];
    for (const row of rows) {
      const value = stream.chance(gaps) ? null : grid();
      if (type === "continuous") row[name] = value;
      else if (type === "survival") Object.assign(row, { [`${name}Time`]: value, [`${name}Status`]: stream.index(2) });
      else {
        row[`${name}List`] = Array.from({ length: stream.index(mostEvents) }, () => stream.index(row.time + 1)).sort(
          (a, b) => a - b,
        );
        row[`${name}Times`] = row[`${name}List`].toReversed().join(";");
      }
    }
    if (type === "recurrent") return { name, type, tieBreak: pick("none", "last", "first") };
    return {
      name,
      type,
      threshold: pick(0, 0, 0.3, 1),
      ...(type === "continuous" && { better: pick("lower", "higher") }),
    };
  });
  return { rows, endpoints };
}

function checkPaths({ rows, endpoints }) {
  const { sample } = readSample(toTable(rows), readAnalysis({ method: "pairwise-comparisons", endpoints }).analysis);
  const everyone = Int32Array.from(rows.keys());
  const people = everyone.filter((row) => rows[row].treatment === 1).slice(0, 60);
  const zeros = (list) => Array.from(list, () => 0);
  const plain = {
    wins: zeros(people),
    losses: zeros(people),
    levelWins: zeros(endpoints),
    levelLosses: zeros(endpoints),
  };
  people.forEach((row, at) => {
    for (const partner of rows) {
      const depth = endpoints.findIndex((endpoint) => result(endpoint, rows[row], partner) !== 0);
      if (depth < 0) continue;
      const isWin = result(endpoints[depth], rows[row], partner) > 0;
      plain[isWin ? "wins" : "losses"][at]++;
      plain[isWin ? "levelWins" : "levelLosses"][depth]++;
    }
  });
  const paths = ["counting", "sorting", "bit-sets"];
  for (const path of paths.slice(paths.indexOf(pathFor(sample)))) {
    for (const isByLevel of [true, false]) {
      const scorer = new Scorer(isByLevel);
      scorer.prepare(sample, path);
      // A first call leaves its buffers dirty.
      scorer.score(sample, everyone, people);
      scorer.score(sample, people, everyone);
      const [wins, losses] = [scorer.wins, scorer.losses].map((scores) => Array.from(people, (row) => scores[row]));
      const [levelWins, levelLosses] = [scorer.levelWins, scorer.levelLosses].map((totals) =>
        Array.from(endpoints, (_, at) => totals[at]),
      );
      expect({ ...plain, wins, losses, ...(isByLevel && { levelWins, levelLosses }) }, path).toEqual(plain);
      expect(scorer.totalWins(sample)).toBe(plain.wins.reduce((a, b) => a + b));
    }
  }
  return pathFor(sample);
}

test("counting, sorting and bit sets equal the plain loop", () => {
  const used = Array.from({ length: 500 }, (_, seed) => checkPaths(randomTrial(seed, 2 + (seed % 70))));
  expect(new Set(used)).toEqual(new Set(["counting", "sorting", "bit-sets"]));
});

test("they still do across the edges of a block of partners", () => {
  [1023, 1024, 1025, 2049, 1100, 1200].forEach((size, seed) => checkPaths(randomTrial(1000 + seed, size)));
});

test("strata weights average the strata's own shares, and a stratum with one arm is dropped", () => {
  const strata = {
    a: [
      [1, 2, 2],
      [2, 3],
    ],
    b: [
      [1, 4],
      [2, 3, 3, 5],
    ],
    c: [[1], []],
  };
  const rows = Object.entries(strata).flatMap(([site, arms]) =>
    arms.flatMap((ys, arm) => ys.map((y) => ({ site, treatment: 1 - arm, y }))),
  );
  const nets = [4 / 6, 2 / 8];
  for (const [strataWeights, weights] of Object.entries({
    cmh: [6 / 5, 8 / 6],
    pairs: [6, 8],
    size: [5, 6],
    equal: [1, 1],
  })) {
    const { estimates, warnings } = analyze({ method: "pairwise-comparisons", strata: "site", strataWeights }, rows);
    expectNear(
      estimates.netBenefit.estimate,
      (weights[0] * nets[0] + weights[1] * nets[1]) / (weights[0] + weights[1]),
      1e-12,
    );
    expect(warnings.map(({ code }) => code)).toContain("strata-dropped");
  }
});

test("a clean sweep has no win ratio and no test, and says so", () => {
  const { estimates, warnings } = analyze(
    { method: "pairwise-comparisons" },
    { treatment: [1, 1, 0, 0], y: [1, 2, 3, 4] },
  );
  expect(estimates.winRatio).toBeUndefined();
  expect(estimates.netBenefit).toEqual({ estimate: 1, se: 0, scale: "difference" });
  expect(warnings.map(({ code }) => code)).toEqual(["zero-variance", "no-win-ratio"]);
});

test("a bad list of event times is refused by row and column", () => {
  const analysis = { method: "finkelstein-schoenfeld", endpoints: [{ name: "stay", type: "recurrent" }] };
  const table = { treatment: [1, 0], time: [9, 9], stayTimes: ["1;2", "3, 5"] };
  expect(refusalOf(() => analyze(analysis, table)).message).toMatch(/Row 2, column "stayTimes".*semicolons/);
});
