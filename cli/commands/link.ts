import { formatVersion } from "../../calculators/core/format.ts";
import type { Command } from "commander";
import { readStudy } from "../../calculators/core/read-study.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { isLink, toLink } from "../../src/study/link.ts";
import { readJson } from "../files.ts";
import { printJson } from "../output.ts";

export default function addLink(program: Command): void {
  program
    .command("link")
    .description("turn a study into a share link, or a share link into a study")
    .argument("<study>", "a JSON file, or a link")
    .option("--site <address>", "where the site is, for the link to open")
    .action(async (path: string, { site }: { site?: string }) => {
      const study = await readJson<Draft>(path);
      readStudy(designOf(study), study);
      if (site !== undefined) process.stdout.write(`${toLink({ version: formatVersion, ...study }, site)}\n`);
      else if (isLink(path)) printJson(study);
      else refuse("site", "--site is missing. Give the address of the site that the link should open.");
    });
}
