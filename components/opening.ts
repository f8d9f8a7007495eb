// A study from a file or a link. It is checked whole before it replaces anything.
import { loadDesign } from "../calculators/core/catalogue.ts";
import type { Design } from "../calculators/core/design.ts";
import { migrated, readVersion } from "../calculators/core/format.ts";
import { readStudy } from "../calculators/core/read-study.ts";
import { InputError } from "../src/study/errors.ts";
import { isRecord, type Draft } from "../src/study/fields.ts";
import { parseJson } from "../src/study/json.ts";
import type { Study } from "../src/study/results.ts";
import { readRecord } from "../src/study/validate.ts";

export async function checkOpened(content: unknown): Promise<{ design: Design; given: Draft; study: Study }> {
  // A saved result holds its study.
  const inner = isRecord(content) && content.design === undefined && isRecord(content.study) ? content.study : content;
  const { $schema, ...given } = readRecord(inner, "study", '{ "design": "cluster-smart", ... }');
  // A later release may have designs that this one lacks.
  if (given.version !== undefined) readVersion(given.version);
  const design = await loadDesign(given.design);
  return { design, given: migrated(design, given), study: readStudy(design, given) };
}

const largestStudy = 10_000_000;

export async function checkFile(file: File): ReturnType<typeof checkOpened> {
  if (file.size > largestStudy)
    throw new InputError({ message: `It is larger than the limit of ${largestStudy / 1e6} MB.` });
  const { decodeText } = await import("../src/table/decode.ts");
  return checkOpened(parseJson(decodeText(new Uint8Array(await file.arrayBuffer())).text, "It"));
}
