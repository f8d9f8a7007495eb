// A study's inputs, estimated from a pilot or an earlier trial.
import { sum } from "../../numerics/sums.ts";
import { refuse, show } from "../../study/errors.ts";
import type { Draft, Values } from "../../study/fields.ts";
import { formatInput, formatNumber } from "../../study/format.ts";
import { plain, type Warning } from "../../study/results.ts";
import { readFields, readRecord } from "../../study/validate.ts";
import { listOf } from "../../table/levels.ts";
import { toTable, type TableInput } from "../../table/table.ts";
import { withPrepared } from "../data/prepare.ts";
import {
  inputDataFields,
  inputsReader,
  type inputFields,
  type EstimatedInput,
  type InputColumns,
  type InputEstimates,
  type Interval,
} from "./keys.ts";
import { readPilot, unitsOf, type Pilot } from "./pilot.ts";
import { rateOf, shareOf, sizeFigures } from "./shares.ts";
import { crossed, grouping, totalsIn, varianceComponents, type Level } from "./variance-components.ts";

type Columns = Values<typeof inputFields> & Pick<InputColumns, "categories">;
type Inputs = Record<string, EstimatedInput>;

const methods = {
  share: "Wilson's interval, on the effective number of participants.",
  rate: "The exact Poisson interval, on the effective number of events.",
  components: "Moments, after taking out arm and period effects. The interval assumes normal outcomes.",
};

const described = (label: string, method: string, interval: Interval): EstimatedInput => ({
  label,
  ...interval,
  method,
});

function categoriesOf({ y }: Pilot, { outcome, better }: Columns): number[] {
  const codes = [...new Set(y)].sort((a, b) => (better === "lower" ? a - b : b - a));
  if (codes.length < 2 || codes.length > 100)
    refuse("outcome", `Column ${show(outcome)} has ${formatInput(codes.length)} categories, but must have 2 to 100.`);
  return codes;
}

function controlInputs(pilot: Pilot, columns: Columns): Inputs {
  const { y, time, arm } = pilot;
  const under = arm ? " under control" : "";
  if (columns.type === "continuous") return {};
  if (columns.type === "binary")
    return { controlRisk: described(`Risk${under}`, methods.share, shareOf(unitsOf(pilot, y, 0))) };
  if (columns.type === "ordinal") {
    const labels = listOf(columns.categories ?? []);
    const shares = categoriesOf(pilot, columns).map((code, place) => {
      const share = shareOf(
        unitsOf(
          pilot,
          y.map((value) => Number(value === code)),
          0,
        ),
      );
      return [
        `controlProbabilities[${place}]`,
        described(`Share in category ${labels[code - 1] ?? formatInput(code)}${under}`, methods.share, share),
      ] as const;
    });
    return Object.fromEntries(shares);
  }
  return { controlRate: described(`Rate${under}`, methods.rate, rateOf(unitsOf(pilot, y, 0, time))) };
}

/** The scale on which each type of outcome has its ICC. */
function scoresOf(pilot: Pilot, columns: Columns): Float64Array {
  const { y, time, arm } = pilot;
  if (columns.type === "ordinal") {
    const control = y.filter((_, row) => !arm?.[row]);
    const midRank = (code: number): number => sum(control.map((other) => Math.sign(code - other))) / control.length;
    const ranks = new Map(categoriesOf(pilot, columns).map((code) => [code, midRank(code)]));
    return y.map((code) => ranks.get(code) ?? 0);
  }
  if (!time) return y;
  if (columns.type === "count") return y.map((count, row) => count / time[row]);
  const rates = (arm?.includes(1) ? [0, 1] : [0]).map((inArm) => rateOf(unitsOf(pilot, y, inArm, time)).estimate);
  return y.map((status, row) => status - rates[arm?.[row] ?? 0] * time[row]);
}

/** The variance at each level. `passing` is that of a cluster in one period, or else of a subcluster. */
type Components = Record<"strata" | "lasting" | "passing" | "personal" | "residual", number>;

