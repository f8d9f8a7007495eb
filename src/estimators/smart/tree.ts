// A SMART of any shape, given as a list of its first treatments.
import { sum, sumOf } from "../../numerics/sums.ts";
import { refuse, show, unlessRefused } from "../../study/errors.ts";
import type { Draft, Fields, ListField } from "../../study/fields.ts";
import { formatInput, listed } from "../../study/format.ts";
import { groups } from "../../study/keys.ts";
import { readValue } from "../../study/validate.ts";
import { comparedCells, comparedNames, comparedResponse, type Question } from "./aims.ts";
import { groupNames } from "./names.ts";
import { groupKeys, structureOf, type Branch } from "./structure.ts";

export const treeLimits = { arms: 4, options: 3, cells: 24, regimes: 36, nameLength: 60 } as const;

const optionList = {
  kind: "list",
  item: { kind: "text", label: "Option", help: "Its name. The same name in two arms is the same option." },
  minLength: 1,
  maxLength: treeLimits.options,
  distinct: true,
  defaultText: "not randomised again",
} as const;

const chanceList = {
  kind: "list",
  item: { kind: "number", min: 0.001, max: 1, label: "Chance", help: "Of one option." },
  minLength: 1,
  maxLength: treeLimits.options,
  defaultText: "equal",
  help: "One for each option, summing to 1.",
} as const;

export const branchFields = {
  name: { kind: "text", required: true, label: "Name", help: "Text without a comma." },
  allocation: {
    kind: "number",
    min: 0.001,
    max: 0.999,
    defaultText: "an equal share of the rest",
    label: "Chance",
    help: "Of starting on this treatment.",
  },
  responseRate: {
    kind: "number",
    min: 0,
    below: 1,
    defaultText: "the study's",
    label: "Response rate",
    help: "The share expected to respond to it. An analysis ignores it.",
  },
  responders: { ...optionList, label: "Options for responders", help: "A single name is only a label." },
  nonResponders: { ...optionList, label: "Options for non-responders", help: "A single name is only a label." },
  responderAllocation: { ...chanceList, label: "Chances for responders" },
  nonResponderAllocation: { ...chanceList, label: "Chances for non-responders" },
} as const satisfies Fields;

export const treeField = {
  kind: "list",
  item: { kind: "object", fields: branchFields, label: "First treatment", help: "One arm, and what follows it." },
  minLength: 2,
  maxLength: treeLimits.arms,
  defaultText: "the one that `smartType` names",
  editor: "smart-tree",
  group: groups.design,
  label: "Tree of treatments",
  help: "The first treatments, and the options that follow response or non-response to each. An arm with no options is one like usual care.",
} as const satisfies ListField;

/** Names are matched to a file's cells whatever their case, so that must not be all that tells two apart. */
function checkNames(names: readonly string[], keyOf: (at: number) => string): void {
  const folded = names.map((name) => name.trim().toLowerCase());
  names.forEach((name, at) => {
    const complain = (complaint: string): never =>
      refuse(keyOf(at), `\`${keyOf(at)}\` is ${show(name)}, but ${complaint}.`);
    if (name.includes(",")) complain("may not hold a comma, which parts the treatments in a regime's name");
    if (name.length > treeLimits.nameLength) complain(`may have at most ${treeLimits.nameLength} characters`);
    if (folded.indexOf(folded[at]) < at) complain("must differ from the names before it");
  });
}

function checkGroups(branch: Branch, path: string): void {
  for (const [namesKey, chancesKey] of groupKeys) {
    const [names = [], chances] = [branch[namesKey], branch[chancesKey]];
    checkNames(names, (at) => `${path}.${namesKey}[${at}]`);
    if (!chances || (chances.length === names.length && Math.abs(sum(chances) - 1) <= 1e-6)) continue;
    const key = `${path}.${chancesKey}`;
    const valid = `one chance for each of the ${names.length} options after ${show(branch.name)}, summing to 1`;
    refuse(key, `\`${key}\` is ${show(chances)}, but must hold ${valid}. Leave it out for equal chances.`);
  }
}

