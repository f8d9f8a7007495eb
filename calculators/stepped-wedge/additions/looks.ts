// Interim looks after some of a wedge's periods. Each is the same trial with its later periods unmeasured.
import { links } from "../../../src/models/glm/links.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse, unlessRefused } from "../../../src/study/errors.ts";
import { formatChance, listed } from "../../../src/study/format.ts";
import type { Study } from "../../../src/study/results.ts";
import { conflicting } from "../../../src/trial/combinations.ts";
import type { Design, Example } from "../../core/design.ts";
import { adding } from "../../shared/additions/adding.ts";
import { timingFields, type LookAt, type LookHooks } from "../../shared/additions/looks/keys.ts";
import { withLooks } from "../../shared/additions/looks/looks.ts";
import { isEstimable, withSomeSize } from "../checks.ts";
import type { Wedge } from "../inputs.ts";
import { calendarOf } from "../layout.ts";
import { controlMean, linkOf, nullEffect } from "../outcome.ts";
import { groupsOf, peopleCount } from "../plan.ts";
import { isAveraged, sideOf } from "../power.ts";
import { completed } from "./completed.ts";
import { isFilled } from "./fill.ts";
import { settled } from "./formula.ts";
import { closedPrecision } from "./precision.ts";

const examples: readonly Example[] = [
  {
    title: "Interim looks after two periods",
    about: "An illustration: 16 wards in 4 sequences, analysed after periods 3 and 4 of 5.",
    study: { sequences: 4, clusters: 16, effectSize: 0.4, icc: 0.05, solveFor: "clusterSize", lookPeriods: [3, 4] },
  },
];

function afterPeriod(given: Wedge, period = calendarOf(given)[0].length): LookAt {
  const whole = settled(given);
  const cut = { ...whole, lastPeriod: period };
  const [clusters, share] = [sumOf(groupsOf(cut), ({ count }) => count), peopleCount(cut) / peopleCount(whole)];
  const study: Wedge = {
    ...given,
    ...(isFilled(given) && { clustersPerSequence: whole.clustersPerSequence, fill: "equal" }),
    lastPeriod: period,
    df: given.df ?? Math.max(1, clusters - 2),
  };
  return {
    study: study as unknown as Study,
    cut: { by: "period", period },
    enrolled: share,
    analysed: share,
    clusters,
  };
}

/** By period, the share of the final information that the trial has by its end. */
function informationShares(study: Wedge): number[] {
  const information = calendarOf(study)[0].map((_, period) => {
    const cut = { ...study, lastPeriod: period + 1 };
    const groups = groupsOf(cut);
    const hasEffect = groups.some(({ row }) => row.some(Boolean)) && isEstimable(cut, groups);
    return (hasEffect && unlessRefused(() => 1 / closedPrecision(cut).variance)) || 0;
  });
  return information.map((each) => each / information[information.length - 1]);
}

function check(given: Wedge & { looks?: unknown; lookPeriods?: readonly number[] }): void {
  if (isAveraged(given))
    refuse(
      "lookPeriods",
      "`lookPeriods` does not go with a power that is averaged over chance sizes or lost clusters. Use a `clusterSizeCv` under 1, and no `clusterAttrition`.",
    );
  const shares = informationShares(settled({ ...withSomeSize(completed(given)), ...unknownEffect(given) }));
  const held = listed(shares.slice(0, -1).map(formatChance));
  if (given.looks !== undefined)
    refuse(
      "looks",
      `\`looks\` gives shares, but a stepped wedge is analysed after whole periods. Give \`lookPeriods\` instead${/lusterSize$/.test(given.solveFor) ? "" : `: the periods before the last end with ${held} of the information`}.`,
    );
  given.lookPeriods?.forEach((period, at, periods) => {
    const problem =
      period >= shares.length
        ? `must come before the last period, which is ${shares.length}`
        : shares[period - 1] === 0
          ? `the effect cannot be estimated before the end of period ${shares.findIndex(Boolean) + 1}`
          : shares[period - 1] - (shares[periods[at - 1] - 1] ?? 0) < 1e-9 || shares[period - 1] > 1 - 1e-9
            ? "that look would have the same information as another analysis. Leave it out"
            : undefined;
    if (problem) refuse("lookPeriods", `\`lookPeriods\` has ${period}, but ${problem}.`);
  });
}

/** An effect that is being solved for stands at none, which changes no look's possibility. */
const unknownEffect = (study: Wedge): Partial<Wedge> =>
  study.solveFor.startsWith("treated") ? { [study.solveFor]: controlMean(study) } : {};

const asWedge = (design: Design, study: Study): Wedge => (design.resolve?.(study) ?? study) as unknown as Wedge;

export function withWedgeLooks(single: Design): Design {
  const hooks: LookHooks = {
    timings: { lookPeriods: (study, period) => afterPeriod(asWedge(single, study), period) },
    estimateAt(given, distance) {
      const study = completed(asWedge(single, given));
      const estimate = nullEffect(study) + sideOf(study) * distance;
      return linkOf(study) === "identity" ? estimate : links.log.mean(estimate);
    },
    scaleOf(given) {
      const study = asWedge(single, given);
      const ratio = study.outcome === "binary" ? "risk ratio" : "rate ratio";
      return { identity: "difference", log: ratio, logit: "odds ratio" }[linkOf(study)];
    },
    check: (study) => check(asWedge(single, study)),
  };
  const looks = { ...timingFields.looks, help: "A wedge refuses these, and says what share each period holds." };
  const design = adding(
    withLooks(single, hooks, examples),
    { looks },
    {
      conflicts: conflicting(
        "lookPeriods",
        "formula=ancova effectModel=exposure-time outcome=survival clusterAttrition>0 scenario",
        "We have no bounds for such a wedge.",
      ),
    },
  );
  return { ...design, idleKeys: (draft) => [...(single.idleKeys?.(draft) ?? []), "looks"] };
}
