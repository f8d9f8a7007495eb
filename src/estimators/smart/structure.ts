// The paths and embedded regimes of a two-stage SMART. Formulas, generators and estimators all read them from here.
import { sumOf } from "../../numerics/sums.ts";

export type SmartType = "prototypical" | "adept" | "full" | "responders";

/** One first treatment of a `tree`, as a study gives it. */
export interface Branch {
  readonly name: string;
  readonly allocation?: number;
  readonly responseRate?: number;
  readonly responders?: readonly string[];
  readonly nonResponders?: readonly string[];
  readonly responderAllocation?: readonly number[];
  readonly nonResponderAllocation?: readonly number[];
}

/** A `tree`, or else a `smartType` with its two chances. */
export interface Layout {
  readonly tree?: readonly Branch[];
  readonly smartType?: SmartType;
  readonly allocation?: number;
  readonly secondAllocation?: number;
}

export interface Treatment {
  /** As data and `cells` have it: a tree's name, or 1 or −1. */
  readonly code: string | number;
  /** As people read it: that name, or a letter from A to D. */
  readonly label: string;
  readonly chance: number;
}

export interface Arm extends Treatment {
  /** By response: the options that its group is randomised between, or none. */
  readonly options: readonly (readonly Treatment[])[];
  /** By response: what a group that is not randomised again is given, if the tree says. */
  readonly given: readonly (string | undefined)[];
  /** Like usual care, it is one cell and one regime, and response plays no part. */
  readonly isPlain: boolean;
}

/** One path through the trial. */
export interface SmartCell {
  /** "a1,response,a2", such as "1,0,-1" or "App,0,Coach". */
  readonly name: string;
  /** The position of its first treatment among the arms. */
  readonly arm: number;
  readonly first: Arm;
  /** Absent in a plain arm. */
  readonly response?: 0 | 1;
  /** Absent where there is no second randomisation. */
  readonly second?: Treatment;
  /** W: one over the chance of being assigned its treatments. */
  readonly weight: number;
}

export interface Regime {
  readonly name: string;
  readonly arm: number;
  readonly first: Arm;
  /** What the regime gives to non-responders and to responders, by response. */
  readonly seconds: readonly (Treatment | undefined)[];
  /** Its row of the mean model. */
  readonly terms: readonly number[];
  /** The positions of the cells that agree with it. */
  readonly cells: readonly number[];
}

export interface SmartStructure {
  readonly arms: readonly Arm[];
  readonly cells: readonly SmartCell[];
  readonly regimes: readonly Regime[];
  /** The intercept, then one term for each further arm, then those of the options. */
  readonly termNames: readonly string[];
}

/** By response: the keys of a branch that hold a group's options and their chances. */
export const groupKeys = [
  ["nonResponders", "nonResponderAllocation"],
  ["responders", "responderAllocation"],
] as const;

function armsOfType({ smartType, allocation = 0.5, secondAllocation = 0.5 }: Layout): Arm[] {
  const pair = (labels: string, share: number): Treatment[] => [
    { code: 1, label: labels[0], chance: share },
    { code: -1, label: labels[1], chance: 1 - share },
  ];
  return pair("AB", allocation).map((first) => {
    const isRandomised = [
      smartType === "adept" ? first.code === 1 : smartType !== "responders",
      smartType === "full" || smartType === "responders",
    ];
    const options = isRandomised.map((is) => (is ? pair("CD", secondAllocation) : []));
    return { ...first, options, given: [], isPlain: false };
  });
}

function armsOfTree(tree: readonly Branch[]): Arm[] {
  const rest = 1 - sumOf(tree, ({ allocation = 0 }) => allocation);
  const sharing = tree.filter(({ allocation }) => allocation === undefined).length;
  return tree.map((branch) => {
    const named = groupKeys.map(([key]) => branch[key] ?? []);
    const options = named.map((names, response) =>
      (names.length > 1 ? names : []).map((name, at) => {
        const chance = branch[groupKeys[response][1]]?.[at] ?? 1 / names.length;
        return { code: name, label: name, chance };
      }),
    );
    const given = named.map((names) => (names.length === 1 ? names[0] : undefined));
    const { name, allocation = rest / sharing } = branch;
    return { code: name, label: name, chance: allocation, options, given, isPlain: options.flat().length === 0 };
  });
}

type Terms = Record<string, number>;