function checkAllocations(tree: readonly Branch[], path: string): void {
  const total = sumOf(tree, ({ allocation = 0 }) => allocation);
  const sharing = tree.filter(({ allocation }) => allocation === undefined).length;
  if (sharing > 0 ? (1 - total) / sharing >= 0.001 : Math.abs(total - 1) <= 1e-6) return;
  const key = `${path}[${tree.findLastIndex(({ allocation }) => allocation !== undefined)}].allocation`;
  const rule =
    sharing > 0 ? "leave a share for the arms that have none" : "sum to 1. Leave one out to give it the rest";
  refuse(key, `With \`${key}\`, the first treatments' chances sum to ${formatInput(total)}, but must ${rule}.`);
}

export function checkTree(tree: readonly Branch[], prefix = ""): void {
  const path = `${prefix}tree`;
  checkNames(
    tree.map(({ name }) => name),
    (at) => `${path}[${at}].name`,
  );
  tree.forEach((branch, at) => checkGroups(branch, `${path}[${at}]`));
  checkAllocations(tree, path);
  if (structureOf({ tree }).arms.every(({ isPlain }) => isPlain)) {
    refuse(path, `\`${path}\` randomises nobody again, so it is no SMART. Give some group two or more options.`);
  }
}

const soundness = new WeakMap<object, boolean>();

/** Whether a study that is still being read has no tree, or one from which regimes can be listed. */
export function isSound({ tree }: Draft): boolean {
  if (!Array.isArray(tree)) return tree === undefined;
  const check = (): boolean => (checkTree(readValue(treeField, tree, "tree") as Branch[]), true);
  if (!soundness.has(tree)) soundness.set(tree, unlessRefused(check) ?? false);
  return soundness.get(tree) === true;
}

function checkContrast({ regimeContrast: contrast, ...question }: Question, prefix: string): void {
  if (!contrast) return;
  const [key, names] = [`${prefix}regimeContrast`, structureOf(question).regimes.map(({ name }) => `(${name})`)];
  const complain = (rule: string): never => refuse(key, `\`${key}\` is ${show(contrast)}, but must ${rule}.`);
  if (contrast.length !== names.length) complain(`hold a number for each regime, in the order ${names.join(" ")}`);
  if (Math.abs(sum(contrast)) > 1e-6 || contrast.every((each) => Math.abs(each) < 1e-6))
    complain("sum to 0, and not be all 0");
  const { cells, regimes } = structureOf(question);
  const isSeen = (cell: number): boolean =>
    Math.abs(sumOf(regimes, (regime, at) => (regime.cells.includes(cell) ? contrast[at] : 0))) > 1e-6;
  if (cells.some((_, cell) => isSeen(cell))) return;
  const { first } = regimes[contrast.findIndex((each) => Math.abs(each) >= 1e-6)];
  complain(`not ask how the options after ${show(first.label)} interact, as nobody is both a responder and not`);
}

/** Refuses a tree that is not sound, or that cannot answer the question. The message names the branches at fault. */
export function checkQuestion(question: Question, prefix = ""): void {
  if (question.tree) checkTree(question.tree, prefix);
  checkContrast(question, prefix);
  const response = comparedResponse(question);
  if (response === undefined || comparedCells(question).length > 0) return;
  const [{ arms }, group] = [structureOf(question), groupNames[response]];
  if (arms.every(({ options }) => options[response].length === 0)) {
    const names = listed(arms.map(({ label }) => show(label)));
    const message = `is ${show(question.aim)}, but the ${group} to ${names} are not randomised again`;
    refuse(`${prefix}aim`, `\`${prefix}aim\` ${message}. Give them two options under some first treatment.`);
  }
  const places = comparedNames(question).map((name) => {
    const offering = arms.filter(({ options }) => options[response].some(({ code }) => code === name));
    return `${show(name)} follows only ${listed(offering.map(({ label }) => show(label)))}`;
  });
  const key = `${prefix}compare`;
  refuse(key, `\`${key}\` names options that no ${group} are randomised between: ${places.join(", and ")}.`);
}
