import { isClustered, type CompetingMixture } from "../../../calculators/competing-mixture/inputs.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator } from "../generator.ts";

type Row = Readonly<Record<string, number>>;

/** The time solves a·u + b·u² = an exponential draw. Censoring is uniform on a stretch. */
function observed(
  stream: Stream,
  study: CompetingMixture,
  cause: number,
  [a, b]: readonly number[],
  [from, to]: readonly number[],
): Row {
  const event = (Math.sqrt(a * a + 4 * b * stream.exponential()) - a) / (2 * b);
  const censoring = study.censoringScale * (from + (to - from) * stream.uniform());
  return { time: Math.min(event, censoring), status: event <= censoring ? cause + 1 : 0 };
}

function clusteredRows(stream: Stream, study: CompetingMixture): Row[] {
  return Array.from({ length: ensured(study.clusters) }, (_, cluster) => {
    const leaning = 0.7 * stream.normal();
    // Variances of 0.5 and a covariance of −0.25.
    const shared = 0.5 * stream.normal();
    const frailties = [shared + 0.5 * stream.normal(), -shared + 0.5 * stream.normal()];
    return Array.from({ length: 2 + stream.index(9) }, () => {
      const treatment = stream.index(2);
      const cause = 0.5 + study.causeEffect * treatment + leaning + stream.normal() > 0 ? 0 : 1;
      const start = study.controlRate + study.hazardEffects[cause] * treatment + frailties[cause];
      return {
        cluster: cluster + 1,
        treatment,
        ...observed(stream, study, cause, [start, 0.5], [treatment ? 1 : 0.25, 2]),
      };
    });
  }).flat();
}

function confoundedRows(stream: Stream, study: CompetingMixture): Row[] {
  const isBinary = study.scenario === "dharmarajan-4-2";
  return Array.from({ length: ensured(study.n) }, () => {
    const x = stream.index(2);
    const instrument = isBinary ? Number(stream.chance(0.6)) : 0.25 + stream.normal();
    const confounder = 0.5 * stream.normal();
    const treatment = ensured(study.instrumentStrength) * instrument + confounder;
    const cause =
      -0.5 + 0.5 * x + study.causeEffect * treatment + confounder + Math.sqrt(0.75) * stream.normal() > 0 ? 0 : 1;
    const start =
      study.controlRate + 0.5 * x + study.hazardEffects[cause] * treatment + confounder + 0.1 * stream.normal();
    const outcome = observed(
      stream,
      study,
      cause,
      [start, isBinary ? 1 : 1.5],
      isBinary ? [treatment > 0 ? 0.4 : 0.8, 1.2] : [0.5, 1.25],
    );
    return { instrument, treatment, x, ...outcome, ...(isBinary && { exposed: Number(treatment > 0) }) };
  });
}

const recommended: Readonly<Record<CompetingMixture["scenario"], Draft>> = {
  "dharmarajan-2": { cluster: "cluster", censoringStrata: "treatment" },
  "dharmarajan-4-1": { instrument: "instrument" },
  "dharmarajan-4-2": { instrument: "instrument", censoringStrata: "exposed" },
};

const generator: Generator<CompetingMixture, Table> = {
  model: (study) => ({
    recommended: { method: "competing-mixture", ...recommended[study.scenario] },
    inherited: () => (isClustered(study) ? {} : { covariates: ["x"] }),
    target({ method, term }, prefix) {
      if (method !== "competing-mixture")
        refuse(`${prefix}method`, `\`${prefix}method\` is ${show(method)}, but must be "competing-mixture".`);
      return {
        term: String(term),
        truth: term === "cause" ? study.causeEffect : study.hazardEffects[term === "hazard1" ? 0 : 1],
        hasNull: true,
      };
    },
    draw(stream, world) {
      const model = world === "null" ? { ...study, causeEffect: 0, hazardEffects: [0, 0] } : study;
      const rows = isClustered(study) ? clusteredRows(stream, model) : confoundedRows(stream, model);
      const columns = Object.keys(rows[0]).map((name) => [name, Float64Array.from(rows, (row) => row[name])] as const);
      return { columns: { id: Float64Array.from(rows, (_, row) => row + 1), ...Object.fromEntries(columns) } };
    },
    table: (trial) => trial,
  }),
};

export default generator;
