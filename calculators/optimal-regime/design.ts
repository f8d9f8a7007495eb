import { checkStages } from "../../src/estimators/regime/stage-keys.ts";
import { checkSecondStage, checkSetAlpha, levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import type { Design } from "../core/design.ts";
import { criteriaOf, goalOf } from "../shared/regime-criteria.ts";
import { powerCurveOf } from "./curves.ts";
import { examples, pilotModel } from "./examples.ts";
import { fields, needsPilot, type OptimalRegime } from "./inputs.ts";
import { normalFormula } from "./normal-formula.ts";
import { projectionFormula } from "./projection-formula.ts";
import { narrate } from "./wording.ts";

function checkSpread(study: OptimalRegime): void {
  const isUsed = (key: keyof OptimalRegime): boolean => study[key] !== undefined || study.solveFor === key;
  const [stated, again] = (["valueSd", "sd", "effectSize"] as const).filter(isUsed);
  const hasModel = study.stages !== undefined || study.scenario !== undefined;
  if (again) refuse(again, `\`${stated}\` and \`${again}\` each fix the SD of the estimated value. Give only one.`);
  if (stated === "effectSize") {
    const other = (["scenario", "stages", "difference"] as const).find(isUsed);
    if (other)
      refuse("effectSize", `\`effectSize\` does not go with \`${other}\`. Give the gain as \`difference\` alone.`);
  }
  if (study.procedure === "projection") {
    if (!hasModel)
      refuse(
        "procedure",
        'The projection `procedure` needs pilot data and its `stages`, or a `scenario`. Without them it must be "normal".',
      );
    if (stated) refuse(stated, `\`${stated}\` applies only when \`procedure\` is "normal". Leave it out.`);
  }
  if (!stated && !hasModel) {
    refuse(
      "valueSd",
      "`valueSd` is missing. It must be a number above 0, unless you give `sd`, `effectSize`, a `scenario`, or pilot data and its `stages`.",
    );
  }
}

const optimalRegime: Design<OptimalRegime> = {
  id: "optimal-regime",
  title: "SMART to find an optimal regime",
  summary:
    "Everyone is randomised, and some or all again. The trial estimates who should get which treatment, and tests that regime against standard care.",
  shelf: "adaptive",
  place: 3,
  question:
    "How many participants are needed to learn a personalised treatment strategy, and show that it beats standard care?",
  fields,
  assumptions: [...["effectSize", "difference", "sd", "valueSd", "attrition"], ...["setting", "model"]],
  alternatives: [
    {
      label: "Size it from",
      mayCombine: true,
      ways: [
        {
          label: "An assumed SD of the regime's value",
          keys: ["valueSd", "difference"],
          start: ({ sd, difference }) => ({ valueSd: sd ?? 4, difference: difference ?? 1 }),
        },
        {
          label: "The outcome's SD, as a stand-in",
          keys: ["sd", "difference"],
          start: ({ valueSd, difference }) => ({ sd: valueSd ?? 4, difference: difference ?? 1 }),
        },
        { label: "A standardised gain", keys: ["effectSize"], start: () => ({ effectSize: 0.25 }) },
        { label: "A published scenario", keys: ["scenario", "difference"], start: () => ({ scenario: "rose-normal" }) },
        { label: "Pilot data", keys: ["stages", "difference"], start: () => pilotModel },
      ],
    },
  ],
  examples,
  solvable(draft) {
    if (draft.procedure === "projection") return ["n"];
    const isRaw = ["valueSd", "sd", "scenario", "stages"].some((key) => draft[key] !== undefined);
    return [
      "n",
      ...(draft.effectSize === undefined ? ["difference"] : []),
      ...(isRaw ? [] : ["effectSize"]),
      "valueTolerance",
    ];
  },
  check(study) {
    checkSpread(study);
    if (study.stages) {
      checkStages(study.stages, study.outcomeColumn ?? "y", "");
      checkSecondStage(study.stages, "");
    }
    if (study.setAlpha === undefined) return;
    checkSetAlpha(study.setAlpha, levelOf(study), "`alpha` divided by `sides`");
    if (study.valueTolerance)
      checkSetAlpha(study.setAlpha, 1 - study.toleranceProbability, "1 minus `toleranceProbability`");
  },
  formula(study, context) {
    if (study.pilotSize !== undefined && study.solveFor === "n" && !context.data) {
      const message =
        "With `pilotSize`, each simulated trial is sized on a pilot of its own, so there is no one size. Simulate the study to see how sizes and power turn out, or leave `pilotSize` out.";
      throw new NoFormulaError({ key: "pilotSize", message });
    }
    return (study.procedure === "normal" ? normalFormula : projectionFormula)(study, context);
  },
  isSlow: (study) => study.procedure === "projection" && needsPilot(study),
  takesData: (study, isOffered) => needsPilot(study) || (isOffered === true && study.scenario !== undefined),
  sizes: () => ({ kind: "size", least: 20, most: 100_000 }),
  goals: (study) => criteriaOf(study).map((criterion) => goalOf(criterion, study)),
  analysesToCompare({ procedure, alpha, sides }) {
    const normal = {
      "Normality-based": { method: "normal-value-test" },
      "Normality-based, averaged over rows": { method: "normal-value-test", average: "empirical" },
    };
    const projection = { Projection: { method: "projection-value-test" } };
    if (procedure === "projection") return { ...projection, ...normal };
    return { ...normal, Projection: { ...projection.Projection, setAlpha: Math.min(0.01, alpha / sides / 2) } };
  },
  curve: powerCurveOf,
  narrate,
};

export default optimalRegime;
