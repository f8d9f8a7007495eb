// The paths and embedded regimes of a two-stage SMART. Formulas, generators and estimators all read them from here.

export type SmartType = "prototypical" | "adept" | "full";
export type Sign = 1 | -1;

/** One path through the trial. `a2` is absent where there is no second randomisation. */
export interface SmartCell {
  /** "a1,response,a2", such as "1,0,-1". */
  readonly name: string;
  readonly a1: Sign;
  readonly response: 0 | 1;
  readonly a2?: Sign;
}

export interface Regime {
  readonly name: string;
  readonly a1: Sign;
  /** What the regime gives to non-responders and to responders, by response. */
  readonly a2: readonly [Sign | undefined, Sign | undefined];
  /** Its row of the mean model. */
  readonly terms: readonly number[];
  /** The positions of the two cells that agree with it. */
  readonly cells: readonly number[];
}

export interface SmartStructure {
  readonly cells: readonly SmartCell[];
  readonly regimes: readonly Regime[];
  readonly termNames: readonly string[];
}

export interface Randomisation {
  readonly allocation: number;
  readonly secondAllocation: number;
}

const signs = [1, -1] as const;

export function isRerandomised(type: SmartType, a1: Sign, response: number): boolean {
  return type === "full" || (response === 0 && (type === "prototypical" || a1 === 1));
}

// `full` has eight regimes but six free means: no cell tells how the two second-stage choices interact.
const meanModels: Record<
  SmartType,
  (a1: number, forNonResponders: number, forResponders: number) => Record<string, number>
> = {
  prototypical: (a1, a2) => ({ intercept: 1, a1, a2, "a1:a2": a1 * a2 }),
  adept: (a1, a2) => ({ intercept: 1, a1, a2 }),
  full: (a1, a2N, a2R) => ({ intercept: 1, a1, a2R, a2N, "a1:a2R": a1 * a2R, "a1:a2N": a1 * a2N }),
};

function buildStructure(type: SmartType): SmartStructure {
  const options = (a1: Sign, response: number): readonly (Sign | undefined)[] =>
    isRerandomised(type, a1, response) ? signs : [undefined];
  const nameOf = (...codes: (number | undefined)[]): string => codes.filter((code) => code !== undefined).join(",");

  const cells = signs.flatMap((a1) =>
    ([1, 0] as const).flatMap((response) =>
      options(a1, response).map((a2): SmartCell => ({ name: nameOf(a1, response, a2), a1, response, a2 })),
    ),
  );
  const regimes = signs.flatMap((a1) =>
    options(a1, 1).flatMap((forResponders) =>
      options(a1, 0).map((forNonResponders): Regime => {
        const a2 = [forNonResponders, forResponders] as const;
        return {
          name: nameOf(a1, forResponders, forNonResponders),
          a1,
          a2,
          terms: Object.values(meanModels[type](a1, forNonResponders ?? 0, forResponders ?? 0)),
          cells: cells.flatMap((cell, index) => (cell.a1 === a1 && cell.a2 === a2[cell.response] ? [index] : [])),
        };
      }),
    ),
  );
  return { cells, regimes, termNames: Object.keys(meanModels[type](0, 0, 0)) };
}

export const structures: Readonly<Record<SmartType, SmartStructure>> = {
  prototypical: buildStructure("prototypical"),
  adept: buildStructure("adept"),
  full: buildStructure("full"),
};

/** The position of a path among the cells, or −1 if the design has no such path. */
export function cellIndex(type: SmartType, a1: number, response: number, a2?: number): number {
  return structures[type].cells.findIndex((cell) => cell.a1 === a1 && cell.response === response && cell.a2 === a2);
}

/** The chance of a treatment when `share` get treatment 1; certainty where there is no randomisation. */
export const chanceOf = (treatment: Sign | undefined, share: number): number =>
  treatment === undefined ? 1 : treatment === 1 ? share : 1 - share;

/** One over the chance of being assigned a cell's treatments. */
export const knownWeight = (cell: SmartCell, { allocation, secondAllocation }: Randomisation): number =>
  1 / (chanceOf(cell.a1, allocation) * chanceOf(cell.a2, secondAllocation));

/** The code, past those of the cells, of someone whose follow-up ended before response was known. */
export const undecidedCell = (type: SmartType, a1: Sign): number => structures[type].cells.length + Number(a1 === -1);