function levelsIn({ strata, cluster, subcluster, period, person }: Pilot): [keyof Components, Level][] {
  const levels: [keyof Components, Level | undefined][] = [
    ["strata", strata && { groups: strata, lack: "There are too few strata to estimate their variance." }],
    [
      "lasting",
      cluster && {
        groups: cluster,
        lack: "There are too few clusters beside the arms and periods to estimate an ICC.",
      },
    ],
    [
      "passing",
      subcluster && { groups: subcluster, lack: "Too few clusters have several subclusters. Leave `subcluster` out." },
    ],
    [
      "passing",
      cluster &&
        period && {
          groups: crossed(cluster, period),
          lack: "Too few clusters were measured in several periods. Leave `period` out.",
        },
    ],
    [
      "personal",
      period &&
        person && {
          groups: person,
          isCrossed: cluster !== undefined,
          lack: "Too few people were measured again. Leave `id` out.",
        },
    ],
  ];
  return levels.filter((entry): entry is [keyof Components, Level] => entry[1] !== undefined);
}

/** The root mean square of the arms' means, by which the clusters' SD is divided to give k. NaN unless each is above 0. */
function typicalMean({ arm, weights }: Pilot, scores: Float64Array): number {
  const arms = grouping(scores.length, (row) => arm?.[row] ?? 0, weights);
  const totals = totalsIn(arms, scores);
  if (totals.some((total) => total <= 0)) return NaN;
  return Math.sqrt(sum(totals.map((total, at) => total ** 2 / arms.sizes[at])) / sum(arms.sizes));
}

function varianceInputs(pilot: Pilot, columns: Columns): Inputs {
  const { arm, strata, cluster, subcluster, period, person } = pilot;
  const { type } = columns;
  if (!cluster && !person && type !== "continuous") return {};
  const levels = levelsIn(pilot);
  const periods = Array.from(period?.sizes ?? [], (_, which) =>
    Float64Array.from(period?.index ?? [], (own) => Number(own === which)),
  );
  const scores = scoresOf(pilot, columns);
  const estimate = varianceComponents(
    scores,
    [...periods, ...(arm ? [arm] : [])],
    levels.map(([, level]) => level),
  );

  const inputs: Inputs = {};
  function offer(key: string, label: string, figure: (parts: Components) => number): void {
    const interval = estimate((variances) => {
      const parts = { strata: 0, lasting: 0, passing: 0, personal: 0, residual: variances[levels.length] };
      levels.forEach(([name], at) => (parts[name] = variances[at]));
      // A study of risks or rates takes its clustering as within strata.
      return figure(type === "continuous" ? parts : { ...parts, strata: 0 });
    });
    if (Number.isFinite(interval.estimate)) inputs[key] = described(label, methods.components, interval);
  }
  const total = (parts: Components): number => sum(Object.values(parts));
  const ofCluster = ({ lasting, passing }: Components): number => lasting + (subcluster ? 0 : passing);
  const scale = { ordinal: "Rank ICC", survival: "ICC of martingale residuals" }[type as string] ?? "ICC";
  const within = strata ? " within strata" : "";
  const icc = `${scale}${period ? " within a period" : subcluster ? " between subclusters" : type === "continuous" ? "" : within}`;
  const mean = type === "count" ? sum(scores) / scores.length : typicalMean(pilot, scores);
  const k = (parts: Components): number => Math.sqrt(ofCluster(parts)) / mean;
  if (type === "continuous") offer("sd", "Standard deviation", (parts) => Math.sqrt(total(parts)));
  if (cluster) offer("icc", icc, (parts) => (parts.strata + ofCluster(parts)) / total(parts));
  if (subcluster) offer("subclusterIcc", `${scale} within a subcluster`, (parts) => 1 - parts.residual / total(parts));
  if (cluster && type === "count") offer("rateCv", `CV of the clusters' rates${within}`, k);
  if (cluster && type === "binary") offer("riskCv", `CV of the clusters' risks${within} (k)`, k);
  // A k has no meaning for an outcome that can be negative.
  if (cluster && type === "continuous" && scores.every((score) => score >= 0))
    offer("meanCv", `CV of the clusters' means${within} (k)`, k);
  if (strata && type === "continuous")
    offer(
      "r2Strata",
      "Share of the variance between strata (matching correlation)",
      (parts) => parts.strata / (cluster ? parts.strata + ofCluster(parts) : total(parts)),
    );
  if (cluster && period)
    offer("cac", "Cluster autocorrelation", ({ lasting, passing }) => lasting / (lasting + passing));
  if (period && person)
    offer("iac", "Individual autocorrelation", ({ personal, residual }) => personal / (personal + residual));
  return inputs;
}

