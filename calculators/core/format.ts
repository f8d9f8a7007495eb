// The versions of a study's format, and the way from each to the present one.
import { refuse, show } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Design } from "./design.ts";

export const formatVersion = 2;

export function readVersion(value: unknown): number {
  if (value === 1 || value === formatVersion) return value;
  const isNewer = typeof value === "number" && Number.isInteger(value) && value > formatVersion;
  const advice = isNewer ? " The study comes from a later release: update Trialwright to open it." : "";
  return refuse("version", `\`version\` is ${show(value)}, but must be 1 or ${formatVersion}.${advice}`);
}

/** A study of an earlier format, with the defaults of its day written in. One that states no version is a present one. */
export function migrated(design: Design, study: Draft): Draft {
  if (study.version === undefined || readVersion(study.version) === formatVersion) return study;
  return { ...(design.fromFormat1?.(study) ?? study), version: formatVersion };
}
