import { withChanges } from "../../calculators/core/changes.ts";
import type { Design } from "../../calculators/core/design.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { withTrueChanges } from "../../calculators/core/true-changes.ts";
import type { Study } from "../../src/study/results.ts";
import type { StudyRequest } from "./job.ts";

export function readRequest({ study, changes, keepsPlan }: StudyRequest): { design: Design; study: Study } {
  const design = designOf(study);
  const changed = keepsPlan ? withTrueChanges : withChanges;
  return { design, study: readStudy(design, changes ? changed(design, study, changes) : study) };
}
