import { methodOf, samplerCost } from "../../../calculators/transition-regimes/analyses.ts";
import type { TransitionRegimes } from "../../../calculators/transition-regimes/inputs.ts";
import { modelOf, momentsOf, withoutEffects } from "../../../calculators/transition-regimes/model.ts";
import { estimatorOf, estimators } from "../../../src/estimators/registry.ts";
import type { Courses } from "../../../src/estimators/transition-regimes/courses.ts";
import type { TransitionOptions } from "../../../src/estimators/transition-regimes/options.ts";
import { digitsOf } from "../../../src/estimators/transition-regimes/regimes.ts";
import { mostSampledRows } from "../../../src/estimators/transition-regimes/sampler-keys.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { formatInput } from "../../../src/study/format.ts";
import type { Analysis, Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator, TrialModel } from "../generator.ts";
import { fitAnalysis, weightedAnalysis } from "./replicate-analyses.ts";
import { drawOneStage } from "./one-stage.ts";
import { censoringRateOf, drawCourses, emptyCourses } from "./trial.ts";

const mostParticipants = 1_000_000;

const steppedChances: Warning = {
  code: "weights-misspecified",
  message:
    "The chance of treatment jumps at the covariate's mean, which logistic weights only approximate. Read a weighted analysis's bias beside its power.",
};

function checkAnalysis(study: TransitionRegimes, { method, estimator }: Analysis, prefix: string): void {
  if (estimatorOf(method).estimand !== estimatorOf(methodOf(study)).estimand) {
    refuse(`${prefix}method`, `\`${prefix}method\` is ${show(method)}, but these trials need "${methodOf(study)}".`);
  }
  if (estimator === "ddp-gp" && study.n > mostSampledRows) {
    refuse(
      "n",
      `\`n\` is ${formatInput(study.n)}, but must be at most ${formatInput(mostSampledRows)} for the estimator "ddp-gp".`,
    );
  }
}

function oneStage(study: TransitionRegimes): TrialModel<Table> {
  const effect = ensured(study.logEffect);
  return {
    recommended: { method: methodOf(study) },
    inherited: () => ({ covariates: ["x1", "x2"] }),
    target(analysis, prefix) {
      checkAnalysis(study, analysis, prefix);
      return { truth: effect, hasNull: true };
    },
    draw: (stream, hypothesis) => drawOneStage(study.n, hypothesis === "effect" ? effect : 0, stream),
    table: (table) => table,
    replicateAnalysis: (analysis, test) =>
      fitAnalysis(ensured(estimators.get(analysis.method)), analysis, "effect", test),
    warnings: samplerCost(study),
  };
}

const optionsOf = (analysis: Analysis): TransitionOptions => analysis as Analysis & TransitionOptions;

/** The one regime whose mean is judged, or the two whose difference is. */
const judged = ({ term = "difference", compare }: TransitionOptions): readonly string[] =>
  term === "difference" ? ensured(compare) : [term];

function stages(study: TransitionRegimes): TrialModel<Courses> {
  const model = modelOf(study);
  const hypotheses = { effect: model, null: withoutEffects(model) };
  const [buffers, rate] = [emptyCourses(study.n), censoringRateOf(model)];
  const id = buffers.time.map((_, row) => row + 1);
  const table = ({ covariates: [x], ...columns }: Courses): Table => ({ columns: { id, x, ...columns } });
  return {
    recommended: { method: methodOf(study) },
    inherited: () => ({
      covariates: ["x"],
      compare: study.compare,
      propensityModel: model.assignment === "randomized" ? "known" : "logistic",
      frontlineModel: model.assignment === "observational" ? "logistic" : "randomized",
    }),
    target(analysis, prefix) {
      checkAnalysis(study, analysis, prefix);
      const names = judged(optionsOf(analysis));
      if (model.hasResponse && digitsOf(names[0]) === 2) {
        refuse(
          `${prefix}compare`,
          `\`${prefix}compare\` is ${show(analysis.compare)}, but a regime of this study has three digits.`,
        );
      }
      const [first, second = 0] = names.map((name) => momentsOf(model, name).mean);
      return { truth: first - second, hasNull: names.length === 2 && analysis.resamples !== 0 };
    },
    draw: (stream, hypothesis) => drawCourses(buffers, hypotheses[hypothesis], rate, stream),
    table,
    replicateAnalysis(analysis, test) {
      const options = optionsOf(analysis);
      const whole = fitAnalysis(ensured(estimators.get(analysis.method)), analysis, options.term ?? "difference", test);
      return weightedAnalysis(options, judged(options), test) ?? ((courses, stream) => whole(table(courses), stream));
    },
    warnings: [...samplerCost(study), ...(model.assignment === "randomized" ? [] : [steppedChances])],
  };
}

const generator: Generator<TransitionRegimes> = {
  model(study) {
    if (study.n > mostParticipants) {
      refuse(
        "n",
        `\`n\` is ${formatInput(study.n)}, but must be at most ${formatInput(mostParticipants)} to be simulated.`,
      );
    }
    return (study.scenario === "xu-2" ? oneStage(study) : stages(study)) as TrialModel<unknown>;
  },
};

export default generator;
