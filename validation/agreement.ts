// npm run agreement [-- DESIGN... --replicates N --workers N --resume]: sizes realistic studies by formula, simulates
// each, and stores what came out.
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { calculate } from "../calculators/core/calculate.ts";
import { agreementGrid, type AgreementMap, type MappedStudy } from "../reports/validation/agreement.ts";
import { gridText } from "../reports/text/layout.ts";
import { simulate } from "../simulations/simulate.ts";
import { InputError } from "../src/study/errors.ts";
import type { Calculation } from "../src/study/results.ts";
import { sampledStudy, samplers } from "./sampler.ts";

const { values: flags, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: {
    replicates: { type: "string", default: "2000" },
    workers: { type: "string" },
    resume: { type: "boolean" },
  },
});
const replicates = Number(flags.replicates);
const workers = flags.workers === undefined ? undefined : Number(flags.workers);

const wanted = 400;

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

type Simulated = Omit<MappedStudy, "warnings">;

async function mapped(index: number, { study, solved }: Calculation, promised: number): Promise<Simulated> {
  const { analyses } = await simulate(study, { replicates, workers, seed: index });
  const { power = 0, typeIError, failed } = analyses.primary;
  return {
    index,
    size: solved.value ?? 0,
    alpha: study.alpha,
    promised: short(promised),
    power: short(power),
    typeIError: typeIError && short(typeIError),
    failed,
  };
}

/** Each study is added to a scratch file as it ends, from which `--resume` takes up a run that was stopped. */
async function mapOf(design: string): Promise<AgreementMap> {
  const scratch = `validation/results/${design}-${replicates}.partial`;
  const lines = flags.resume && existsSync(scratch) ? readFileSync(scratch, "utf8").split("\n").slice(0, -1) : [];
  const earlier = lines.map((line) => JSON.parse(line) as MappedStudy);
  const studies: MappedStudy[] = [];
  const passedOver = { refused: 0, large: 0 };
  writeFileSync(scratch, "");
  for (let index = 0; studies.length < wanted; index++) {
    const result = sized(design, index);
    if (!result || result.power === null) passedOver.refused++;
    else if ((result.participants ?? 0) > mostParticipants) passedOver.large++;
    else {
      const promised = short(result.power);
      const known = earlier.find((each) => each.index === index && each.promised === promised);
      const simulated = known ?? (await mapped(index, result, result.power));
      const study = { ...simulated, warnings: result.warnings.map(({ code }) => code) };
      appendFileSync(scratch, `${JSON.stringify(study)}\n`);
      if (studies.push(study) % 20 === 0) console.error(`${design}: ${studies.length} of ${wanted}`);
    }
  }
  rmSync(scratch);
  return { design, replicates, passedOver, studies };
}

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
