// Which keys of a study are assumptions about nature, and so may be set under `truth`.
import { InputError, refuse, show, type Problem } from "../../src/study/errors.ts";
import { isRecord, type Draft, type Field, type Fields } from "../../src/study/fields.ts";
import { listed } from "../../src/study/format.ts";
import { stepsOf } from "../../src/study/paths.ts";
import { suggestion } from "../../src/study/suggest.ts";
import { departureKeys } from "../../src/trial/keys.ts";
import type { Design } from "./design.ts";

export const populationFieldsOf = (design: Design): Fields => ({
  ...design.fields,
  recruitedShare: departureKeys.recruitedShare,
  ...design.populationFields,
});

/** The keys that a design's `truth` takes, with their declarations. */
export function truthFieldsOf(design: Design): Fields {
  const allowed = design.assumptions.map((path) => stepsOf(path)[0]);
  return Object.fromEntries(
    Object.entries(populationFieldsOf(design)).filter(
      ([key]) => allowed.includes(key) || !Object.hasOwn(design.fields, key),
    ),
  );
}

/** Whether a key, or a path such as `endpoints[1].hazardRatio`, is nature's to set. */
export function isAssumption(design: Design, path: string): boolean {
  const [key, inner] = stepsOf(path).filter((step) => !/^\d+$/.test(step));
  return design.assumptions.includes(key) || design.assumptions.includes(`${key}.${inner}`);
}

function problemWith(design: Design, key: string, value: unknown): Problem {
  const [path, allowed] = [`truth.${key}`, Object.keys(truthFieldsOf(design))];
  if (Object.hasOwn(departureKeys, key) && !Object.hasOwn(design.fields, key)) {
    return {
      key: path,
      message: `\`${path}\` is ${show(value)}, but this design has no such departure. Leave it out.`,
    };
  }
  if (Object.hasOwn(design.fields, key) || ["analyses", "solveFor", "design", "version"].includes(key)) {
    const message = `\`${path}\` is ${show(value)}, but \`${key}\` is part of the plan, which \`truth\` cannot change. Set it in the study itself.`;
    return { key: path, message };
  }
  return { key: path, message: `${show(path)} is not a known key. ${suggestion(key, allowed)}` };
}

/** It checks only the keys. Their values are checked once the plan is complete, and they can be laid over it. */
export function truthField(design: Design): Field {
  const allowed = truthFieldsOf(design);
  const valid = `an object with any of the keys ${listed(Object.keys(allowed))}`;
  return {
    kind: "custom",
    valid,
    read(value): Draft {
      if (!isRecord(value))
        refuse("truth", `\`truth\` is ${show(value)}, but must be an object, such as { "recruitedShare": 0.8 }.`);
      const given = Object.entries(value).filter(([, member]) => member !== undefined);
      const strangers = given.filter(([key]) => !Object.hasOwn(allowed, key));
      if (strangers.length > 0) throw new InputError(strangers.map((entry) => problemWith(design, ...entry)));
      return Object.fromEntries(given);
    },
    defaultText: "the plan's own assumptions",
    label: "Truth",
    help: "What nature does, where it differs from the plan. It changes simulated trials, and never the size or the analysis.",
  };
}
