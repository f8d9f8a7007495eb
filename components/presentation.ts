// What a host page has chosen to show, and in what words. It is fetched only by an element that asks for some of it.
import type { Design } from "../calculators/core/design.ts";
import { refuse, show } from "../src/study/errors.ts";
import type { Draft, Field, NumberField } from "../src/study/fields.ts";
import { parseJson } from "../src/study/json.ts";
import { suggestion } from "../src/study/suggest.ts";
import { isValidNumber, readRecord } from "../src/study/validate.ts";

export type SliderRange = readonly [least: number, most: number, step?: number];

export interface SliderField extends NumberField {
  readonly range: SliderRange;
}

const recordIn = (given: unknown, name: string, example: string): Draft =>
  readRecord(typeof given === "string" ? parseJson(given, `The attribute ${name}`) : (given ?? {}), name, example);

function withSlider(design: Design, key: string, range: unknown): SliderField {
  const field = Object.hasOwn(design.fields, key) ? design.fields[key] : undefined;
  const number = field?.kind === "one-or-each" ? field.item : field;
  if (number?.kind !== "number") {
    const numbers = Object.keys(design.fields).filter((other) => design.fields[other].kind === "number");
    refuse("sliders", `The slider ${show(key)} is not a number of this design. ${suggestion(key, numbers)}`);
  }
  const [least, most, step = 1] = Array.isArray(range) ? (range as number[]) : [];
  if (!(isValidNumber(number, least) && isValidNumber(number, most) && least < most && step > 0)) {
    const valid = "[least, most] or [least, most, step], in values that the input allows";
    refuse("sliders", `The slider ${show(key)} has the range ${show(range)}, but must have ${valid}.`);
  }
  return { ...field, editor: "slider", range } as SliderField;
}

/** The design with a host's sliders and labels. A label is found by its key, or by the words that it replaces. */
export function presented(design: Design, givenSliders: unknown, givenLabels: unknown): Design {
  const sliders = recordIn(givenSliders, "sliders", '{ "icc": [0, 0.2] }');
  const labels = new Map<string, string>();
  for (const [key, label] of Object.entries(recordIn(givenLabels, "labels", '{ "clusters": "Schools" }'))) {
    if (typeof label !== "string") refuse("labels", `The label of ${show(key)} is ${show(label)}, but must be text.`);
    labels.set(key, label);
    if (Object.hasOwn(design.fields, key)) labels.set(design.fields[key].label, label);
  }
  const said = (text: string): string => labels.get(text) ?? text;
  const fields: Record<string, Field> = { ...design.fields };
  for (const [key, range] of Object.entries(sliders)) fields[key] = withSlider(design, key, range);
  for (const [key, field] of Object.entries(fields))
    fields[key] = { ...field, label: said(field.label), help: labels.get(`${key}.help`) ?? field.help };
  const { curve, narrate } = design;
  return {
    ...design,
    fields,
    title: labels.get("title") ?? design.title,
    summary: labels.get("summary") ?? design.summary,
    curve(result, formula) {
      const drawn = curve?.(result, formula);
      return drawn && { ...drawn, title: labels.get("curve") ?? drawn.title, xLabel: said(drawn.xLabel) };
    },
    narrate:
      narrate &&
      ((result) => {
        const narrative = narrate(result);
        return { ...narrative, figures: narrative.figures.map((figure) => ({ ...figure, label: said(figure.label) })) };
      }),
  };
}
