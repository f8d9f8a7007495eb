// Do optimal-regime's sizes hold when only some are randomised again? Each model gives a large pilot, the pilot gives a
// size, and trials of that size come from the model itself. Run: node scripts/run.js validation/eligibility.ts [trials]
import { calculate, generate, simulate } from "../index.ts";

const replicates = Number(process.argv[2] ?? 2000);
const start = ["x1 = normal(0, 1)", "a1 = treatment(0.5)", "x2 = normal(0.5 * x1 + 0.3 * a1, 1)"];
const outcome = "y = normal(x1 + 0.5 * x2 + a1 * (0.6 + x1) - r + a2 * (0.4 + 1.2 * x2), 2)";
const models = {
  "Half, at random": "r = bernoulli(0.5)",
  "A third, by baseline and first treatment": "r = bernoulli(expit(-0.5 + 0.5 * x1 - 0.5 * a1))",
  "Those above a cut on the tailoring variable": "r = x2 > 0",
};
const stages = [
  { treatment: "a1", main: ["x1"], contrast: ["x1"] },
  { treatment: "a2", main: ["x1", "a1", "a1:x1", "x2"], contrast: ["x2"], eligible: "r" },
];

for (const [title, eligibility] of Object.entries(models)) {
  const model = [...start, eligibility, "a2 = treatment(0.5, r)", outcome];
  for (const procedure of ["normal", "projection"] as const) {
    const isNormal = procedure === "normal";
    const plan = { design: "optimal-regime", difference: isNormal ? 0.6 : 1, standardCareMean: 0, sides: 1 } as const;
    const data = generate({ ...plan, valueSd: 1, model, n: isNormal ? 4000 : 1500 }, { seed: 7 });
    const { pilotValue } = calculate(
      { ...plan, stages, n: 100, procedure, ...(!isNormal && { resamples: 20 }) },
      { data },
    ).details;
    const standardCareMean = Number(pilotValue) - plan.difference;
    const search = isNormal ? {} : { resamples: 200, searchPoints: 30 };
    const { study } = calculate({ ...plan, stages, procedure, standardCareMean, ...search }, { data });
    const method = `${procedure}-value-test`;
    const { primary } = (
      await simulate({ ...study, simulateFrom: "model", model, analyses: { primary: { method, stages } } } as never, {
        replicates: isNormal ? replicates : replicates / 4,
        seed: 1,
        workers: 1,
      })
    ).analyses;
    console.log([title, procedure, study.n, primary.power, primary.typeIError, primary.failed].join(" | "));
  }
}
