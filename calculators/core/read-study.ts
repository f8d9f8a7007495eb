import { aboutField } from "../../src/study/about.ts";
import { InputError, refuse, show } from "../../src/study/errors.ts";
import { isRecord, validValues, type Choice, type Draft, type Fields } from "../../src/study/fields.ts";
import { listed } from "../../src/study/format.ts";
import type { Study } from "../../src/study/results.ts";
import { readFields } from "../../src/study/validate.ts";
import { checkCombinations } from "../../src/trial/combinations.ts";
import { truthField } from "./assumptions.ts";
import type { Alternatives, Design } from "./design.ts";
import { formatVersion, migrated, readVersion } from "./format.ts";

const mostAnalyses = 50;

const validAnalyses = `an object of 1 to ${mostAnalyses} labelled analyses, such as { "primary": { "method": "smart-gee" } }`;

/** Only the shape: `simulate` checks each analysis against its method. */
function readAnalyses(value: unknown): unknown {
  const analyses = isRecord(value) ? Object.values(value) : [];
  if (analyses.length > 0 && analyses.length <= mostAnalyses && analyses.every(isRecord)) return value;
  return refuse("analyses", `\`analyses\` is ${show(value)}, but must be ${validAnalyses}.`);
}

export const alternativesOf = (design: Design, draft: Draft): Alternatives[] =>
  (design.alternatives ?? []).filter(({ when }) => when?.(draft) ?? true);

/** The first key of each way. */
export const markersOf = ({ ways }: Alternatives): string[] => ways.map((way) => way.keys[0]);

export function defaultSolveFor(design: Design, draft: Draft): string {
  const [mainSize] = design.solvable(draft);
  const ways = alternativesOf(design, draft)
    .map(markersOf)
    .find((markers) => markers.includes(mainSize));
  return (ways ?? [mainSize]).some((key) => draft[key] !== undefined) ? "power" : (mainSize ?? "power");
}

/** Every key of a design's study, the shared ones included. */
export function fieldsOf(design: Design): Fields {
  const solveChoices = (draft: Draft): Choice[] => [
    ...design.solvable(draft).map((key) => ({ value: key, label: design.fields[key].label })),
    { value: "power", label: "Power" },
  ];
  const everyChoice = [{}, ...design.examples.map(({ study }) => study)].flatMap(solveChoices);
  return {
    version: {
      kind: "custom",
      valid: `1 or ${formatVersion}`,
      read: readVersion,
      default: formatVersion,
      label: "Format version",
      help: "The version of the study's format.",
    },
    design: {
      kind: "choice",
      choices: [{ value: design.id, label: design.title }],
      required: true,
      label: "Design",
      help: "The design's id.",
    },
    solveFor: {
      kind: "choice",
      choices: [...new Map(everyChoice.map((choice) => [choice.value, choice])).values()],
      open: solveChoices,
      default: (draft) => defaultSolveFor(design, draft),
      defaultText: 'the main size if it is absent, else "power"',
      label: "Find",
      help: "What to work out from the other inputs.",
    },
    ...design.fields,
    truth: truthField(design),
    analyses: {
      kind: "custom",
      valid: validAnalyses,
      read: readAnalyses,
      defaultText: 'the recommended one, labelled "primary"',
      label: "Analyses",
      help: "The analyses that a simulation runs, each on the same trials.",
    },
    about: aboutField(design.fields),
  };
}

function checkAlternatives(design: Design, input: Draft, solveFor: unknown): void {
  const exclusive = alternativesOf(design, input).filter(({ mayCombine }) => !mayCombine);
  for (const markers of exclusive.map(markersOf)) {
    const inUse = markers.filter((key) => input[key] !== undefined || key === solveFor);
    const quoted = (keys: string[]): string[] => keys.map((key) => `\`${key}\``);
    if (inUse.length > 1) {
      refuse(inUse[1], `${listed(quoted(inUse))} are ways to say the same thing. Give, or solve for, only one.`);
    }
    if (inUse.length === 0) {
      const valid = validValues(design.fields[markers[0]]);
      const others = listed(quoted(markers.slice(1)), "or");
      refuse(markers[0], `\`${markers[0]}\` is missing. It must be ${valid}, unless you give ${others}.`);
    }
  }
}

/** Checks a study and fills in its defaults. The key that is solved for may be absent from the result. */
export function readStudy(design: Design, given: Draft): Study {
  // An editor finds the JSON Schema through this key.
  // A later format is refused first: it may have keys that are unknown here, and complaints about those would mislead.
  const { $schema, ...input } = migrated(design, given);
  for (const [key, instead] of Object.entries(design.otherKeys ?? {}))
    if (input[key] !== undefined) refuse(key, `\`${key}\` is not a key of this design. ${instead}`);
  const solveFor = input.solveFor ?? defaultSolveFor(design, input);
  const excused = typeof solveFor === "string" ? [solveFor] : [];
  // Said first, since what else is wrong with such a study usually follows from it.
  checkCombinations(input, design.conflicts);
  const study = readFields(fieldsOf(design), input, { excused }) as Study;
  checkAlternatives(design, input, solveFor);
  checkCombinations(study, design.conflicts);
  if (solveFor !== "power" && study.power <= study.alpha) {
    const message = `\`power\` is ${study.power}, but must be above \`alpha\` (${study.alpha}).`;
    throw new InputError({ key: "power", message });
  }
  design.check?.(study);
  return study;
}