function sizeInputs({ cluster, period }: Pilot): Inputs {
  if (!cluster) return {};
  const cells = period ? crossed(cluster, period) : cluster;
  const periods = totalsIn(
    cluster,
    Float64Array.from(cells.index, (cell) => 1 / cells.sizes[cell]),
  );
  const { mean, cv } = sizeFigures(Array.from(cluster.sizes, (rows, which) => rows / Math.round(periods[which])));
  return {
    clusterSize: described(
      period ? "Mean cluster size in a period" : "Mean cluster size",
      "A t interval. Only rows with an outcome are counted.",
      mean,
    ),
    clusterSizeCv: described("CV of cluster sizes", "A jackknife interval.", cv),
  };
}

function responseInputs(pilot: Pilot): Inputs {
  const { response, arm } = pilot;
  if (!response) return {};
  const after = (inArm: number, label: string): EstimatedInput => {
    const units = unitsOf(pilot, response, inArm);
    if (units.length === 0) refuse("response", "The column of responses is empty for a first treatment.");
    // Where whole clusters respond, each counts once.
    const isByCluster = units.every(({ events, exposure }) => events === 0 || events === exposure);
    return described(
      label,
      methods.share,
      shareOf(isByCluster ? units.map(({ events }) => ({ events: Math.sign(events), exposure: 1 })) : units),
    );
  };
  if (!arm) return { responseRate: after(0, "Response rate") };
  return {
    "responseRate[0]": after(1, "Response rate after A (coded 1)"),
    "responseRate[1]": after(0, "Response rate after B"),
  };
}

function cautions({ icc }: Inputs, { cluster, period }: Pilot): Warning[] {
  if (!icc || !cluster) return [];
  const warnings: Warning[] = [];
  if (icc.upper > 2 * icc.estimate) {
    const message = `With ${cluster.sizes.length} clusters the ICC could be as high as ${formatNumber(icc.upper, 2)}. Size for a value above the estimate, or use assurance.`;
    warnings.push({ code: "icc-uncertain", message, key: "icc" });
  }
  if (period && period.sizes.length > 2) {
    const message =
      "The cluster autocorrelation is an average over all pairs of periods. It is not a decay per period.";
    warnings.push({ code: "cac-nested", message, key: "cac" });
  }
  return warnings;
}

/** The ICC, SD, cluster sizes, control risks and their like in a pilot, each with a 95% interval. */
export function estimateInputs(table: TableInput, columns: InputColumns): InputEstimates {
  const given = readRecord(columns, "columns", '{ "outcome": "y", "cluster": "site" }');
  const checked = readFields(inputDataFields, given, {
    inherited: given.trials === undefined ? {} : { type: "binary" },
  }) as Draft;
  if (checked.trials !== undefined && checked.type !== "binary")
    refuse(
      "trials",
      `\`trials\` is a denominator of people, so \`type\` must be "binary", but it is ${show(checked.type)}.`,
    );
  if (checked.control !== undefined && checked.treatment === undefined)
    refuse("control", "`control` applies only with `treatment`. Name that column, or leave it out.");
  const reader = {
    ...inputsReader(checked.type),
    countsEvents: (): boolean => checked.type === "binary" || checked.type === "count",
  };
  return plain(
    withPrepared(reader, toTable(table), checked, (prepared, options) => {
      const pilot = readPilot(prepared, options as Columns);
      const inputs = {
        ...controlInputs(pilot, options as Columns),
        ...varianceInputs(pilot, options as Columns),
        ...sizeInputs(pilot),
        ...responseInputs(pilot),
      };
      return { inputs, warnings: [...pilot.warnings, ...cautions(inputs, pilot)] };
    }),
  );
}
