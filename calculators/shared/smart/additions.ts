// What turns the usual SMART, of people or of clusters, into any SMART with any of its aims.
import { hasEffect } from "../../../src/estimators/smart/aims.ts";
import { codesOf, structureOf } from "../../../src/estimators/smart/structure.ts";
import { NoFormulaError } from "../../../src/study/errors.ts";
import type { Draft, Fields } from "../../../src/study/fields.ts";
import { forEditing } from "../../../src/study/format.ts";
import type { Calculation } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Alternatives, Design, Example, Formula } from "../../core/design.ts";
import { withRelativeEffects } from "../relative-effect.ts";
import { checkAdditions, checkBinaryVisits } from "./added-checks.ts";
import { addedAssumptions, byRegimeRisks, needsResponseRate } from "./added-inputs.ts";
import { screeningAim } from "./aims/best-regime.ts";
import { effectAim } from "./aims/effect.ts";
import { equivalenceAim } from "./aims/equivalence.ts";
import { omnibusAim } from "./aims/omnibus.ts";
import { pilotAim } from "./aims/pilot.ts";
import { chanceLabel, narrateAnyAim } from "./aims/wording.ts";
import { smartFormula, type AimArithmetic, type Units } from "./formula.ts";
import { isContinuous } from "./inputs.ts";
import { cellMeans, gapsOf } from "./placement.ts";
import { hasResponseRates, regimeMeans } from "./plan.ts";
import { aimsCurve } from "./secondary/curve.ts";
import { aimTable, checkRows } from "./secondary/table.ts";
import { withAims } from "./secondary/wording.ts";
import { isBinary, type SmartTrial } from "./study.ts";
import type { UnitWords } from "./wording.ts";

export interface SmartAdditions<S extends SmartTrial> {
  readonly fields: Fields;
  readonly assumptions: readonly string[];
  readonly examples: readonly Example[];
  unitsOf(study: S): Units<S>;
  wordsOf(result: Calculation<S>): UnitWords;
}

function aimOf<S extends SmartTrial>(study: S, units: Units<S>): AimArithmetic<S> {
  if (study.aim === "pilot") return pilotAim(units);
  if (study.aim === "omnibus") return omnibusAim(units);
  if (study.aim !== "best-regime") return Array.isArray(study.margin) ? equivalenceAim(units) : effectAim(units);
  if (!study.cells || isBinary(study)) return screeningAim(units, study);
  const message = `\`aim\` is "${study.aim}", which has no formula with \`cells\`. Give \`${units.key}\` and simulate the trial, or size it with calibrate.`;
  throw new NoFormulaError({ key: "aim", message });
}

/** First values for a way, from the last valid study if that was of a binary outcome too. */
const fromRisks =
  (start: (study: SmartTrial, risks: number[]) => Draft) =>
  (draft: Draft): Draft => {
    const study = draft as Draft & SmartTrial;
    const isKnown =
      isBinary(study) && hasResponseRates(study) && (study.treatedRisk ?? study.regimeRisks ?? study.cells);
    return isKnown ? start(study, cellMeans(study)) : {};
  };

const risksByPath = {
  label: "The risk on each treatment path",
  keys: ["cells"],
  start: fromRisks((study, risks) => ({
    cells: structureOf(study).cells.map((cell, at) => ({ ...codesOf(cell), risk: forEditing(risks[at]) })),
  })),
};

const risksByRegime = {
  label: "Each regime's risk",
  keys: ["regimeRisks"],
  start: fromRisks((study, risks) => ({ regimeRisks: regimeMeans(study, risks).map(forEditing) })),
};

const gapsByRegime = {
  label: "Each regime's shortfall from the best",
  keys: ["regimeGaps"],
  start: (study: Draft): Draft =>
    (study.effectSize ?? study.difference)
      ? { regimeGaps: gapsOf(study as Draft & SmartTrial).map((gap) => forEditing(Math.abs(gap))) }
      : {},
};

