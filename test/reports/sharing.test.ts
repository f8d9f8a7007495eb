import Ajv from "ajv";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readStudy } from "../../calculators/core/read-study.ts";
import { designs } from "../../calculators/core/registry.ts";
import { fromLink, InputError, toLink } from "../../index.ts";
import { trialwright } from "../support/command.ts";

const study = { design: "cluster-smart", responseRate: 0.2, effectSize: 0.3, clusterSize: 10, icc: 0.01 };
const link = toLink(study, "https://example.org/tools/?design=cluster-smart#old");

test("any study comes back whole from its link", () => {
  const studies = fc.dictionary(fc.string({ unit: "grapheme" }), fc.jsonValue());
  fc.assert(
    fc.property(studies, (any) => void expect(JSON.stringify(fromLink(toLink(any, "x")))).toBe(JSON.stringify(any))),
    { seed: 1 },
  );
});

test("a link survives mail, and every cut or changed letter is refused", () => {
  expect(fromLink(`${link.slice(0, 90)}\r\n ${link.slice(90)}).`)).toEqual(study);
  for (let at = link.indexOf("#study=") + 7; at < link.length; at++) {
    expect(() => fromLink(link.slice(0, at))).toThrow(InputError);
    expect(() => fromLink(link.slice(0, at) + (link[at] === "a" ? "b" : "a") + link.slice(at + 1))).toThrow(InputError);
  }
  expect(() => fromLink(link.replace("study=1.", "study=2."))).toThrow("later release");
});

test("the command makes links, and takes one in place of a file", () => {
  const made = trialwright(["link", "-", "--site", "https://example.org/"], study).stdout.trim();
  expect(JSON.parse(trialwright(["link", made]).stdout)).toEqual({ version: 2, ...study });
  expect(JSON.parse(trialwright(["calculate", made, "--json"]).stdout).study).toMatchObject(study);
});

test("the published schema takes every example, as typed and as completed, and finds mistakes", () => {
  const isValid = new Ajv({ strictTypes: false }).compile(
    JSON.parse(readFileSync("dist/library/study.schema.json", "utf8")),
  );
  for (const design of designs.values()) {
    for (const example of design.examples) {
      const given = { design: design.id, ...example.study };
      for (const form of [given, readStudy(design, given)]) expect(isValid(form) || isValid.errors).toBe(true);
    }
  }
  for (const mistake of [{ icc: 1 }, { iccc: 0.1 }, { design: "other" }, { version: 99 }, { clusters: 2.5 }])
    expect(isValid({ ...study, ...mistake })).toBe(false);
});
