import { armSizes, treatedShare } from "../../../calculators/shared/arms.ts";
import { modelOf, type Model, type Multicentre } from "../../../calculators/multicentre-competing-risks/inputs.ts";
import { mostCentres } from "../../../src/estimators/competing-risks/centres.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { zeros } from "../../../src/numerics/columns/zeros.ts";
import { exp } from "../../../src/numerics/exp.ts";
import { sum } from "../../../src/numerics/sums.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator } from "../generator.ts";
import { checkTrialSize, drawClusterSize } from "../../../src/trial/sizes.ts";

const correlationTest = "frailty-correlation-test";

function drawTrial(stream: Stream, model: Model): Table {
  const { clusters, rates, followUp, centreVariances, centreCorrelation, hazardRatio, competingHazardRatio } = model;
  const sizes = Array.from({ length: clusters }, () => drawClusterSize(stream, model.clusterSize, model.clusterSizeCv));
  const rows = sum(sizes);
  const [id, cluster, treatment, x, time, status] = Array.from({ length: 6 }, () => zeros(rows));
  const [share, treatedCentres] = [treatedShare(model.allocation), armSizes(clusters, model.allocation).treated];
  const [firstSlope, secondSlope] = model.covariateEffects;
  const isByCentre = model.assignment === "cluster";
  for (let centre = 0, row = 0; centre < clusters; centre++) {
    const z = stream.normal();
    const scores = [z, centreCorrelation * z + Math.sqrt(1 - centreCorrelation ** 2) * stream.normal()];
    const effects =
      model.centreEffects?.[centre] ?? scores.map((score, cause) => score * Math.sqrt(centreVariances[cause]));
    const firstRate = rates[0] * exp(effects[0]);
    const secondRate = rates[1] * exp(effects[1]);
    for (const end = row + sizes[centre]; row < end; row++) {
      const arm = Number(isByCentre ? centre < treatedCentres : stream.chance(share));
      x[row] = stream.normal();
      const first = firstRate * (1 + arm * (hazardRatio - 1)) * exp(firstSlope * x[row]);
      const both = first + secondRate * (1 + arm * (competingHazardRatio - 1)) * exp(secondSlope * x[row]);
      time[row] = Math.min(followUp, stream.exponential() / both);
      if (time[row] < followUp) status[row] = 2 - Number(stream.chance(first / both));
      id[row] = row + 1;
      cluster[row] = centre + 1;
      treatment[row] = arm;
    }
  }
  // A tiny trial can put everyone in one arm, and would then have no treatment term.
  if (!model.scenario && !(treatment.includes(0) && treatment.includes(1))) treatment[0] = 1 - treatment[0];
  return { columns: { id, cluster, ...(!model.scenario && { treatment }), x, time, status } };
}

const generator: Generator<Multicentre, Table> = {
  model(study) {
    const model = modelOf(study);
    if (study.clusters > mostCentres)
      refuse("clusters", `\`clusters\` is ${study.clusters}, but a simulated trial may have at most ${mostCentres}.`);
    checkTrialSize("clusterSize", "rows", study.clusters * study.clusterSize);
    const testsCorrelation =
      study.scenario !== undefined ||
      Object.values(study.analyses ?? {}).some(({ method }) => estimatorOf(method).estimand === "centre-correlation");
    const withoutEffect = {
      ...model,
      hazardRatio: 1,
      competingHazardRatio: 1,
      ...(testsCorrelation && { centreCorrelation: 0 }),
    };
    const truths = new Map([
      ...(study.scenario
        ? []
        : ([
            ["treatment1", Math.log(model.hazardRatio)],
            ["treatment2", Math.log(model.competingHazardRatio)],
          ] as const)),
      ["x1", model.covariateEffects[0]],
      ["x2", model.covariateEffects[1]],
    ]);
    return {
      recommended: { method: study.scenario ? correlationTest : "competing-frailty" },
      inherited: () => ({ covariates: ["x"] }),
      target({ method, term = [...truths.keys()][0] }, prefix) {
        const { estimand } = estimatorOf(method);
        if (estimand === "centre-correlation") return { hasNull: true, side: model.centreCorrelation > 0 ? 1 : -1 };
        if (estimand !== "cause-specific-hazards")
          refuse(
            `${prefix}method`,
            `\`${prefix}method\` is ${show(method)}, but must be "competing-frailty" or "${correlationTest}".`,
          );
        return { term: String(term), truth: truths.get(String(term)), hasNull: String(term).startsWith("treatment") };
      },
      draw: (stream, hypothesis) => drawTrial(stream, hypothesis === "null" ? withoutEffect : model),
      table: (trial) => trial,
    };
  },
};

export default generator;
