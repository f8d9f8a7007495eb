// The designs and methods, and their keys, as plain data.
import { truthFieldsOf } from "../calculators/core/assumptions.ts";
import type { StudyInput } from "../calculators/core/calculate.ts";
import { fieldsOf } from "../calculators/core/read-study.ts";
import { designs } from "../calculators/core/registry.ts";
import { describeKeys, type KeyDescription } from "../reports/keys.ts";
import { exampleStudy } from "../reports/text/descriptions.ts";
import { estimators } from "../src/estimators/registry.ts";
import { plain } from "../src/study/results.ts";
import { lookUp } from "../src/study/validate.ts";

export interface CatalogueEntry {
  readonly id: string;
  readonly title: string;
  readonly summary: string;
}

export interface MethodDescription extends CatalogueEntry {
  readonly keys: readonly KeyDescription[];
}

export interface DesignDescription extends CatalogueEntry {
  readonly keys: readonly KeyDescription[];
  /** The keys that its `truth` takes. */
  readonly truthKeys: readonly KeyDescription[];
  readonly examples: readonly { readonly title: string; readonly about: string; readonly study: StudyInput }[];
}

const entryOf = ({ id, title, summary }: CatalogueEntry): CatalogueEntry => ({ id, title, summary });

export const listDesigns = (): CatalogueEntry[] => [...designs.values()].map(entryOf);

export const listMethods = (): CatalogueEntry[] => [...new Set(estimators.values())].map(entryOf);

/** A design's keys, with their labels, valid values and defaults, and its examples. */
export function describeDesign(id: string): DesignDescription {
  const design = lookUp(designs, id, "design");
  return plain({
    ...entryOf(design),
    keys: describeKeys(fieldsOf(design)),
    truthKeys: describeKeys(truthFieldsOf(design)),
    examples: design.examples.map(({ title, about }, index) => ({
      title,
      about,
      study: exampleStudy(design, index) as StudyInput,
    })),
  });
}

/** An analysis method's options. */
export function describeMethod(id: string): MethodDescription {
  const method = lookUp(estimators, id, "method");
  return plain({ ...entryOf(method), keys: describeKeys(method.fields) });
}
