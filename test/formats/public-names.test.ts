// Every name that a program may rely on. A released line is never removed; `vitest --update` adds new ones.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { designs } from "../../calculators/core/registry.ts";
import * as library from "../../index.ts";
import { estimators } from "../../src/estimators/registry.ts";
import { trialwright } from "../support/command.ts";

function keysOf(field) {
  if (field.kind === "choice") return [`=${field.choices.map(({ value }) => value).join("|")}`];
  if (field.kind === "list") return keysOf(field.item);
  return field.kind === "object" ? Object.entries(field.fields).flatMap(([key, inner]) => keysOf(inner).map((rest) => `.${key}${rest}`)) : [""];
}

const line = (name, members) => `${name}: ${[...members].sort().join(" ")}`;
const keyLine = (name, { fields }) => line(name, keysOf({ kind: "object", fields }).map((key) => key.slice(1)));
const flagsIn = (help) => [...help.matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => flag);

test("the public names are those on record", async () => {
  const commands = [...trialwright(["--help"]).stdout.split("Commands:")[1].matchAll(/^ {2}([a-z|]+) /gm)].map(([, name]) => name);
  const [element] = JSON.parse(readFileSync("custom-elements.json", "utf8")).modules[0].declarations;
  const lines = [
    line("library", Object.keys(library)),
    line("types", [...readFileSync("index.ts", "utf8").matchAll(/\b[A-Z]\w+(?=,| \})/g)].map(([name]) => name)),
    ...["attributes", "members", "events", "cssParts", "cssProperties"].map((kind) => line(`element ${kind}`, element[kind].map(({ name }) => name))),
    ...commands.filter((name) => name !== "help").map((name) => line(`command ${name}`, flagsIn(trialwright([name.split("|")[0], "--help"]).stdout))),
    ...[...designs].map(([id, design]) => keyLine(`design ${id}`, design)),
    ...[...estimators].map(([id, method]) => keyLine(`method ${id}`, method)),
  ];
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("public-names.txt");
});
