import type { Command } from "commander";
import { designs } from "../../calculators/core/registry.ts";
import { studySchema } from "../../reports/schema.ts";
import { printJson } from "../output.ts";

export default function addSchema(program: Command): void {
  program
    .command("schema")
    .description("print the JSON Schema of a study")
    .action(() => printJson(studySchema([...designs.values()])));
}
