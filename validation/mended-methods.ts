// The level, coverage and bias of the methods that depart from their papers, beside the papers' own forms.
// Run: node scripts/run.js validation/mended-methods.ts NAME [trials] [seed]. The manual states the results.
import { modelOf, momentsOf } from "../calculators/transition-regimes/model.ts";
import { analyze, calculate, calibrate, generate, simulate } from "../index.ts";
import type { Draft } from "../src/study/fields.ts";
import { curvedTrial, curvedTruth } from "./curved-courses.ts";

const [name, trials, seed = 1] = [process.argv[2], ...process.argv.slice(3).map(Number)] as [string, number?, number?];

const shown = (value: unknown): string =>
  JSON.stringify(value, (_, each: unknown) => (typeof each === "number" ? Number(each.toPrecision(3)) : each));

async function run(title: string, study: Draft, usual: number, ...figures: string[]): Promise<void> {
  const began = process.cpuUsage();
  const { analyses } = await simulate(study as never, { replicates: trials ?? usual, seed, workers: 1 });
  for (const [
    label,
    { typeIError, power, coverage, bias, biasMcse, empiricalSe, modelSe, failed, details },
  ] of Object.entries(analyses)) {
    const own = Object.fromEntries(figures.map((figure) => [figure, details[figure]]));
    console.log(
      title,
      label,
      shown({ typeIError, power, coverage, bias, biasMcse, empiricalSe, modelSe, failed, ...own }),
    );
  }
  console.log(`${shown(process.cpuUsage(began).user / 1e6)} s`);
}

const both = (analysis: Draft, key: string): Draft => ({ now: analysis, former: { ...analysis, [key]: false } });

const shortChain = { estimator: "ddp-gp", iterations: 260, burnIn: 60, thin: 2, components: 5 };

/** Every regime of each trial, so that a few slow fits tell more. */
function regimes(trial: (index: number) => unknown, truthOf: (regime: string) => number): void {
  const names = ["000", "001", "010", "011", "100", "101", "110", "111"].map((digits) => `regime${digits}`);
  const truths = names.map(truthOf);
  const count = trials ?? 100;
  for (const analysis of [shortChain, { estimator: "lognormal", resamples: 0 }]) {
    const [errors, covered] = [names.map((): number[] => []), names.map(() => 0)];
    for (let index = 0; index < count; index++) {
      const { estimates } = analyze(
        { method: "transition-regimes", covariates: ["x"], ...analysis } as never,
        trial(1000 * seed + index) as never,
      );
      names.forEach((regime, at) => {
        const { estimate, lower = NaN, upper = NaN } = estimates[regime];
        errors[at].push(estimate / truths[at] - 1);
        covered[at] += Number(lower <= truths[at] && truths[at] <= upper) / count;
      });
    }
    const bias = errors.map((each) => each.reduce((a, b) => a + b) / count);
    const biasMcse = errors.map((each, at) => Math.hypot(...each.map((error) => error - bias[at])) / count);
    console.log(analysis.estimator, shown({ bias, biasMcse, covered }));
  }
}

const step = [
  "x = uniform(0, 1)",
  "z = normal(0, 1)",
  "a1 = treatment(0.5)",
  "y = z + a1 * ifelse(x > 0.6, 1.5, -0.5) + normal(0, 1)",
];

