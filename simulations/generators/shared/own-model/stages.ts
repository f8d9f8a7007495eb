// The analysis that a user's model gets by default: each stage's models hold everything observed before it.
import type { StageInput } from "../../../../src/estimators/regime/stage-keys.ts";
import { innerProduct } from "../../../../src/numerics/columns/arithmetic.ts";
import { Stream } from "../../../../src/random/stream.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import { listed } from "../../../../src/study/format.ts";
import { termValues } from "../../../../src/table/terms.ts";
import { peopleDrawer, type Variables } from "./evaluate.ts";
import { complain, isHidden, type Model } from "./parse.ts";

const trialSize = 4000;
const mostTerms = 50;

/** Drops each term that is constant, or follows from earlier ones, among the eligible. */
function independent(terms: readonly string[], columns: Variables, eligible: Float64Array): string[] {
  const basis = [eligible];
  return terms
    .filter((term) => {
      const rest = termValues({ columns }, term).map((value, row) => value * eligible[row]);
      const size = innerProduct(rest, rest);
      for (const column of basis) {
        const slope = innerProduct(rest, column) / innerProduct(column, column);
        for (let row = 0; row < rest.length; row++) rest[row] -= slope * column[row];
      }
      return innerProduct(rest, rest) > 1e-10 * size && basis.push(rest) > 0;
    })
    .slice(0, mostTerms);
}

/** `tailoring` limits what the rules may read. */
export function stagesOf(model: Model, tailoring?: readonly string[]): StageInput[] {
  const people = peopleDrawer(model)(new Stream(0, 0, "s"), trialSize, "effect");
  const observed = model.formulas.filter(({ name }) => !isHidden(name));
  const usable = observed
    .slice(
      0,
      observed.findLastIndex(({ decision }) => decision),
    )
    .map(({ name }) => name);
  const stray = tailoring?.find((name) => !usable.includes(name));
  if (stray !== undefined)
    refuse(
      "tailoring",
      `\`tailoring\` holds ${show(stray)}, but before its last decision the \`model\` observes only ${listed(usable) || "its start"}.`,
    );

  const stages: StageInput[] = [];
  observed.forEach(({ name: treatment, line, expression, decision }, at) => {
    if (!decision) return;
    const eligible = decision.eligible ? people[decision.eligible] : new Float64Array(trialSize).fill(1);
    const treated = innerProduct(people[treatment], eligible);
    if (treated === 0 || treated === innerProduct(eligible, eligible))
      complain(line, `in ${trialSize} people, ${treatment} never varied among those who face it.`);
    const known = observed.slice(0, at).map(({ name }) => name);
    const earlierEffects = stages.flatMap((stage) =>
      (stage.contrast ?? []).map((term) => `${term}:${stage.treatment}`),
    );
    stages.push({
      treatment,
      main: independent([...known, ...earlierEffects], people, eligible),
      contrast: independent(
        known.filter((name) => tailoring?.includes(name) ?? true),
        people,
        eligible,
      ),
      ...(expression.kind === "number"
        ? { probability: expression.value }
        : { propensity: independent(known, people, eligible) }),
      ...(decision.eligible && { eligible: decision.eligible }),
    });
  });
  return stages;
}
