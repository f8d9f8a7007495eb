import { ownScenario } from "../shared/own-model/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const makers: ScenarioMakers = { "own-model": (context, study) => ownScenario(study, context) };

export default makers;
