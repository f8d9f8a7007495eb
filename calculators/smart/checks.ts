import { sharesFirstTreatment } from "../../src/estimators/smart/aims.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { listed } from "../../src/study/format.ts";
import { orderedCells } from "../shared/smart/cells.ts";
import { checkAim } from "../shared/smart/goals.ts";
import { coefficientCount, fewestParticipants, type Smart } from "./inputs.ts";
import { errorVariances } from "./outcomes.ts";

function checkOutcome(study: Smart): void {
  const { outcome, aim } = study;
  if ((outcome === "survival" && aim !== "regimes") || (outcome === "binary" && aim === "best-regime")) {
    const valid = outcome === "survival" ? '"regimes"' : '"regimes" or one stage\'s treatments';
    refuse("aim", `\`aim\` is "${aim}", but must be ${valid} when \`outcome\` is "${outcome}".`);
  }
  if (sharesFirstTreatment(study) && (outcome !== "continuous" || (study.times && !study.cells))) {
    const when = study.times ? "with `times`, unless `cells` gives the means" : `when \`outcome\` is "${outcome}"`;
    refuse(
      "compare",
      `\`compare\` is ${show(study.compare)}, but must name regimes with different first treatments ${when}.`,
    );
  }
  if (outcome === "binary" && study.solveFor !== "treatedRisk" && study.treatedRisk === study.controlRisk) {
    refuse("treatedRisk", `\`treatedRisk\` is ${study.treatedRisk}, but must differ from \`controlRisk\`.`);
  }
}

function checkTimes({ times, changeTime }: Smart): void {
  if (!times) return;
  if (times[0] !== 0 || times.some((time, visit) => visit > 0 && time - times[visit - 1] < 1e-6)) {
    refuse("times", `\`times\` is ${show(times)}, but must start at 0 and rise.`);
  }
  const inner = times.slice(1, -1);
  if (!inner.some((time) => time === changeTime)) {
    refuse(
      "changeTime",
      `\`changeTime\` is ${changeTime}, but must be one of the inner \`times\`: ${listed(inner.map(String), "or")}.`,
    );
  }
}

function checkCells({ smartType, cells, times }: Smart): void {
  if (!cells) return;
  orderedCells(smartType, cells);
  cells.forEach(({ mean }, index) => {
    if ((typeof mean === "number" ? undefined : mean.length) === times?.length) return;
    const key = `cells[${index}].mean`;
    const valid = times ? `a list of ${times.length} means, one for each of \`times\`` : "one number, without `times`";
    refuse(key, `\`${key}\` is ${show(mean)}, but must be ${valid}.`);
  });
}

export function check(study: Smart): void {
  checkOutcome(study);
  checkAim(study, "n", study.n);
  checkTimes(study);
  checkCells(study);
  if (study.responseGap) errorVariances(study);
  if (study.solveFor !== "n" && study.n < fewestParticipants(study)) {
    refuse(
      "n",
      `\`n\` is ${study.n}, but must be at least ${fewestParticipants(study)} to fit this design's ${coefficientCount(study)} coefficients.`,
    );
  }
}