const checks: Record<string, () => Promise<void> | void> = {
  async lifetime() {
    const test = { method: "quality-adjusted-lifetime", rule: [1, -1, -1], comparator: [-1, 0, 0], term: "difference" };
    for (const [scenario, n] of [
      ["sun-1-long", 250],
      ["sun-1-long", 1000],
      ["sun-1", 400],
    ] as const)
      await run(
        `${scenario} ${n}`,
        { design: "treatment-length", scenario, n, analyses: both(test, "smallSample") },
        2000,
      );
  },
  async qif() {
    const trial = {
      design: "cluster-parallel",
      outcome: "binary",
      controlRisk: 0.2,
      treatedRisk: 0.35,
      icc: 0.05,
      solveFor: "power",
    };
    for (const sizes of [
      { clusters: 24, clusterSize: 30, clusterSizeCv: 0.7 },
      { clusters: 12, clusterSizeRange: [10, 50] },
    ])
      for (const variant of ["standard", "5", "2a"])
        await run(
          `${sizes.clusters} ${variant}`,
          { ...trial, ...sizes, analyses: both({ method: "qif", variant }, "smallSample") },
          2000,
        );
  },
  async tree() {
    const analyses = both({ method: "contrast-selection", splits: 20 }, "prune");
    const study = { design: "dynamic-regime", scenario: "own-model", testSize: 10_000, analyses };
    for (const n of [400, 1000]) await run(`step ${n}`, { ...study, model: step, n }, 200, "selected", "regret");
    await run(
      "line 1000",
      { ...study, model: step.with(3, "y = z + a1 * (3 * x - 1.5) + normal(0, 1)"), n: 1000 },
      200,
      "selected",
      "regret",
    );
  },
  async stack() {
    const robust = { method: "robust-q-learning", term: "a2:x22" };
    const study = {
      design: "dynamic-regime",
      scenario: "ertefaie-regular",
      treatmentModel: "interquad",
      outcomeModel: "fgs",
      n: 2000,
      testSize: 20_000,
    };
    await run("interquad", { ...study, analyses: { now: robust, former: { ...robust, learner: "glm" } } }, 100);
  },
  async mixture() {
    for (const size of [
      { scenario: "dharmarajan-2", clusters: 100 },
      { scenario: "dharmarajan-4-1", n: 500 },
      { scenario: "dharmarajan-4-2", n: 1000 },
    ])
      await run(size.scenario, { design: "competing-mixture", ...size }, 2000);
  },
  async augmented() {
    const analyses = Object.fromEntries(
      ["normalized-ipw", "aipw"].map((estimator) => [estimator, { method: "transition-regimes", estimator }]),
    );
    for (const scenario of ["xu-3", "xu-4"])
      await run(scenario, { design: "transition-regimes", scenario, n: 200, analyses }, 500);
  },
  /** The size at which 90% of regimes are within 0.3 of the limit of Q-learning, beside the projection sizes of some pilots. */
  async "near-optimal"() {
    for (const scenario of ["rose-normal", "rose-heavy-tail"] as const) {
      for (const setting of [1, 2, 3, 4] as const) {
        const study = {
          design: "optimal-regime",
          scenario,
          setting,
          procedure: "projection",
          sides: 1,
          valueTolerance: 0.3,
          criterion: "near-optimal",
        } as const;
        // The search of the confidence set has no part in the regime.
        const { solved } = await calibrate(
          { ...study, searchPoints: 10, searchStarts: 0 },
          { replicates: trials ?? 1000, seed, workers: 1 },
        );
        const bounds = [1, 2, 3, 4, 5].map(
          (pilot) =>
            calculate(
              { ...study, resamples: 40, searchPoints: 30 },
              { data: generate({ ...study, n: 50 }, { seed: pilot }) },
            ).solved.value ?? Infinity,
        );
        console.log(scenario, setting, shown(solved), bounds.sort((a, b) => a - b).join());
      }
    }
  },
  "ddp-one-stage": () =>
    run(
      "xu-2",
      {
        design: "transition-regimes",
        scenario: "xu-2",
        n: 100,
        analyses: { now: { method: "log-survival-effect", iterations: 400, burnIn: 100, thin: 1 } },
      },
      300,
    ),
  "ddp-linear"() {
    const study = { design: "transition-regimes", scenario: "xu-4", n: 200 } as const;
    regimes(
      (index) => generate(study, { seed: index }),
      (regime) => momentsOf(modelOf(study as never), regime).mean,
    );
  },
  "ddp-curved": () =>
    regimes(
      (index) => curvedTrial(200, index),
      (regime) => curvedTruth(regime, 1_000_000),
    ),
};

if (!(name in checks)) throw new Error(`Name one of ${Object.keys(checks).join(", ")}.`);
await checks[name]();
