// npm run agreement [-- DESIGN...]: sizes realistic studies by formula, simulates each, and stores what came out.
import { writeFileSync } from "node:fs";
import { calculate } from "../calculators/calculate.ts";
import { agreementGrid, type AgreementMap, type MappedStudy } from "../reports/validation/agreement.ts";
import { gridText } from "../reports/text/layout.ts";
import { simulate } from "../simulations/simulate.ts";
import { InputError } from "../src/study/errors.ts";
import type { Calculation } from "../src/study/results.ts";
import { sampledStudy, samplers } from "./sampler.ts";

const [wanted, replicates] = [200, 2000];

/** Larger trials are passed over. They cost the most to simulate, and are where formulas are safest. */
const mostParticipants = 5000;

function sized(design: string, index: number): Calculation | undefined {
  try {
    return calculate(sampledStudy(design, index));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const short = (value: number): number => Number(value.toFixed(4));

async function mapOf(design: string): Promise<AgreementMap> {
  const studies: MappedStudy[] = [];
  const passedOver = { refused: 0, large: 0 };
  for (let index = 0; studies.length < wanted; index++) {
    const result = sized(design, index);
    if (!result || result.power === null) passedOver.refused++;
    else if ((result.participants ?? 0) > mostParticipants) passedOver.large++;
    else {
      const {
        power = 0,
        typeIError,
        failed,
      } = (await simulate(result.study, { replicates, seed: index })).analyses.primary;
      const figures = {
        promised: short(result.power),
        power: short(power),
        typeIError: typeIError && short(typeIError),
        failed,
      };
      studies.push({
        index,
        size: result.solved.value ?? 0,
        alpha: result.study.alpha,
        ...figures,
        warnings: result.warnings.map(({ code }) => code),
      });
    }
  }
  return { design, replicates, passedOver, studies };
}

const chosen = process.argv.slice(2);
for (const design of chosen.length > 0 ? chosen : samplers.keys()) {
  if (!samplers.has(design)) throw new Error(`validation/samplers has no ${design}.ts.`);
  const { studies, ...rest } = await mapOf(design);
  const lines = studies.map((study) => JSON.stringify(study)).join(",\n");
  writeFileSync(
    `validation/results/${design}.agreement.json`,
    `${JSON.stringify(rest).slice(0, -1)},"studies":[\n${lines}\n]}\n`,
  );
  console.log(gridText(agreementGrid([{ ...rest, studies }])));
}
