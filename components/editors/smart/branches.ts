// A SMART's tree as a form holds it: perhaps half typed, and perhaps not given at all.
import { candidatesOf, comparedResponse } from "../../../src/estimators/smart/aims.ts";
import { groupKeys, structureOf, type Branch, type Layout } from "../../../src/estimators/smart/structure.ts";
import { isRecord, type Draft } from "../../../src/study/fields.ts";
import { forEditing } from "../../../src/study/format.ts";

export const itemsIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const recordsIn = (value: unknown): Draft[] => itemsIn(value).filter(isRecord);

const textOf = (name: unknown): string => (typeof name === "string" ? name : "");

/** Its shape and names alone, from which paths can be listed whatever has been typed. */
export function shapeOf({ tree, smartType }: Draft): Layout {
  const branches = recordsIn(tree).map(({ name, responders, nonResponders }) => ({
    name: textOf(name),
    responders: itemsIn(responders).slice(0, 6).map(textOf),
    nonResponders: itemsIn(nonResponders).slice(0, 6).map(textOf),
  }));
  return branches.length > 0 ? { tree: branches.slice(0, 8) } : ({ smartType } as Layout);
}

/** The tree that a study's type, chances and response rates amount to. */
export function treeOfType({ smartType, allocation, secondAllocation, responseRate }: Draft): Branch[] {
  const unequal = (share: unknown): share is number => typeof share === "number" && share !== 0.5;
  return structureOf({ smartType } as Layout).arms.map(({ label, options }, arm) => {
    const rate: unknown = Array.isArray(responseRate) ? responseRate[arm] : responseRate;
    const groups = groupKeys.flatMap(([namesKey, chancesKey], response) =>
      options[response].length === 0
        ? []
        : [
            [namesKey, options[response].map((option) => option.label)] as const,
            ...(unequal(secondAllocation)
              ? [[chancesKey, [secondAllocation, forEditing(1 - secondAllocation)]] as const]
              : []),
          ],
    );
    return {
      name: label,
      ...(arm === 0 && unequal(allocation) && { allocation }),
      ...(typeof rate === "number" && groups.length > 0 && { responseRate: rate }),
      ...Object.fromEntries(groups),
    };
  });
}

/** An edit that only renames leaves every path in its place. */
export function hasSameShape(before: Layout, after: Layout): boolean {
  const [first, second] = [before, after].map((layout) =>
    JSON.stringify(structureOf(layout).arms.map(({ options }) => options.map(({ length }) => length))),
  );
  return first === second;
}

/** What `compare` may name under an aim, each with the labels of its treatments. An option counts once in each arm. */
function listed(layout: Layout, aim: unknown): { name: string; labels: (string | undefined)[] }[] {
  const [{ arms, regimes }, response] = [structureOf(layout), comparedResponse({ aim })];
  if (response === undefined && aim !== "first-stage")
    return regimes.map(({ name, first, seconds }) => ({ name, labels: [first, ...seconds].map((it) => it?.label) }));
  const treatments = response === undefined ? arms : arms.flatMap(({ options }) => options[response]);
  return treatments.map(({ code, label }) => ({ name: String(code), labels: [label] }));
}

/** The same two after the tree has been edited. If one of them is gone, the choice is the default again. */
export function followedPair(pair: unknown, aim: unknown, entries: Draft, edited: Draft): unknown {
  if (entries.tree === edited.tree || !Array.isArray(pair)) return pair;
  const [before, after] = [shapeOf(entries), shapeOf(edited)];
  const [old, now] = [listed(before, aim), listed(after, aim)];
  const isRenaming = hasSameShape(before, after);
  const names = pair.map((name: unknown) => {
    const at = old.findIndex((each) => each.name === name);
    if (at < 0) return name;
    if (isRenaming) return now[at].name;
    const agrees = (label: string | undefined, place: number): boolean =>
      label === undefined || (old[at].labels[place] ?? label) === label;
    return now.find(({ labels }) => labels.every(agrees))?.name;
  });
  return names.includes(undefined) || names[0] === names[1] ? undefined : names;
}

/** Whether a pair was chosen for another aim, or for a tree that has since been removed. */
export function isLeftOver(pair: unknown, draft: Draft): boolean {
  const names = itemsIn(pair).map(String);
  const suits = (aim: unknown): boolean =>
    names.every((name) => candidatesOf({ ...shapeOf(draft), aim: aim as string }).includes(name));
  if (suits(draft.aim)) return false;
  const isOfTree = !draft.tree && names.some((name) => /[^-\d,]/.test(name));
  return isOfTree || ["regimes", "first-stage", "second-stage", "second-stage-responders"].some(suits);
}
