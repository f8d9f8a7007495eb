// Two risks by the cautious tests that protocols often name: with a continuity correction, and Fisher's.
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { roundHalfUp } from "../../src/numerics/rounding.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Study, Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import type { Design, Formula } from "../core/design.ts";
import { powerOf, type Comparison } from "../core/power.ts";
import { reaches, solve, type UnknownSize } from "../core/solver.ts";
import { adding, answering, narrativeBy } from "../shared/additions/adding.ts";
import { armLevels, armsOfTotal, criticalEffect, effectiveArms } from "../shared/parallel/effect.ts";
import { fisherPower } from "./fisher.ts";
import type { TwoArm } from "./inputs.ts";

type Resolve = (study: Study) => TwoArm;

/** Fleiss, Tytun and Ury (1980) is this, solved for n. */
function correctedFormula(score: Formula<Study>, resolved: Resolve): Formula<Study> {
  function comparison(study: Study): Comparison & { correction: number } {
    const own = resolved(study);
    const [n0, n1] = effectiveArms(own, armsOfTotal(own.n, own.allocation), 1 - own.attrition);
    return { ...ensured(score.comparison?.(study)), correction: (1 / n0 + 1 / n1) / 2 };
  }
  function justSignificant(study: Study): number | undefined {
    const absolute = { ...resolved(study), riskRatio: undefined, oddsRatio: undefined, relativeReduction: undefined };
    return criticalEffect(absolute, comparison(study), (changes) => {
      const {
        effect,
        correction,
        information,
        testInformation = information,
      } = comparison({ ...absolute, ...changes });
      return (Math.abs(effect) - correction) * Math.sqrt(testInformation);
    });
  }
  return {
    ...score,
    comparison,
    power: (study) => powerOf(comparison(study), resolved(study)),
    details: (study) => ({ ...score.details(study), criticalEffect: justSignificant(study) }),
  };
}

/** The work grows with the variance of the total of events. Long before this the corrected formula is as good. */
const mostVariance = 5000;

/** How many sizes in a row must fall short before no smaller one is tried. */
const patience = 20;

function exactPower(study: TwoArm, risks: ByArm): number {
  const [n0, n1] = armsOfTotal(Math.round(study.n), study.allocation).map((arm) =>
    Math.max(1, roundHalfUp(arm * (1 - study.attrition))),
  );
  if (n0 * risks[0] * (1 - risks[0]) + n1 * risks[1] * (1 - risks[1]) > mostVariance)
    refuse(
      "formula",
      `\`formula\` is "fisher", but ${formatInput(study.n)} participants give too many tables to count. Use "continuity-corrected", which at this size is all but the same.`,
    );
  const side = Number(study.treatedRisk) < Number(study.controlRisk) ? -1 : 1;
  return fisherPower([n0, n1], risks, study.alpha, study.sides === 1 ? side : undefined);
}

function fisherFormula(corrected: Formula<Study>, resolved: Resolve): Formula<Study> {
  const power = (study: Study): number => exactPower(resolved(study), armLevels(resolved(study)));
  const sizesOf = (study: Study): UnknownSize => corrected.unknown(study, "n") as UnknownSize;

  /** The power is not monotone in the size, so the search walks from the corrected formula's. */
  function smallest(study: Study): number {
    const { least, most, step = 1 } = sizesOf(study);
    const isEnough = (n: number): boolean => reaches(power({ ...study, n }), study.power);
    let best = Number(solve("n", (n) => corrected.power({ ...study, n }), study.power, sizesOf(study)).value);
    // With very rare events the walk is long, and starts in strides of a thousandth or so.
    const longest = step * 10 ** Math.max(0, Math.floor(Math.log10(best / step / 1000)));
    while (!isEnough(best)) best += longest;
    for (let stride = longest; stride >= step; stride /= 10)
      for (let n = best - stride; n >= least && n >= best - patience * stride; n -= stride) if (isEnough(n)) best = n;
    if (best > most)
      refuse("power", `No \`n\` up to ${formatInput(most)} gives this \`power\` by Fisher's test. Lower it.`);
    return best;
  }

  function sawtooth(study: Study): Warning[] {
    const n = Number(study.n) + (sizesOf(study).step ?? 1);
    if (study.solveFor !== "n" || reaches(power({ ...study, n }), study.power)) return [];
    const message = `An exact test's power does not rise steadily: ${formatInput(n)} participants would give only ${formatChance(power({ ...study, n }))}. Try the sizes that you may really recruit.`;
    return [{ code: "power-dips", message, key: "n" }];
  }

  return {
    ...corrected,
    power,
    comparison: undefined,
    solve(study) {
      const n = study.solveFor === "n" ? smallest(study) : undefined;
      return n === undefined ? undefined : { study: { ...study, n }, solved: { key: "n", value: n } };
    },
    details(study) {
      const [control] = armLevels(resolved(study));
      const exactTypeIError = exactPower(resolved(study), [control, control]);
      return { ...corrected.details(study), criticalEffect: undefined, exactTypeIError };
    },
    warnings: (study) => [...sawtooth(study), ...corrected.warnings(study).filter(({ code }) => code !== "few-events")],
  };
}

export function withExactRisks(plain: Design): Design {
  const resolved: Resolve = (study) => (plain.resolve?.(study) ?? study) as unknown as TwoArm;
  const design = adding(
    plain,
    {},
    {
      conflicts: conflicting(
        "formula=fisher formula=continuity-corrected",
        "margin treatedGroupSize controlGroupSize",
        'That test compares two risks of independent people with no difference. Use "score".',
      ),
    },
  );
  return answering(design, ({ formula }) => formula === "fisher" || formula === "continuity-corrected", {
    formula(study, context) {
      const corrected = correctedFormula(plain.formula(study, context), resolved);
      return study.formula === "fisher" ? fisherFormula(corrected, resolved) : corrected;
    },
    narrate(result) {
      const [narrative, { exactTypeIError: error }] = [narrativeBy(plain, result), result.details];
      if (typeof error !== "number") return narrative;
      const remark = `With no effect, the exact chance of a false positive is ${formatChance(error)}.`;
      const { parts, paragraph } = narrative;
      const exact = (text: string): string => text.replace("-sided z test", "-sided exact test");
      return {
        ...narrative,
        remarks: [...narrative.remarks, remark],
        paragraph: exact(paragraph),
        parts: parts && { ...parts, power: exact(parts.power) },
      };
    },
  });
}
