import { fieldsForData } from "../../src/estimators/data/keys.ts";
import type { Command } from "commander";
import type { Design } from "../../calculators/core/design.ts";
import { fieldsOf } from "../../calculators/core/read-study.ts";
import { designs } from "../../calculators/core/registry.ts";
import { describeKeys } from "../../reports/keys.ts";
import { designText, exampleStudy, methodText } from "../../reports/text/descriptions.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import { estimators } from "../../src/estimators/registry.ts";
import { lookUp, readValue } from "../../src/study/validate.ts";
import { jsonFlag, numberFlag } from "../flags.ts";
import { printJson, printResult } from "../output.ts";

interface Flags {
  readonly example?: number;
  readonly method?: boolean;
  readonly json?: boolean;
}

function describeDesign(design: Design, flags: Flags): void {
  const { id, title, summary, examples } = design;
  if (flags.example !== undefined) {
    readValue(
      { kind: "number", whole: true, min: 1, max: examples.length, label: "", help: "" },
      flags.example,
      "example",
    );
    return printJson(exampleStudy(design, flags.example - 1));
  }
  const listed = examples.map(({ title, about }, index) => ({ title, about, study: exampleStudy(design, index) }));
  printResult({ id, title, summary, keys: describeKeys(fieldsOf(design)), examples: listed }, flags, () =>
    designText(design),
  );
}

function describeMethod(method: Estimator, flags: Flags): void {
  const { id, title, summary, reads, estimand, inR } = method;
  if (flags.example !== undefined) printJson({ method: id });
  else
    printResult({ id, title, summary, reads, estimand, inR, keys: describeKeys(fieldsForData(method)) }, flags, () =>
      methodText(method),
    );
}

export default function addDescribe(program: Command): void {
  program
    .command("describe")
    .description("show the keys of a design or a method, and an example to start from")
    .argument("<name>", 'a design or a method, from "trialwright list"')
    .addOption(numberFlag("--example [number]", "print only an example, as JSON").preset("1"))
    .option("--method", "describe the method, where a design has the same name")
    .addOption(jsonFlag())
    .action((name: string, flags: Flags) => {
      const found = lookUp(
        new Map<string, Design | Estimator>([...estimators, ...(flags.method ? [] : designs)]),
        name,
        "name",
      );
      if ("examples" in found) describeDesign(found, flags);
      else describeMethod(found, flags);
    });
}
