// Many files give those who were not randomised again a second treatment all the same, so that the column is full.
import { show } from "../../study/errors.ts";
import type { Draft } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import { armsOf, indicatorsOf } from "../../table/codes.ts";
import { cellsOf, isEmpty, numberIn } from "../../table/columns.ts";
import type { Preparation } from "../data/preparation.ts";
import type { PathOptions } from "./paths.ts";
import { structureOf } from "./structure.ts";

/** Empties the filler, if every such row has one. A few stray values are more likely slips, and stay to be refused. */
export function removeFiller(data: Preparation): void {
  const { tree, smartType, treatment, treated, response } = data.options as Draft & PathOptions;
  const name = data.column("secondTreatment");
  // A tree can name what such a group is given.
  if (name === undefined || tree) return;
  const { arms } = structureOf({ smartType });
  const [first, responded] = [armsOf(data.table, treatment, { treated }), indicatorsOf(data.table, response)];
  const cells = Array.from(cellsOf(data.table, name));
  const isSettled = (row: number): boolean =>
    !Number.isNaN(first[row] + responded[row]) && arms[1 - first[row]].options[responded[row]].length === 0;
  const fillers = cells.filter((_, row) => isSettled(row));
  if (fillers.length < 2 || fillers.some(isEmpty)) return;
  data.setColumn(
    name,
    cells.map((cell, row) => (isSettled(row) ? null : cell)),
  );
  if (fillers.every((cell) => numberIn(cell) === 0)) return;
  const message = `Column ${show(name)} gives a second treatment in all ${counted(fillers.length, "row")} that \`smartType\` "${smartType}" does not randomise again. It was ignored there. If they were randomised again, set \`smartType\` to "full".`;
  data.notes.push({ code: "filler-ignored", message, key: "smartType" });
}
