import type { StudyInput } from "../calculators/calculate.ts";
import type { Simulation } from "../src/study/results.ts";
import { Crew, withCrew } from "./engine/crew.ts";
import { localLane } from "./engine/local-lane.ts";
import { readRunOptions, type SimulateOptions } from "./engine/options.ts";
import { runSimulation } from "./engine/run.ts";

/**
 * Generates trials and runs the study's analyses on each: power, type I error, bias and coverage.
 * A study without its size is first sized by formula.
 */
export async function simulate(study: StudyInput, options: SimulateOptions = {}): Promise<Simulation> {
  const checked = readRunOptions(options);
  return withCrew(new Crew(localLane, checked), (crew) => runSimulation(crew, study, checked));
}