// No model has a term for the two groups' options together, since no cell tells how those interact.
function termsOfType(smartType: Layout["smartType"], a1: number, a2N: number, a2R: number): Terms {
  if (smartType === "full") return { a1, a2R, a2N, "a1:a2R": a1 * a2R, "a1:a2N": a1 * a2N };
  const a2 = a2N + a2R;
  return smartType === "adept" ? { a1, a2 } : { a1, a2, "a1:a2": a1 * a2 };
}

function termsOfTree(arms: readonly Arm[], own: Arm, seconds: Regime["seconds"]): Terms {
  const later = arms.flatMap(({ options }) => options.flatMap((group) => group.slice(1)));
  return Object.fromEntries([
    ...arms.slice(1).map((arm, at) => [`arm${at + 2}`, Number(arm === own)] as const),
    ...later.map((option, at) => [`option${at + 1}`, Number(seconds.includes(option))] as const),
  ]);
}

function build(layout: Layout): SmartStructure {
  const arms = layout.tree ? armsOfTree(layout.tree) : armsOfType(layout);
  const choices = ({ options }: Arm, response = 0): readonly (Treatment | undefined)[] =>
    options[response].length > 0 ? options[response] : [undefined];
  const nameOf = (...codes: (Treatment["code"] | undefined)[]): string =>
    codes.filter((code) => code !== undefined).join(",");

  const cells = arms.flatMap((first, arm) =>
    (first.isPlain ? [undefined] : ([1, 0] as const)).flatMap((response) =>
      choices(first, response).map((second): SmartCell => {
        const weight = 1 / (first.chance * (second?.chance ?? 1));
        return { name: nameOf(first.code, response, second?.code), arm, first, response, second, weight };
      }),
    ),
  );
  let termNames: string[] = [];
  const regimes = arms.flatMap((first, arm) =>
    choices(first, 1).flatMap((forResponders) =>
      choices(first, 0).map((forNonResponders): Regime => {
        const seconds = [forNonResponders, forResponders];
        const [a1, a2N, a2R] = [first, ...seconds].map((treatment) => Number(treatment?.code ?? 0));
        const own = layout.tree ? termsOfTree(arms, first, seconds) : termsOfType(layout.smartType, a1, a2N, a2R);
        termNames = ["intercept", ...Object.keys(own)];
        return {
          name: nameOf(first.code, forResponders?.code, forNonResponders?.code),
          arm,
          first,
          seconds,
          terms: [1, ...Object.values(own)],
          cells: cells.flatMap((cell, at) =>
            cell.arm === arm && cell.second === seconds[cell.response ?? 0] ? at : [],
          ),
        };
      }),
    ),
  );
  return { arms, cells, regimes, termNames };
}

// A search asks about one layout many times.
const ofTrees = new WeakMap<object, SmartStructure>();
let lastType: { layout: Layout; structure: SmartStructure } | undefined;

export function structureOf({ tree, smartType, allocation, secondAllocation }: Layout): SmartStructure {
  if (tree) {
    const structure = ofTrees.get(tree) ?? build({ tree });
    ofTrees.set(tree, structure);
    return structure;
  }
  const last = lastType?.layout;
  if (
    !lastType ||
    last?.smartType !== smartType ||
    last?.allocation !== allocation ||
    last?.secondAllocation !== secondAllocation
  ) {
    const layout = { smartType, allocation, secondAllocation };
    lastType = { layout, structure: build(layout) };
  }
  return lastType.structure;
}

/** Whether both of an arm's groups are randomised again, so that it has more regimes than free means. */
export const isCrossed = ({ options }: Arm): boolean => options.every(({ length }) => length > 0);

/** The positions of a group's cells, in the order of its options. */
export const groupCells = ({ cells }: SmartStructure, arm: number, response: number): number[] =>
  cells.flatMap((cell, at) => (cell.arm === arm && (cell.response ?? response) === response ? at : []));

/** The code, past those of the cells, of someone whose follow-up ended before response was known. */
export const undecidedCell = ({ cells }: SmartStructure, arm: number): number => cells.length + arm;

/** A path as data and `cells` write it. */
export const codesOf = ({ first, response, second }: SmartCell): PathCodes => ({
  a1: first.code,
  ...(response !== undefined && { response }),
  ...(second && { a2: second.code }),
});

export interface PathCodes {
  readonly a1: string | number;
  readonly response?: number;
  readonly a2?: string | number;
}
