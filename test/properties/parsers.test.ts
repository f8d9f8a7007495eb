// Our own parsers take anything, and answer with a result or an InputError.
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exampleModel } from "../../calculators/shared/own-model.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { designOf, designs } from "../../calculators/core/registry.ts";
import { analyze, fromLink, InputError, readTable, toLink } from "../../index.ts";
import { previewModel } from "../../simulations/generators/shared/own-model/preview.ts";
import { readShard } from "../../simulations/shards/shard-file.ts";
import { mergeShards } from "../../simulations/shards/shards.ts";
import { readAnalysis } from "../../src/estimators/analyze.ts";
import { estimators } from "../../src/estimators/registry.ts";
import { parseJson } from "../../src/study/json.ts";
import { referenceTable } from "../support/reference.ts";

function fuzz(inputs, parse, numRuns = 500) {
  const property = fc.asyncProperty(inputs, async (input) => {
    const error = await (async () => void (await parse(input)))().catch((thrown) => thrown);
    expect(error === undefined || error instanceof InputError || error).toBe(true);
  });
  return fc.assert(property, { seed: 1, numRuns });
}

/** A valid text with a few stretches cut out, or replaced by likely signs. */
const edited = (text) =>
  fc
    .array(
      fc.tuple(
        fc.nat(text.length),
        fc.nat(6),
        fc.constantFrom("", ...`"',;:.{}[]()-=e09\n\t\0é`, "null", "1e999", "__proto__"),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((edits) => edits.reduce((whole, [at, cut, sign]) => whole.slice(0, at) + sign + whole.slice(at + cut), text));

const openStudy = (study) => readStudy(designOf(study), study);
const examples = [...designs.values()].flatMap(({ id, examples }) =>
  examples.map(({ study }) => ({ design: id, ...study })),
);
const junk = fc.oneof(
  fc.jsonValue({ maxDepth: 3 }),
  fc.constantFrom([], {}, [[]], [null], [{}], [[], []], "", 0, -1, "constructor"),
);

test("studies, as text", () =>
  fuzz(
    fc.oneof(...examples.map((study) => edited(JSON.stringify(study)))),
    (text) => openStudy(parseJson(text, "It")),
    3000,
  ));

test("studies, with anything under any key", () => {
  const keyed = examples.flatMap((study) =>
    ["solveFor", "analyses", ...Object.keys(designOf(study).fields)].map((key) => [study, key]),
  );
  return fuzz(
    fc.tuple(fc.constantFrom(...keyed), junk),
    ([[study, key], value]) => openStudy({ ...study, [key]: value }),
    6000,
  );
});

test("analyses, with anything under any key", () => {
  const keyed = [...estimators.values()].flatMap(({ id, fields }) => Object.keys(fields).map((key) => [id, key]));
  return fuzz(
    fc.tuple(fc.constantFrom(...keyed), junk),
    ([[method, key], value]) => readAnalysis({ method, [key]: value }),
    3000,
  );
});

test("links", () =>
  fuzz(
    fc.oneof(
      edited(toLink(examples[0], "")),
      fc.string().map((text) => `#study=${text}`),
    ),
    fromLink,
  ));

test("tables", () =>
  fuzz(
    fc.oneof(
      edited("id;arm;y\n1;a;1,5\n2;b;NA\n3;a;2\n"),
      edited('x,"y z"\r\n1,2\r\n3,4\r\n'),
      fc.uint8Array({ maxLength: 60 }),
    ),
    (file) => readTable(file),
  ));

test("model terms", async () => {
  const table = await referenceTable("optimal-regime-pilot.csv");
  const [x] = Object.keys(table.columns);
  const fit = (term) => analyze({ method: "q-learning", stages: [{ treatment: "a1", main: [term] }] }, table);
  expect(fit(x).estimates).not.toEqual({});
  await fuzz(fc.oneof(edited(`${x}:a1`), edited(`${x}^2`), fc.string()), fit);
});

test("shard files", () => {
  const text = readFileSync("test/formats/shard-1.json", "utf8");
  return fuzz(edited(text), async (file) => mergeShards([{ name: "it", content: await readShard(file, "it") }]));
});

test("model formulas", () => {
  const signs = fc.constantFrom(
    ..."()[]{}'\"!%^?:,.;=<-+*/",
    "x1",
    "2",
    " and ",
    "normal(",
    "max(",
    "log(",
    "y",
    "import",
    " ",
  );
  const formula = fc.array(signs, { maxLength: 12 }).map((parts) => exampleModel.with(2, `x2 = ${parts.join("")}`));
  expect(previewModel(exampleModel).header).toContain("y");
  return fuzz(
    fc.oneof(edited(exampleModel.join("\n")), formula, fc.string(), junk),
    (model) => previewModel(model),
    1500,
  );
});