/** The omnibus test may take gaps in place of an effect, and a binary outcome has ways of its own. */
function alternativesFrom([continuous, ...relative]: readonly Alternatives[]): Alternatives[] {
  const { label, ways } = continuous;
  return [
    { ...continuous, when: (draft) => isContinuous(draft) && draft.aim !== "omnibus" },
    { label, when: (draft) => isContinuous(draft) && draft.aim === "omnibus", ways: [...ways, gapsByRegime] },
    { label, when: byRegimeRisks, ways: [risksByRegime, risksByPath] },
    ...relative.map((each) =>
      each.ways[0].keys[0] === "treatedRisk" ? { ...each, ways: [...each.ways, risksByPath] } : each,
    ),
  ];
}

/** A design whose study may list further aims, each of which the design then answers as a study of its own. */
function withSecondaryAims<S extends SmartTrial>(design: Design<S>): Design<S> {
  const inner = design as unknown as Design;
  return {
    ...design,
    check(study: S & Draft) {
      design.check?.(study);
      checkRows(inner, study);
    },
    formula(given, context) {
      const formula = design.formula(given, context);
      const details = (study: S & Draft): object => ({ ...formula.details(study), aims: aimTable(inner, study) });
      return given.secondaryAims ? { ...formula, details } : formula;
    },
    curve(result, formula) {
      const curve = design.curve?.(result, formula);
      if (!curve || !result.study.secondaryAims) return curve;
      return { ...curve, companion: aimsCurve(inner, result as Calculation<S & Draft>, curve) };
    },
    narrate: (result) => withAims(ensured(design.narrate)(result), result),
  };
}

/** `usual` is the plain design, before it takes relative effects. */
export function withSmartAdditions<S extends SmartTrial>(usual: Design<S>, own: SmartAdditions<S>): Design<S> {
  const { fields, unitsOf, wordsOf } = own;
  function formula(given: S): Formula<S> {
    // The plain design refuses what has no formula.
    usual.formula(given, {});
    const arithmetic = smartFormula(unitsOf(given), aimOf(given, unitsOf(given)));
    // A risk that was solved for has not been checked against the correlations.
    return { ...arithmetic, details: (study) => (checkBinaryVisits(study), arithmetic.details(study)) };
  }
  const whole = withRelativeEffects<S>(
    {
      ...usual,
      fields,
      assumptions: [...usual.assumptions, ...addedAssumptions, ...own.assumptions],
      // A true rate that no arm would take is refused, where a plan's is merely dropped.
      populationFields: {
        ...usual.populationFields,
        responseRate: { ...fields.responseRate, applies: { ...needsResponseRate, excuses: undefined } },
      },
      otherKeys: {
        arms: "A SMART's first treatments, up to four of them, go in `tree`.",
        outcomes: "A SMART's further outcomes go in `secondaryAims`.",
      },
      idleKeys: ({ aim }) => (aim === "pilot" ? ["alpha", "sides", "test", "df"] : hasEffect({ aim }) ? [] : ["sides"]),
      examples: [...usual.examples, ...own.examples],
      check: (study) => checkAdditions(study, unitsOf(study).key, usual.check),
      formula,
      isSlow: (study) =>
        study.aim === "best-regime" && (study.regimeCovariance ?? structureOf(study).regimes).length > 8,
      sizes: (study, key) =>
        study.aim === "pilot" ? pilotAim(unitsOf(study)).sizes(study) : ensured(usual.sizes)(study, key),
      goals: (study) => [{ figure: "power", label: chanceLabel(study), target: study.power }],
      curve(result, arithmetic) {
        const [curve, label] = [usual.curve?.(result, arithmetic), chanceLabel(result.study)];
        return curve && label !== "Power"
          ? { ...curve, title: curve.title.replace("Power", label), yLabel: "Chance" }
          : curve;
      },
      narrate: (result) => narrateAnyAim(result, wordsOf(result)),
    },
    hasEffect,
  );
  return withSecondaryAims({ ...whole, alternatives: alternativesFrom(ensured(whole.alternatives)) });
}
