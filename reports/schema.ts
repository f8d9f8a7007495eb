// The JSON Schema of a study, from the same declarations that check one.
import type { Design } from "../calculators/core/design.ts";
import { aboutNames, sourceKeys } from "../src/study/about.ts";
import { truthFieldsOf } from "../calculators/core/assumptions.ts";
import { formatVersion } from "../calculators/core/format.ts";
import { fieldsOf } from "../calculators/core/read-study.ts";
import type { Field, Fields } from "../src/study/fields.ts";
import { capitalised } from "../src/study/format.ts";

type Schema = Readonly<Record<string, unknown>>;

function shapeOf(field: Field): Schema {
  switch (field.kind) {
    case "number":
      return {
        type: field.whole ? "integer" : "number",
        minimum: field.min,
        maximum: field.max,
        exclusiveMinimum: field.above,
        exclusiveMaximum: field.below,
        not: field.not === undefined ? undefined : { const: field.not },
      };
    case "choice":
      return field.valid ? { type: "string" } : { enum: field.choices.map(({ value }) => value) };
    case "boolean":
      return { type: "boolean" };
    case "text":
    case "column":
      return { type: "string", minLength: 1 };
    case "list": {
      const { item, minLength, maxLength, distinct } = field;
      return { type: "array", items: shapeOf(item), minItems: minLength, maxItems: maxLength, uniqueItems: distinct };
    }
    case "one-or-each": {
      const [items, { length }] = [shapeOf(field.item), field.parts];
      return { anyOf: [items, { type: "array", items, minItems: length, maxItems: length }] };
    }
    case "object":
      return { type: "object", properties: propertiesOf(field.fields), additionalProperties: false };
    case "custom":
      return {};
  }
}

function propertiesOf(fields: Fields): Record<string, Schema> {
  const described = (field: Field): Schema => ({
    title: field.label,
    description: [
      field.help,
      field.kind === "custom" && `${capitalised(field.valid)}.`,
      field.applies && `Applies only ${field.applies.only}.`,
    ]
      .filter(Boolean)
      .join(" "),
    default: typeof field.default === "function" ? undefined : field.default,
    ...shapeOf(field),
  });
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, described(field)]));
}

const textsOf = (keys: readonly string[], others: Schema = {}): Schema => ({
  type: "object",
  additionalProperties: false,
  properties: { ...Object.fromEntries(keys.map((key) => [key, { type: "string" }])), ...others },
});

function designSchema(design: Design): Schema {
  const { version, solveFor, truth, analyses, about, ...others } = propertiesOf(fieldsOf(design));
  const analysis = { type: "object", required: ["method"], properties: { method: { type: "string" } } };
  return {
    title: design.title,
    type: "object",
    additionalProperties: false,
    properties: {
      $schema: { type: "string" },
      version: { ...version, enum: [1, formatVersion] },
      // Which keys can be solved for depends on the others.
      solveFor: { ...solveFor, enum: ["power", ...Object.keys(design.fields).filter((key) => key !== "power")] },
      ...others,
      truth: { ...truth, type: "object", properties: propertiesOf(truthFieldsOf(design)), additionalProperties: false },
      about: { ...about, ...textsOf(aboutNames, { sources: textsOf(sourceKeys(design.fields)) }) },
      analyses: { ...analyses, type: "object", minProperties: 1, additionalProperties: analysis },
    },
  };
}

/** It checks keys, types and ranges. Whether values go together is left to the library. */
export const studySchema = (designs: readonly Design[]): Schema => ({
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "A Trialwright study",
  type: "object",
  required: ["design"],
  properties: { design: { enum: designs.map(({ id }) => id) } },
  allOf: designs.map(({ id }) => ({
    if: { type: "object", required: ["design"], properties: { design: { const: id } } },
    then: { $ref: `#/definitions/${id}` },
  })),
  definitions: Object.fromEntries(designs.map((design) => [design.id, designSchema(design)])),
});
