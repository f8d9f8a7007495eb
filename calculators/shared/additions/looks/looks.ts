// Interim looks, for any design whose formula gives a comparison.
import type { Fields } from "../../../../src/study/fields.ts";
import type { Study } from "../../../../src/study/results.ts";
import { conflicting } from "../../../../src/trial/combinations.ts";
import type { Monitoring } from "../../../../src/trial/looks/monitoring.ts";
import { futilityOf } from "../../../../src/trial/looks/rules.ts";
import type { Design, Example } from "../../../core/design.ts";
import { adding, answering, narrativeBy } from "../adding.ts";
import { sequentialFormula } from "./formula.ts";
import { checkLooks, ruleFields, timingFields, timingKeyOf, type LookHooks, type TimingKey } from "./keys.ts";
import { asTested, checkDf, looksOf, scheduleOf } from "./schedule.ts";
import { narrateLooks } from "./wording.ts";

function monitoringOf(single: Design, hooks: LookHooks, study: Study): Monitoring {
  const formula = single.formula(study, {});
  const looks = looksOf(study, formula, hooks);
  checkDf(study, looks);
  const [{ efficacy, futility, isTwoSided }, rule] = [scheduleOf(study, looks), futilityOf(study.futility)];
  return {
    ...{ efficacy, futility, isTwoSided, isAdvisory: rule.rule !== "none" && !rule.binding },
    cuts: looks.map(({ cut }) => cut),
    participants: looks.map(({ enrolled }) => enrolled * formula.participants(study)),
    times: looks[0].time === undefined ? undefined : looks.map(({ time = 0 }) => time),
  };
}

export function withLooks(single: Design, hooks: LookHooks, examples: readonly Example[] = []): Design {
  const keys = Object.keys(hooks.timings) as TimingKey[];
  const timings: Fields = Object.fromEntries(keys.map((key) => [key, timingFields[key]]));
  const [first, ...others] = keys;
  const design = adding(
    single,
    { ...timings, ...ruleFields },
    {
      features: [
        {
          id: "looks",
          title: "Interim looks",
          keys: [...keys, "efficacy", "futility"],
          start: () => (first === "looks" ? { looks: [0.5] } : {}),
        },
      ],
      conflicts: [
        ...others.flatMap((other) => [
          ...conflicting(other, first, "They are two ways to time the looks. Keep one."),
          ...conflicting(
            other,
            "accrualRate accrual",
            "Recruitment counts whole clusters, which here all take part from the start.",
          ),
        ]),
        ...conflicting(
          keys.join(" "),
          "arms outcomes margin=pair reestimate randomisation=constrained formula=fisher formula=continuity-corrected formula=rmst clusterCost",
          "We have no bounds for the two together.",
        ),
      ],
      examples,
    },
  );
  return answering(design, (study) => timingKeyOf(study) !== undefined, {
    check(study) {
      checkLooks(study);
      hooks.check?.(study);
      single.check?.(study);
    },
    formula(study, context) {
      const plan = context.plan && { study: context.plan, formula: single.formula(context.plan, {}) };
      return sequentialFormula(single.formula(study, context), hooks, plan);
    },
    monitoring: (study) => monitoringOf(single, hooks, study),
    narrate: (result) => narrateLooks(result, narrativeBy(single, { ...result, study: asTested(result.study) })),
  });
}
