import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft, Fields, NumberField } from "../../../src/study/fields.ts";

const duration = {
  kind: "number",
  above: 0,
  max: 1e9,
  defaultText: "from then on",
  label: "For a time of",
  help: "The last piece has none.",
} as const;

/** A list of pieces, each with a `duration` and one value. */
export const piecesField = <const Values extends Fields>(values: Values) =>
  ({
    kind: "list",
    item: { kind: "object", fields: { ...values, duration }, label: "Piece", help: "A stretch of time." },
    minLength: 1,
    maxLength: 50,
    editor: "pieces",
  }) as const;

export const pieceRate = {
  kind: "number",
  min: 0,
  max: 1e9,
  required: true,
  label: "Rate",
  help: "Per unit of time.",
} as const satisfies NumberField;

export function checkPieces(study: Draft, key: string): void {
  const pieces = (study[key] ?? []) as readonly Draft[];
  pieces.forEach(({ duration, rate }, at) => {
    const [path, isLast] = [`${key}[${at}]`, at === pieces.length - 1];
    if (!isLast && duration === undefined)
      refuse(`${path}.duration`, `\`${path}.duration\` is missing. Every piece but the last must have one, above 0.`);
    if (isLast && duration !== undefined)
      refuse(
        `${path}.duration`,
        `\`${path}.duration\` is ${show(duration)}, but the last piece runs on for ever. Leave it out.`,
      );
    if (isLast && !(Number(rate ?? 1) >= 1e-9))
      refuse(`${path}.rate`, `\`${path}.rate\` is ${show(rate)}, but the last piece's must be above 0.`);
  });
}
